/* Expressions. What cannot be scalar code (a call of C, a record being built, a very deep operand) becomes
   actions that run first, under the same guards and in the same order. */
#include "lower/lowering.h"

/* In a proof on doubles, a `let` has an exact value and a rounded one. */
static const Code *local_value(const Lowerer *lowerer, const Variable *variable)
{
    return map_get_pair(&lowerer->whole->locals, variable, lowerer->arithmetic != ARITHMETIC_AS_WRITTEN);
}

Cell *variable_cell(const Lowerer *lowerer, const Variable *variable)
{
    if (variable->kind != VARIABLE_LOCAL)
        return lowerer->occurrence->cells[variable->index];
    return place_cell(local_value(lowerer, variable));
}

void bind_local(const Lowerer *lowerer, const Variable *variable, const Code *value)
{
    map_put_pair(lowerer->arena, &lowerer->whole->locals, variable,
                 lowerer->arithmetic != ARITHMETIC_AS_WRITTEN, value);
}

void bind_both_ways(const Lowerer *lowerer, const Variable *variable, const Code *value)
{
    Lowerer inner = *lowerer;
    for (inner.arithmetic = ARITHMETIC_AS_WRITTEN; inner.arithmetic <= ARITHMETIC_ROUNDED; inner.arithmetic++)
        bind_local(&inner, variable, value);
}

static bool counts_within_array(const Expr *element)
{
    int64_t low = 0;
    int64_t high = 0;
    return element->operands[1]->counted && expr_counts_between(element->operands[1], &low, &high) &&
           low >= 0 && (uint64_t)high < element->operands[0]->type->length;
}

static bool has_obligation(const Expr *expr)
{
    switch (expr->op) {
    case OP_INDEX: return !counts_within_array(expr);
    case OP_SQRT: return !expr->of_squares;
    case OP_LOG:
    case OP_POW:
    case OP_TAN: return true;
    default: return op_is_division(expr->op);
    }
}

static bool plainly_defined(const Expr *expr)
{
    const Expr *operand = expr->operands[expr->op == OP_POW ? 0 : expr->count - 1];
    int64_t index = 0;
    if (!operand->constant)
        return false;
    if (expr->op == OP_INDEX)
        return rational_to_int64(operand->value, &index) && index >= 0 &&
               (uint64_t)index < expr->operands[0]->type->length;
    if (expr->op == OP_LOG || expr->op == OP_POW)
        return rational_to_double(operand->value) > 0;
    return expr->op == OP_SQRT ? mpq_sgn(operand->value) >= 0 : rational_to_double(operand->value) != 0;
}

bool may_be_undefined(const Expr *expr)
{
    const Function *function = expr->function;
    if (function &&
        (function->is_extern || function->result->type->has_range || may_be_undefined(function->body)))
        return true;
    for (size_t i = 0; i < expr->count && !expr->constant; i++)
        if (may_be_undefined(expr->operands[i]) || (function && function->parameters.at[i]->type->has_range))
            return true;
    return has_obligation(expr) && !plainly_defined(expr);
}

const Check *check_at(const Lowerer *lowerer, const Expr *expr, CheckKind kind, const char *word,
                      const char *text)
{
    Check shape = {.kind = kind,
                   .role = kind == CHECK_ROUNDING ? ROLE_GIVEN : ROLE_GOAL,
                   .at = expr->at,
                   .text = text,
                   .of_int = expr->type->kind == TYPE_INT};
    shape.id = arena_format(lowerer->arena, "%s@%zu:%zu", word, span_line(expr->at), span_column(expr->at));
    const Check *check = find_check(lowerer, shape);
    /* Two files can have an operator at the same line and column. */
    while (check->at.source != expr->at.source) {
        shape.id = arena_format(lowerer->arena, "%s'", shape.id);
        check = find_check(lowerer, shape);
    }
    return check;
}

static const Check *domain_check(const Lowerer *lowerer, const Expr *expr)
{
    switch (expr->op) {
    case OP_INDEX:
        return check_at(
            lowerer, expr, CHECK_DEFINED, "index",
            arena_format(lowerer->arena, "the index is in [0, %zu]", expr->operands[0]->type->length - 1));
    case OP_SQRT:
        return check_at(lowerer, expr, CHECK_DEFINED, "sqrt", "the argument of sqrt is not negative");
    case OP_LOG: return check_at(lowerer, expr, CHECK_DEFINED, "log", "the argument of log is above 0");
    case OP_POW: return check_at(lowerer, expr, CHECK_DEFINED, "pow", "the base of pow is above 0");
    case OP_TAN:
        return check_at(lowerer, expr, CHECK_DEFINED, "tan", "the cosine of the argument of tan is not 0");
    default: return check_at(lowerer, expr, CHECK_DEFINED, "divisor", "the divisor is not 0");
    }
}

static const Check *check_of(const Lowerer *lowerer, const Expr *expr)
{
    const Op op = expr->op;
    const bool for_proof = lowerer->whole->for_proof;
    /* In C, the check of a divisor reports the one quotient that overflows as well. */
    if (!for_proof && op != OP_DIV && may_pass_64_bits(expr))
        return int_overflow_at(lowerer, expr);
    if (!has_obligation(expr) || !lowerer->occurrence->owns_definedness)
        return NULL;
    const bool is_bare_c = (op == OP_INDEX || op == OP_DIVIDE) && plainly_defined(expr);
    /* No double is a pole of tan. */
    if ((is_bare_c || op == OP_TAN) && !for_proof)
        return NULL;
    const Check *check = domain_check(lowerer, expr);
    return is_bare_c ? NULL : check;
}

/* Outside exact arithmetic it is a constant with no double, and its bounds hold pi itself. */
static const Code *lower_pi(const Lowerer *lowerer)
{
    Arena *arena = lowerer->arena;
    if (lowerer->whole->for_proof && lowerer->arithmetic == ARITHMETIC_AS_WRITTEN)
        return code_make(arena, (Code){.op = OP_PI, .type = &type_real});
    const Rational near = rational_near_pi(arena);
    Code *constant = (Code *)code_constant(
        arena, &type_real, lowerer->whole->for_proof ? rational_nearest_double(arena, near) : near);
    constant->computed = true;
    return constant;
}

static const Code *lower_constant(const Lowerer *lowerer, const Expr *expr)
{
    Arena *arena = lowerer->arena;
    if (expr->op == OP_CONSTANT) {
        Code *constant = (Code *)code_constant(
            arena, expr->type,
            lowerer->exact_constants ? expr->value : constant_as_stored(lowerer, expr)->value);
        constant->name = expr->name;
        constant->computed = expr->computed;
        return constant;
    }
    Cell *table = map_get_pair(&lowerer->whole->tables, expr, 0);
    if (!table) {
        const Cell shape = {.kind = CELL_TABLE,
                            .name = expr->name ? expr->name : "constant",
                            .type = expr->type,
                            .initial = constant_as_stored(lowerer, expr)};
        table = cell_new(arena, lowerer->whole->program, shape);
        map_put_pair(arena, &lowerer->whole->tables, expr, 0, table);
        map_put_pair(arena, &lowerer->whole->tables, table, 0, expr);
    }
    return code_cell(arena, table);
}

void lower_operands(const Lowerer *lowerer, const Expr *expr, const Code **operands)
{
    size_t settled = 0;
    for (size_t i = 0; i < expr->count; i++) {
        Actions first = {0};
        Lowerer inner = into(lowerer, &first);
        inner.exact_constants = takes_exact_constants(lowerer, expr);
        operands[i] = lower_expr(&inner, expr->operands[i]);
        /* An operand's checks come before whatever a later operand takes as given. */
        for (; first.count > 0 && settled < i; settled++)
            if (operands[settled]->has_checks)
                operands[settled] = settle(lowerer, operands[settled]);
        actions_append(lowerer->arena, lowerer->out, first);
    }
}

static const Code *lower_guarded(const Lowerer *lowerer, const Expr *expr, Actions *actions)
{
    Lowerer inner = into(lowerer, actions);
    inner.guarded = true;
    const Code *code = lower_expr(&inner, expr);
    return type_is_scalar(code->type) ? code : settle(&inner, code);
}

/* `and`, `or` and `if`: only one side is evaluated. */
static const Code *lower_choice(const Lowerer *lowerer, const Expr *expr)
{
    Arena *arena = lowerer->arena;
    const Code *condition = lower_expr(lowerer, expr->operands[0]);
    Actions when_true = {0};
    Actions when_false = {0};
    const Code *second =
        lower_guarded(lowerer, expr->operands[1], expr->op == OP_OR ? &when_false : &when_true);
    const Code *third = expr->op == OP_IF ? lower_guarded(lowerer, expr->operands[2], &when_false) : NULL;
    if (when_true.count + when_false.count > 0 || !type_is_scalar(expr->type))
        condition = settle(lowerer, condition);
    if (when_true.count + when_false.count > 0)
        action_add(
            arena, lowerer->out,
            (Action){.kind = ACTION_IF, .value = condition, .body = when_true, .otherwise = when_false});
    if (!third)
        return code_binary(arena, expr->op, condition, second);
    if (type_is_scalar(expr->type))
        return code_if(arena, condition, second, third);
    const Code *chosen = new_temporary(lowerer, "chosen", expr->type);
    if (expr->has_loop && !lowerer->whole->for_proof) {
        assign_choice_in_loops(lowerer, chosen, condition, second, third);
        return chosen;
    }
    for (size_t leaf = 0; leaf < expr->type->leaves; leaf++)
        add_assign(lowerer, code_leaf(arena, chosen, leaf),
                   code_if(arena, condition, code_leaf(arena, second, leaf), code_leaf(arena, third, leaf)));
    return chosen;
}

static const Code *lower_aggregate(const Lowerer *lowerer, const Expr *expr)
{
    const Code *built = new_temporary(lowerer, "built", expr->type);
    for (size_t i = 0; i < expr->count; i++) {
        const Code *child = lower_expr(lowerer, expr->operands[i]);
        add_assign(lowerer, code_child(lowerer->arena, built, i), child);
    }
    return built;
}

/* Equality of records or arrays, and the least or greatest element of an array. */
static const Code *lower_leafwise(const Lowerer *lowerer, Op op, const Code *a, const Code *b)
{
    Arena *arena = lowerer->arena;
    a = settle(lowerer, a);
    b = b ? settle(lowerer, b) : NULL;
    const Code **leaves = NEW_ARRAY(arena, const Code *, a->type->leaves);
    for (size_t i = 0; i < a->type->leaves; i++)
        leaves[i] = b ? code_binary(arena, OP_EQ, code_leaf(arena, a, i), code_leaf(arena, b, i))
                      : code_leaf(arena, a, i);
    const Code *all = code_combine(arena, b ? OP_AND : op, leaves, a->type->leaves);
    return op == OP_NE ? code_unary(arena, OP_NOT, all) : all;
}

const Code *lower_element(const Lowerer *lowerer, const Expr *expr, const Code *array, const Code *index)
{
    if (counts_within_array(expr))
        return code_binary(lowerer->arena, OP_INDEX, array, index);
    /* An index is read twice, to test it and to use it; and in core a constant one is inside its array. */
    const Code *operands[] = {array, settle(lowerer, index)};
    if (index->op == OP_CONSTANT && (index->number < 0 || (uint64_t)index->number >= array->type->length)) {
        operands[1] = new_local(lowerer, "index", &type_int);
        add_assign(lowerer, operands[1], index);
    }
    return code_make(lowerer->arena, (Code){.op = OP_INDEX,
                                            .type = array->type->element,
                                            .operands = operands,
                                            .count = 2,
                                            .check = check_of(lowerer, expr)});
}

/* Written out, a loop reads a table as if the spec had named each element: exactly, in a clause's arithmetic.
 */
static const Code *as_constant(const Lowerer *lowerer, const Code *place)
{
    size_t leaf = 0;
    if (!lowerer->written_out || !lowerer->whole->on_doubles || place->has_checks ||
        place->type->kind != TYPE_REAL || !place_is_fixed(place, &leaf) ||
        place_cell(place)->kind != CELL_TABLE)
        return place;
    const Cell *table = place_cell(place);
    const Expr *exact = map_get_pair(&lowerer->whole->tables, table, 0);
    return code_constant(lowerer->arena, &type_real,
                         expr_leaf(lowerer->exact_constants ? exact : table->initial, leaf));
}

static const Code *lower_operation(const Lowerer *lowerer, const Expr *expr)
{
    const Code *operands[2] = {NULL, NULL};
    lower_operands(lowerer, expr, operands);
    if (expr->op == OP_INDEX)
        return as_constant(lowerer, lower_element(lowerer, expr, operands[0], operands[1]));
    const Code *last = operands[1] ? operands[1] : operands[0];
    if (operands[0] && operands[0]->op == OP_CONSTANT && last->op == OP_CONSTANT &&
        expr_counts_between(expr, &(int64_t){0}, &(int64_t){0}))
        return code_constant(lowerer->arena, &type_int,
                             op_evaluate(lowerer->arena, expr->op, operands[0]->value, last->value));
    if (expr->op != OP_FIELD && !type_is_scalar(expr->operands[0]->type))
        return lower_leafwise(lowerer, expr->op, operands[0], operands[1]);
    const Code *exact = code_make(lowerer->arena, (Code){.op = expr->op,
                                                         .type = expr->type,
                                                         .operands = operands,
                                                         .count = expr->count,
                                                         .number = expr->number,
                                                         .check = check_of(lowerer, expr)});
    return with_rounding_error(lowerer, expr, within_64_bits(lowerer, expr, exact));
}

static const Code *lower_form(const Lowerer *lowerer, const Expr *expr)
{
    if (expr->constant)
        return lower_constant(lowerer, expr);
    switch (expr->op) {
    case OP_VARIABLE:
        if (expr->variable->kind == VARIABLE_LOCAL)
            return local_value(lowerer, expr->variable);
        return read_lagged(lowerer, variable_cell(lowerer, expr->variable));
    case OP_AND:
    case OP_OR:
    case OP_IF: return lower_choice(lowerer, expr);
    case OP_AGGREGATE: return lower_aggregate(lowerer, expr);
    case OP_CALL: return lower_call(lowerer, expr);
    case OP_PI: return lower_pi(lowerer);
    case OP_LET: return lower_let_in(lowerer, expr);
    case OP_TABULATE: return lower_tabulate(lowerer, expr);
    case OP_FOLD: return lower_fold(lowerer, expr);
    default: return op_is_past(expr->op) ? lower_past(lowerer, expr) : lower_operation(lowerer, expr);
    }
}

static unsigned features_of(const Expr *expr)
{
    return (expr->type->has_real ? USES_REALS : 0) | (may_pass_64_bits(expr) ? USES_INT_ARITHMETIC : 0) |
           (expr->op == OP_SIN || expr->op == OP_COS || expr->op == OP_TAN ? USES_SINE_OR_COSINE : 0) |
           (expr->op >= OP_EXP && expr->op <= OP_POW ? USES_ELEMENTARY_FUNCTION : 0) |
           (expr->function && expr->function->is_extern && !expr->function->lookahead ? USES_EXTERN_FUN : 0);
}

const Code *lower_expr(const Lowerer *lowerer, const Expr *expr)
{
    const Code *code = lower_form(lowerer, expr);
    lowerer->whole->program->features |= features_of(expr);
    return code->depth > DEEPEST_CODE ? settle(lowerer, code) : code;
}

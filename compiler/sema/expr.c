#include "sema/expr.h"

#include <limits.h>

void add_period(Arena *arena, Periods *periods, uint32_t period)
{
    EACH (i, *periods)
        if (periods->at[i] == period)
            return;
    PUSH(arena, *periods, period);
}

const Expr *expr_constant(Arena *arena, const Type *type, Rational value, Span at)
{
    Expr *expr = NEW(arena, Expr);
    *expr = (Expr){
        .op = OP_CONSTANT, .constant = true, .type = type_plain(type), .at = at, .value = value, .size = 1};
    return expr;
}

const Expr *expr_variable(Arena *arena, const Variable *variable, Span at)
{
    return expr_make(arena,
                     (Expr){.op = OP_VARIABLE, .type = variable->type, .at = at, .variable = variable});
}

static int folded_seconds(Op op, const Expr *a, const Expr *b)
{
    const int right = b ? b->seconds : 0;
    switch (op) {
    case OP_MULTIPLY: return a->seconds + right;
    case OP_DIVIDE: return a->seconds - right;
    case OP_SQRT: return a->seconds / 2;
    default: return a->seconds != 0 ? a->seconds : right;
    }
}

static const Expr *fold_scalar(Arena *arena, const Expr *shape)
{
    const Expr *a = shape->operands[0];
    const Expr *b = shape->count > 1 ? shape->operands[1] : NULL;
    if (a->op != OP_CONSTANT || (b && b->op != OP_CONSTANT) || arena_is_over_budget(arena))
        return NULL;
    /* GMP keeps room for both operands. */
    arena->spent += (rational_bits(a->value) + (b ? rational_bits(b->value) : 0)) / CHAR_BIT;
    const Rational value = op_evaluate(arena, shape->op, a->value, b ? b->value : NULL);
    if (!value || rational_bits(value) > MAX_CONSTANT_BITS)
        return NULL;
    Expr *folded = (Expr *)expr_constant(arena, shape->type, value, shape->at);
    if (shape->type->kind == TYPE_REAL) {
        folded->computed = op_rounds(shape->op) || a->computed || (b && b->computed);
        const int seconds = folded_seconds(shape->op, a, b);
        folded->seconds = seconds > MAX_CONSTANT_BITS || seconds < -MAX_CONSTANT_BITS ? 0 : seconds;
    }
    return folded;
}

static const Expr *fold_equality(Arena *arena, const Expr *shape)
{
    const Expr *a = shape->operands[0];
    const Expr *b = shape->operands[1];
    if (!a->constant || !b->constant)
        return NULL;
    bool equal = true;
    for (size_t leaf = 0; leaf < a->type->leaves; leaf++)
        equal = equal && mpq_equal(expr_leaf(a, leaf), expr_leaf(b, leaf));
    return expr_constant(arena, &type_bool, rational_of(arena, equal == (shape->op == OP_EQ)), shape->at);
}

/* What is dropped here is never evaluated, so no obligation is lost with it. */
static const Expr *fold(Arena *arena, const Expr *shape)
{
    if (shape->count == 0)
        return NULL;
    const Expr *first = shape->operands[0];
    const bool holds = first->op == OP_CONSTANT && mpq_sgn(first->value) != 0;
    int64_t index = 0;
    switch (shape->op) {
    case OP_IF: return first->constant ? shape->operands[holds ? 1 : 2] : NULL;
    case OP_AND: return first->constant ? shape->operands[holds ? 1 : 0] : NULL;
    case OP_OR: return first->constant ? shape->operands[holds ? 0 : 1] : NULL;
    case OP_EQ:
    case OP_NE: return fold_equality(arena, shape);
    case OP_MIN:
    case OP_MAX:
        if (first->op == OP_AGGREGATE)
            return expr_combine(arena, shape->op, shape->at, first->operands, first->count);
        return fold_scalar(arena, shape);
    case OP_FIELD: return first->constant ? first->operands[shape->number] : NULL;
    case OP_INDEX:
        if (first->constant && shape->operands[1]->constant &&
            rational_to_int64(shape->operands[1]->value, &index))
            return index >= 0 && (uint64_t)index < first->count ? first->operands[index] : NULL;
        return NULL;
    default:
        return (shape->op >= OP_NOT && shape->op <= OP_FLOOR) || op_is_approximated(shape->op)
                   ? fold_scalar(arena, shape)
                   : NULL;
    }
}

static void note_loops(Expr *shape)
{
    const Expr *body = shape->function ? shape->function->body : NULL;
    const bool is_loop = shape->op == OP_TABULATE || shape->op == OP_FOLD;
    bool reads_more = op_is_past(shape->op) || (shape->function && shape->function->is_extern);
    shape->counted = shape->op == OP_VARIABLE && shape->variable->count > 0;
    shape->has_loop = is_loop || (body && body->has_loop);
    shape->repeats = body ? body->repeats : 0;
    for (size_t i = 0; i < shape->count; i++) {
        const Expr *operand = shape->operands[i];
        reads_more |= !operand->counted && !operand->constant;
        shape->counted |= operand->counted;
        shape->has_loop |= operand->has_loop;
        shape->repeats += operand->repeats;
        if (is_loop && i + 1 == shape->count)
            shape->repeats +=
                (shape->variable->count - 1) * (operand->size + operand->repeats + operand->type->leaves - 1);
    }
    shape->counted &= !reads_more;
}

const Expr *expr_make(Arena *arena, Expr shape)
{
    const Expr *folded = fold(arena, &shape);
    if (folded)
        return folded;
    const Expr *body = shape.function ? shape.function->body : NULL;
    shape.constant = shape.op == OP_AGGREGATE;
    shape.size = 1 + (body ? body->size : 0);
    shape.depth = 0;
    for (size_t i = 0; i < shape.count; i++) {
        const Expr *operand = shape.operands[i];
        shape.constant = shape.constant && operand->constant;
        shape.size +=
            operand->size + (shape.op == OP_FIELD || shape.op == OP_INDEX ? 0 : operand->type->leaves - 1);
        shape.depth = operand->depth > shape.depth ? operand->depth : shape.depth;
    }
    shape.depth += 1 + (body ? body->depth : 0);
    shape.size = shape.constant ? 1 : shape.size;
    note_loops(&shape);
    shape.operands = arena_copy(arena, shape.operands, shape.count * sizeof(Expr *));
    return arena_copy(arena, &shape, sizeof shape);
}

const Expr *expr_unary(Arena *arena, Op op, const Type *type, Span at, const Expr *a)
{
    return expr_make(arena, (Expr){.op = op, .type = type, .at = at, .operands = &a, .count = 1});
}

const Expr *expr_binary(Arena *arena, Op op, const Type *type, Span at, const Expr *a, const Expr *b)
{
    const Expr *const operands[] = {a, b};
    return expr_make(arena, (Expr){.op = op, .type = type, .at = at, .operands = operands, .count = 2});
}

const Expr *expr_combine(Arena *arena, Op op, Span at, const Expr *const *operands, size_t count)
{
    if (count == 1)
        return operands[0];
    const size_t half = (count + 1) / 2;
    const Expr *left = expr_combine(arena, op, at, operands, half);
    const Expr *right = expr_combine(arena, op, at, operands + half, count - half);
    return expr_binary(arena, op, type_plain(left->type), at, left, right);
}

const Expr *expr_combine_elements(Arena *arena, Op op, Span at, const Expr *array)
{
    return expr_unary(arena, op, type_plain(array->type->element), at, array);
}

bool expr_counts_between(const Expr *expr, int64_t *low, int64_t *high)
{
    int64_t a[2] = {0, 0};
    int64_t b[2] = {0, 0};
    if (expr->type->kind != TYPE_INT || !(expr->counted || expr->constant))
        return false;
    if (expr->constant) {
        if (!rational_to_int64(expr->value, low))
            return false;
        *high = *low;
    } else if (expr->op == OP_VARIABLE) {
        *low = expr->variable->first;
        *high = *low + (int64_t)expr->variable->count - 1;
    } else if (expr->op >= OP_NEGATE && expr->op <= OP_MULTIPLY &&
               (expr->count == 1 || expr_counts_between(expr->operands[0], &a[0], &a[1])) &&
               expr_counts_between(expr->operands[expr->count - 1], &b[0], &b[1])) {
        *low = INT64_MAX;
        *high = INT64_MIN;
        for (size_t i = 0; i < 4; i++) {
            const int64_t x = a[i / 2];
            const int64_t y = b[i % 2];
            const int64_t corner = expr->op == OP_MULTIPLY ? x * y : expr->op == OP_ADD ? x + y : x - y;
            *low = corner < *low ? corner : *low;
            *high = corner > *high ? corner : *high;
        }
    } else {
        return false;
    }
    return *low >= -INT32_MAX && *high <= INT32_MAX;
}

/* The type that an operand must have for `expr` to be a `type`. NULL if it may stay as it is. */
static const Type *converted_operand(Arena *arena, const Expr *expr, size_t i, const Type *type)
{
    switch (expr->op) {
    case OP_IF:
    case OP_LET: return i > 0 ? type : NULL;
    case OP_INDEX: return i == 0 ? type_array(arena, type, expr->operands[0]->type->length) : NULL;
    default: return type->element;
    }
}

const Expr *expr_convert(Arena *arena, const Expr *expr, const Type *type)
{
    if (type_matches(expr->type, type))
        return expr;
    const bool widens = expr->type->kind == TYPE_INT && type->kind == TYPE_REAL;
    if (expr->op == OP_CONSTANT)
        return widens ? expr_constant(arena, type, expr->value, expr->at) : NULL;
    if (widens && expr->counted)
        return expr_unary(arena, OP_TO_REAL, &type_real, expr->at, expr);
    const bool is_list = (expr->op == OP_AGGREGATE || expr->op == OP_TABULATE) &&
                         expr->type->kind == TYPE_ARRAY && type->kind == TYPE_ARRAY &&
                         expr->type->length == type->length;
    if (!is_list && expr->op != OP_IF && expr->op != OP_LET && !(expr->op == OP_INDEX && expr->counted))
        return NULL;
    const Expr **operands = arena_copy(arena, expr->operands, expr->count * sizeof(Expr *));
    for (size_t i = 0; i < expr->count; i++) {
        const Type *wanted = converted_operand(arena, expr, i, type);
        if (wanted && !(operands[i] = expr_convert(arena, operands[i], wanted)))
            return NULL;
    }
    return expr_make(arena, (Expr){.op = expr->op,
                                   .type = type_plain(type),
                                   .at = expr->at,
                                   .variable = expr->variable,
                                   .operands = operands,
                                   .count = expr->count});
}

static bool reaches(const Expr *expr, bool externs, bool lookaheads)
{
    const Function *function = expr->function;
    if (function && (function->is_extern ? (function->lookahead ? lookaheads : externs)
                                         : reaches(function->body, externs, lookaheads)))
        return true;
    for (size_t i = 0; i < expr->count && !expr->constant; i++)
        if (reaches(expr->operands[i], externs, lookaheads))
            return true;
    return false;
}

bool expr_reaches_extern(const Expr *expr)
{
    return reaches(expr, true, true);
}

bool expr_calls(const Expr *expr, bool lookahead)
{
    return reaches(expr, !lookahead, lookahead);
}

const char *name_of_leaf(Arena *arena, Leaf leaf)
{
    return type_leaf_name(arena, leaf.variable->name, leaf.variable->type, leaf.leaf);
}

Rational expr_leaf(const Expr *constant, size_t leaf)
{
    if (!constant || constant->op == OP_CONSTANT)
        return constant ? constant->value : NULL;
    const size_t child = type_child_at(constant->type, leaf);
    return expr_leaf(constant->operands[child], leaf - type_child_offset(constant->type, child));
}

size_t expr_leaf_outside(Arena *arena, const Expr *constant, const Type *type)
{
    if (!type->has_range)
        return SIZE_MAX;
    const Rational zero = constant ? NULL : rational_of(arena, 0);
    for (size_t leaf = 0; leaf < type->leaves; leaf++)
        if (!type_admits(type_leaf(type, leaf), constant ? expr_leaf(constant, leaf) : zero))
            return leaf;
    return SIZE_MAX;
}

bool expr_is_fixed_place(const Expr *expr, const Variable **variable, size_t *leaf)
{
    *variable = expr->variable;
    *leaf = 0;
    if (expr->op == OP_VARIABLE)
        return true;
    int64_t child = expr->number;
    const bool is_fixed =
        expr->op == OP_FIELD || (expr->op == OP_INDEX && expr->operands[1]->constant &&
                                 rational_to_int64(expr->operands[1]->value, &child) && child >= 0 &&
                                 (uint64_t)child < expr->operands[0]->type->length);
    if (!is_fixed || !expr_is_fixed_place(expr->operands[0], variable, leaf))
        return false;
    *leaf += type_child_offset(expr->operands[0]->type, (size_t)child);
    return true;
}

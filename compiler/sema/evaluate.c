/* The exact value of a call or a loop on constants. */
#include "sema/expr.h"

typedef struct Binding {
    const Variable *variable;
    const Expr *value;
    const struct Binding *outer;
} Binding;

static const Expr *evaluate(Arena *arena, const Expr *expr, const Binding *bindings);

static const Expr *evaluate_loop(Arena *arena, const Expr *loop, const Binding *outer)
{
    const size_t count = loop->variable->count;
    const bool folds = loop->op == OP_FOLD;
    Binding carried = {loop->carried, folds ? evaluate(arena, loop->operands[0], outer) : NULL, outer};
    Exprs elements = {0};
    if (folds && !carried.value)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        const Rational position = rational_of(arena, loop->variable->first + (int64_t)i);
        const Binding counter = {loop->variable, expr_constant(arena, &type_int, position, loop->at),
                                 &carried};
        carried.value = evaluate(arena, loop->operands[loop->count - 1], &counter);
        if (!carried.value || arena_is_over_budget(arena))
            return NULL;
        if (!folds)
            PUSH(arena, elements, carried.value);
    }
    return folds ? carried.value
                 : expr_make(arena, (Expr){.op = OP_AGGREGATE,
                                           .type = loop->type,
                                           .at = loop->at,
                                           .operands = elements.at,
                                           .count = count});
}

static const Expr *evaluate_choice(Arena *arena, const Expr *expr, const Binding *bindings)
{
    const Expr *condition = evaluate(arena, expr->operands[0], bindings);
    if (!condition)
        return NULL;
    const bool holds = mpq_sgn(condition->value) != 0;
    if (expr->op == OP_IF)
        return evaluate(arena, expr->operands[holds ? 1 : 2], bindings);
    return holds == (expr->op == OP_AND) ? evaluate(arena, expr->operands[1], bindings) : condition;
}

static const Expr *evaluate_operation(Arena *arena, const Expr *expr, const Binding *bindings)
{
    const Expr *few[2] = {NULL, NULL};
    const Expr **operands = expr->count <= COUNT_OF(few) ? few : NEW_ARRAY(arena, const Expr *, expr->count);
    for (size_t i = 0; i < expr->count; i++)
        if (!(operands[i] = evaluate(arena, expr->operands[i], bindings)))
            return NULL;
    if (expr->op == OP_CALL)
        return expr_fold_call(arena, expr->function, operands);
    Expr shape = *expr;
    shape.operands = operands;
    const Expr *result = expr_make(arena, shape);
    return result->constant ? result : NULL;
}

static const Expr *evaluate(Arena *arena, const Expr *expr, const Binding *bindings)
{
    if (expr->constant)
        return expr;
    switch (expr->op) {
    case OP_VARIABLE:
        while (bindings && bindings->variable != expr->variable)
            bindings = bindings->outer;
        return bindings ? bindings->value : NULL;
    case OP_LET: {
        const Binding let = {expr->variable, evaluate(arena, expr->operands[0], bindings), bindings};
        return let.value ? evaluate(arena, expr->operands[1], &let) : NULL;
    }
    case OP_IF:
    case OP_AND:
    case OP_OR: return evaluate_choice(arena, expr, bindings);
    case OP_TABULATE:
    case OP_FOLD: return evaluate_loop(arena, expr, bindings);
    default: return evaluate_operation(arena, expr, bindings);
    }
}

const Expr *expr_fold_closed(Arena *arena, const Expr *expr)
{
    return evaluate(arena, expr, NULL);
}

const Expr *expr_fold_call(Arena *arena, const Function *function, const Expr *const *arguments)
{
    if (function->is_extern || arena_is_over_budget(arena))
        return NULL;
    Binding *bindings = NEW_ARRAY(arena, Binding, function->parameters.count + 1);
    EACH (i, function->parameters) {
        if (!arguments[i]->constant ||
            expr_leaf_outside(arena, arguments[i], function->parameters.at[i]->type) != SIZE_MAX)
            return NULL;
        bindings[i] = (Binding){function->parameters.at[i], arguments[i], &bindings[i + 1]};
    }
    const Expr *result = evaluate(arena, function->body, bindings);
    return result && expr_leaf_outside(arena, result, function->result->type) == SIZE_MAX ? result : NULL;
}

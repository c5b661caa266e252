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
    default: return shape->op >= OP_NOT && shape->op <= OP_FLOOR ? fold_scalar(arena, shape) : NULL;
    }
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

static const Expr *evaluate(Arena *arena, const Expr *expr, const Expr *const *arguments)
{
    if (expr->constant || expr->op == OP_VARIABLE)
        return expr->constant ? expr : arguments[expr->variable->index];
    Expr shape = *expr;
    const Expr **operands = arena_copy(arena, expr->operands, expr->count * sizeof(Expr *));
    shape.operands = operands;
    const bool guards = expr->op == OP_IF || expr->op == OP_AND || expr->op == OP_OR;
    for (size_t i = 0; i < (guards ? 1 : expr->count); i++)
        if (!(operands[i] = evaluate(arena, operands[i], arguments)))
            return NULL;
    if (guards)
        return evaluate(arena, fold(arena, &shape), arguments);
    if (expr->op == OP_CALL)
        return expr_fold_call(arena, expr->function, operands);
    const Expr *result = expr_make(arena, shape);
    return result->constant ? result : NULL;
}

const Expr *expr_fold_call(Arena *arena, const Function *function, const Expr *const *arguments)
{
    if (function->is_extern || arena_is_over_budget(arena))
        return NULL;
    EACH (i, function->parameters)
        if (!arguments[i]->constant ||
            expr_leaf_outside(arena, arguments[i], function->parameters.at[i]->type) != SIZE_MAX)
            return NULL;
    const Expr *result = evaluate(arena, function->body, arguments);
    return result && expr_leaf_outside(arena, result, function->result->type) == SIZE_MAX ? result : NULL;
}

const Expr *expr_convert(Arena *arena, const Expr *expr, const Type *type)
{
    if (type_matches(expr->type, type))
        return expr;
    if (expr->op == OP_CONSTANT)
        return expr->type->kind == TYPE_INT && type->kind == TYPE_REAL
                   ? expr_constant(arena, type, expr->value, expr->at)
                   : NULL;
    const bool is_list = expr->op == OP_AGGREGATE && expr->type->kind == TYPE_ARRAY &&
                         type->kind == TYPE_ARRAY && expr->count == type->length;
    if (!is_list && expr->op != OP_IF)
        return NULL;
    const Expr **operands = arena_copy(arena, expr->operands, expr->count * sizeof(Expr *));
    for (size_t i = is_list ? 0 : 1; i < expr->count; i++)
        if (!(operands[i] = expr_convert(arena, operands[i], is_list ? type->element : type)))
            return NULL;
    return expr_make(arena, (Expr){.op = expr->op,
                                   .type = type_plain(type),
                                   .at = expr->at,
                                   .operands = operands,
                                   .count = expr->count});
}

bool expr_reaches_extern(const Expr *expr)
{
    if (expr->function && (expr->function->is_extern || expr_reaches_extern(expr->function->body)))
        return true;
    for (size_t i = 0; i < expr->count && !expr->constant; i++)
        if (expr_reaches_extern(expr->operands[i]))
            return true;
    return false;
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

/* Operations on ints that can pass 64 bits. The C monitors each, and a proof on doubles shows that none does.
 */
#include "lower/lowering.h"

bool may_pass_64_bits(const Expr *expr)
{
    const Op op = expr->op;
    if (expr->type->kind != TYPE_INT || expr->constant ||
        expr_counts_between(expr, &(int64_t){0}, &(int64_t){0}))
        return false;
    if (op == OP_DIV)
        return !expr->operands[1]->constant || mpq_cmp_si(expr->operands[1]->value, -1, 1) == 0;
    return (op >= OP_NEGATE && op <= OP_MULTIPLY) || op == OP_ABS || op == OP_FLOOR;
}

static bool has_part(const Expr *expr, bool (*is_wanted)(const Expr *))
{
    for (size_t i = 0; i < expr->count && !expr->constant; i++)
        if (has_part(expr->operands[i], is_wanted))
            return true;
    return is_wanted(expr) ||
           (expr->function && expr->function->body && has_part(expr->function->body, is_wanted));
}

/* A `let` of any type may hold what was rounded. */
static bool may_be_rounded(const Expr *expr)
{
    return expr->type->has_real || (expr->op == OP_VARIABLE && expr->variable->kind == VARIABLE_LOCAL);
}

bool rounding_bears_on_ints(const Expr *expr)
{
    return has_part(expr, may_pass_64_bits) && has_part(expr, may_be_rounded);
}

const Check *int_overflow_at(const Lowerer *lowerer, const Expr *expr)
{
    return check_at(lowerer, expr, CHECK_OVERFLOW, "overflow", "the result fits in 64 bits");
}

static const Code *fits(Arena *arena, const Code *value)
{
    return code_within(
        arena, value,
        type_ranged(arena, &type_int, rational_of(arena, INT64_MIN), rational_of(arena, INT64_MAX)));
}

const Code *within_64_bits(const Lowerer *lowerer, const Expr *expr, const Code *exact)
{
    Arena *arena = lowerer->arena;
    if (!lowerer->whole->on_doubles || !lowerer->occurrence->owns_definedness || !may_pass_64_bits(expr))
        return exact;
    const Code *value = settle(lowerer, exact);
    const Code *holds = fits(arena, value);
    /* An operand that does not fit has broken an earlier obligation. */
    for (size_t i = 0; expr->op != OP_FLOOR && i < exact->count; i++)
        holds = code_binary(arena, OP_OR, holds, code_unary(arena, OP_NOT, fits(arena, exact->operands[i])));
    add_check(lowerer, int_overflow_at(lowerer, expr), holds, CBSA_CAUSE_OVERFLOW);
    return value;
}

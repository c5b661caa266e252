/* A range or an initial value is a rational, so one that is written with pi becomes a double next to it. */
#include "sema/checker.h"

#include <math.h>

typedef struct Enclosure {
    Rational ends[2];
} Enclosure;

static bool enclose(Arena *arena, const Expr *expr, Enclosure *result)
{
    if (expr->op == OP_CONSTANT) {
        *result = (Enclosure){{expr->value, expr->value}};
        return true;
    }
    if (expr->op == OP_PI) {
        const Rational below = rational_near_pi(arena);
        *result =
            (Enclosure){{below, op_evaluate(arena, OP_ADD, below, rational_parse_decimal(arena, "1e-60"))}};
        return true;
    }
    if (expr->op == OP_LET)
        return enclose(arena, expr->operands[1], result);
    Enclosure a;
    Enclosure b;
    if (expr->op < OP_NEGATE || expr->op > OP_DIVIDE || !enclose(arena, expr->operands[0], &a))
        return false;
    b = a;
    if ((expr->count == 2 && !enclose(arena, expr->operands[1], &b)) ||
        (expr->op == OP_DIVIDE && mpq_sgn(b.ends[0]) * mpq_sgn(b.ends[1]) <= 0))
        return false;
    for (size_t i = 0; i < 4; i++) {
        const Rational corner = op_evaluate(arena, expr->op, a.ends[i / 2], b.ends[i % 2]);
        if (rational_bits(corner) > MAX_CONSTANT_BITS)
            return false;
        result->ends[0] = i == 0 ? corner : op_evaluate(arena, OP_MIN, result->ends[0], corner);
        result->ends[1] = i == 0 ? corner : op_evaluate(arena, OP_MAX, result->ends[1], corner);
    }
    return true;
}

/* NULL beyond the largest double. */
static Rational double_beside(Arena *arena, Rational value, Direction direction)
{
    const Rational nearest = rational_nearest_double(arena, value);
    if (!nearest || direction == TO_NEAREST ||
        (direction == UPWARD ? mpq_cmp(nearest, value) : mpq_cmp(value, nearest)) >= 0)
        return nearest;
    const double beyond = nextafter(rational_to_double(value), direction == UPWARD ? HUGE_VAL : -HUGE_VAL);
    if (!isfinite(beyond))
        return NULL;
    mpq_ptr exact = rational_new(arena);
    mpq_set_d(exact, beyond);
    return exact;
}

const Expr *with_pi_rounded(Arena *arena, const Expr *value, Direction direction)
{
    if (value->constant)
        return value;
    if (value->op == OP_AGGREGATE) {
        Expr shape = *value;
        const Expr **children = NEW_ARRAY(arena, const Expr *, value->count);
        for (size_t i = 0; i < value->count; i++)
            children[i] = with_pi_rounded(arena, value->operands[i], direction);
        shape.operands = children;
        return expr_make(arena, shape);
    }
    Enclosure enclosure;
    if (value->type->kind != TYPE_REAL || !enclose(arena, value, &enclosure))
        return value;
    const Rational low = double_beside(arena, enclosure.ends[0], direction);
    const Rational high = double_beside(arena, enclosure.ends[1], direction);
    return low && high && mpq_equal(low, high) ? expr_constant(arena, &type_real, low, value->at) : value;
}

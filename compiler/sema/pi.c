/* Ranges and initial values are kept as rationals, so one that is written with pi gets one next to it. */
#include "sema/checker.h"

#include <math.h>

enum { DIGITS_OF_AN_END = 20 };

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
static Rational number_beside(Arena *arena, Rational value, Direction direction)
{
    const Rational nearest = rational_nearest_double(arena, value);
    if (!nearest || direction == TO_NEAREST || mpq_sgn(nearest) == 0)
        return nearest;
    const int exponent = (int)floor(log10(fabs(mpq_get_d(nearest)))) - DIGITS_OF_AN_END;
    const Rational unit = rational_parse_decimal(arena, arena_format(arena, "1e%d", exponent));
    const Rational step = op_evaluate(arena, OP_MULTIPLY, unit, rational_of(arena, -direction));
    return op_evaluate(arena, OP_MULTIPLY, step,
                       op_evaluate(arena, OP_FLOOR, op_evaluate(arena, OP_DIVIDE, value, step), NULL));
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
    const Rational low = number_beside(arena, enclosure.ends[0], direction);
    const Rational high = number_beside(arena, enclosure.ends[1], direction);
    if (!low || !high || !mpq_equal(low, high))
        return value;
    Expr *rounded = (Expr *)expr_constant(arena, &type_real, low, value->at);
    rounded->unrounded = value;
    return rounded;
}

const Type *with_exact_ends(Arena *arena, const Type *ranged, const Expr *low, const Expr *high)
{
    Type *type = arena_copy(arena, ranged, sizeof *ranged);
    type->exact_low = low;
    type->exact_high = high;
    type->has_exact_end = low || high;
    return type;
}

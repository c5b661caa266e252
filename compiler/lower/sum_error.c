/* In a proof on doubles, a bound on the error of a whole weighted sum. It follows from the bounds on its
   operations, but a solver would have to try each sign of each partial sum to see that. */
#include "lower/lowering.h"

#include <float.h>
#include <math.h>

enum { FEWEST_OPERATIONS = 3, MOST_OPERATIONS = 200 };

/* The rounded value is within `operations` DBL_EPSILON `magnitude` of `ideal`, which is no larger than that
   magnitude. An operation adds half an epsilon of its result, and a product the error of an underflow. */
typedef struct Sum {
    const Code *ideal, *magnitude;
    unsigned operations;
} Sum;

static Sum sum_of(const Lowerer *lowerer, const Code *code)
{
    const Sum *known = map_get_pair(&lowerer->whole->sums, code, 0);
    return known ? *known : (Sum){code, code_unary(lowerer->arena, OP_ABS, code), 0};
}

static bool is_scaling(const Code *exact, size_t constant)
{
    return exact->count == 2 && exact->operands[constant]->op == OP_CONSTANT &&
           (exact->op == OP_MULTIPLY ||
            (exact->op == OP_DIVIDE && constant == 1 && exact->operands[1]->nearest != 0));
}

static const Sum *combined(const Lowerer *lowerer, const Code *exact)
{
    Arena *arena = lowerer->arena;
    const size_t constant = is_scaling(exact, 1);
    Sum sum = {0};
    if (exact->op == OP_NEGATE) {
        sum = sum_of(lowerer, exact->operands[0]);
        sum.ideal = code_unary(arena, OP_NEGATE, sum.ideal);
    } else if (exact->op == OP_ADD || exact->op == OP_SUBTRACT) {
        const Sum a = sum_of(lowerer, exact->operands[0]);
        const Sum b = sum_of(lowerer, exact->operands[1]);
        sum = (Sum){code_binary(arena, exact->op, a.ideal, b.ideal),
                    code_binary(arena, OP_ADD, a.magnitude, b.magnitude), a.operations + b.operations + 1};
    } else if (is_scaling(exact, constant)) {
        const Sum a = sum_of(lowerer, exact->operands[1 - constant]);
        const Code *factor = exact->operands[constant];
        const Code *scaled = code_binary(arena, exact->op, a.magnitude, code_unary(arena, OP_ABS, factor));
        sum = (Sum){code_binary(arena, exact->op, a.ideal, factor),
                    code_binary(arena, OP_ADD, scaled,
                                real_number(arena, ldexp(1, UNDERFLOW_EXPONENT) / DBL_EPSILON)),
                    a.operations + 1};
    }
    return sum.ideal && sum.operations <= MOST_OPERATIONS ? arena_copy(arena, &sum, sizeof sum) : NULL;
}

static bool has_lookahead(const Spec *spec)
{
    EACH (i, spec->units)
        if (spec->units.at[i]->lookaheads.count > 0)
            return true;
    return false;
}

/* Only a look-ahead's baseline needs this. Other specs keep their formulas, and so their cached proofs. */
void bound_error_of_sum(const Lowerer *lowerer, const Expr *expr, const Code *exact, const Code *rounded)
{
    Arena *arena = lowerer->arena;
    if (!has_lookahead(lowerer->whole->program->spec))
        return;
    const Sum *sum = combined(lowerer, exact);
    map_put_pair(arena, &lowerer->whole->sums, rounded, 0, sum);
    if (!sum || sum->operations < FEWEST_OPERATIONS || exact->op == OP_NEGATE)
        return;
    const Code *bound =
        code_binary(arena, OP_MULTIPLY, real_number(arena, sum->operations * DBL_EPSILON), sum->magnitude);
    add_check(lowerer, rounding_check(lowerer, expr),
              at_most(arena, code_binary(arena, OP_SUBTRACT, rounded, sum->ideal), bound), CBSA_CAUSE_FALSE);
}

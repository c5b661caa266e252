#include "base/op.h"

bool op_is_comparison(Op op)
{
    return op >= OP_EQ && op <= OP_GE;
}

bool op_is_division(Op op)
{
    return op == OP_DIVIDE || op == OP_DIV || op == OP_MOD;
}

bool op_is_past(Op op)
{
    return op >= OP_FIRST && op <= OP_RESPONDS;
}

bool op_is_transcendental(Op op)
{
    return op == OP_SIN || op == OP_COS || (op >= OP_EXP && op <= OP_TANH);
}

bool op_is_approximated(Op op)
{
    return op == OP_SIN || op == OP_COS || (op >= OP_EXP && op <= OP_POW);
}

bool op_rounds(Op op)
{
    return (op >= OP_ADD && op <= OP_DIVIDE) || (op >= OP_SQRT && op <= OP_TO_REAL) ||
           (op >= OP_EXP && op <= OP_PI);
}

static bool compare(Op op, int order)
{
    switch (op) {
    case OP_EQ: return order == 0;
    case OP_NE: return order != 0;
    case OP_LT: return order < 0;
    case OP_LE: return order <= 0;
    case OP_GT: return order > 0;
    default: return order >= 0;
    }
}

Rational op_evaluate(Arena *arena, Op op, Rational a, Rational b)
{
    if (op_is_comparison(op))
        return rational_of(arena, compare(op, mpq_cmp(a, b)));
    if (op_is_division(op) && mpq_sgn(b) == 0)
        return NULL;
    mpq_ptr result = rational_new(arena);
    switch (op) {
    case OP_NOT: mpq_set_ui(result, mpq_sgn(a) == 0, 1); break;
    case OP_NEGATE: mpq_neg(result, a); break;
    case OP_ADD: mpq_add(result, a, b); break;
    case OP_SUBTRACT: mpq_sub(result, a, b); break;
    case OP_MULTIPLY: mpq_mul(result, a, b); break;
    case OP_DIVIDE: mpq_div(result, a, b); break;
    case OP_DIV: rational_div(result, a, b); break;
    case OP_MOD: rational_mod(result, a, b); break;
    case OP_ABS: mpq_abs(result, a); break;
    case OP_FLOOR: rational_floor(result, a); break;
    case OP_MIN: return mpq_cmp(a, b) <= 0 ? a : b;
    case OP_MAX: return mpq_cmp(a, b) >= 0 ? a : b;
    case OP_TO_REAL: return a;
    case OP_SQRT: return mpq_sgn(a) >= 0 && rational_sqrt(result, a) ? result : NULL;
    case OP_SIN:
    case OP_TAN:
    case OP_ATAN:
    case OP_TANH: return mpq_sgn(a) == 0 ? a : NULL;
    case OP_LOG: return mpq_cmp_ui(a, 1, 1) == 0 ? result : NULL;
    case OP_EXP:
    case OP_COS: return mpq_sgn(a) == 0 ? rational_of(arena, 1) : NULL;
    default: return NULL;
    }
    return result;
}

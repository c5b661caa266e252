#include "logic/enclosure.h"

#include <mpfr.h>

enum { PRECISION = 256 };

typedef int MpfrFunction(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);

static Rational rounded(Arena *arena, MpfrFunction *function, Rational value, long bits, mpfr_rnd_t direction)
{
    mpfr_t number;
    mpfr_init2(number, bits);
    mpfr_set_q(number, value, direction);
    if (function)
        function(number, number, direction);
    mpq_ptr result = rational_new(arena);
    mpfr_get_q(result, number);
    mpfr_clear(number);
    return result;
}

static Rational apply(Arena *arena, Op op, Rational a, Rational b)
{
    return op_evaluate(arena, op, a, b);
}

Enclosure enclose_wave(Arena *arena, Op op, Enclosure argument, long bits)
{
    /* From a point that MPFR holds exactly, neither function moves faster than its argument. */
    const Rational point = rounded(arena, NULL, argument.low, PRECISION, MPFR_RNDD);
    const Rational reach = apply(arena, OP_SUBTRACT, argument.high, point);
    MpfrFunction *function = op == OP_SIN ? mpfr_sin : mpfr_cos;
    const Rational low =
        apply(arena, OP_SUBTRACT, rounded(arena, function, point, PRECISION, MPFR_RNDD), reach);
    const Rational high = apply(arena, OP_ADD, rounded(arena, function, point, PRECISION, MPFR_RNDU), reach);
    return (Enclosure){rounded(arena, NULL, low, bits, MPFR_RNDD),
                       rounded(arena, NULL, high, bits, MPFR_RNDU)};
}

static Enclosure truth(Arena *arena, bool surely, bool possibly)
{
    return (Enclosure){rational_of(arena, surely), rational_of(arena, possibly)};
}

static Enclosure hull(Arena *arena, Enclosure a, Enclosure b)
{
    return a.low && b.low
               ? (Enclosure){apply(arena, OP_MIN, a.low, b.low), apply(arena, OP_MAX, a.high, b.high)}
               : (Enclosure){0};
}

static Enclosure corners(Arena *arena, Op op, Enclosure a, Enclosure b)
{
    Enclosure result = {0};
    for (unsigned corner = 0; corner < 4; corner++) {
        const Rational value = apply(arena, op, corner & 1 ? a.high : a.low, corner & 2 ? b.high : b.low);
        result = corner == 0 ? (Enclosure){value, value} : hull(arena, result, (Enclosure){value, value});
    }
    if (rational_bits(result.low) + rational_bits(result.high) < (size_t)8 * PRECISION)
        return result;
    return (Enclosure){rounded(arena, NULL, result.low, PRECISION, MPFR_RNDD),
                       rounded(arena, NULL, result.high, PRECISION, MPFR_RNDU)};
}

static Enclosure of_operation(Arena *arena, Op op, Enclosure a, Enclosure b)
{
    const Rational zero = rational_of(arena, 0);
    switch (op) {
    case OP_NOT: return truth(arena, mpq_sgn(a.high) == 0, mpq_sgn(a.low) == 0);
    case OP_AND: return corners(arena, OP_MIN, a, b);
    case OP_OR: return corners(arena, OP_MAX, a, b);
    case OP_LT:
    case OP_LE: return corners(arena, op, a, b);
    case OP_EQ: return corners(arena, OP_MIN, corners(arena, OP_LE, a, b), corners(arena, OP_LE, b, a));
    case OP_ADD:
    case OP_MULTIPLY: return corners(arena, op, a, b);
    case OP_DIVIDE:
    case OP_DIV: return mpq_sgn(b.low) * mpq_sgn(b.high) > 0 ? corners(arena, op, a, b) : (Enclosure){0};
    case OP_MOD:
        return mpq_equal(a.low, a.high) && mpq_equal(b.low, b.high) && mpq_sgn(b.low) != 0
                   ? corners(arena, op, a, b)
                   : (Enclosure){0};
    case OP_FLOOR:
    case OP_TO_REAL: return (Enclosure){apply(arena, op, a.low, NULL), apply(arena, op, a.high, NULL)};
    case OP_SQRT:
        return (Enclosure){
            rounded(arena, mpfr_sqrt, apply(arena, OP_MAX, a.low, zero), PRECISION, MPFR_RNDD),
            rounded(arena, mpfr_sqrt, apply(arena, OP_MAX, a.high, zero), PRECISION, MPFR_RNDU)};
    default: return enclose_wave(arena, op, a, PRECISION);
    }
}

static Enclosure of_term(Arena *arena, Map *memo, const Term *term)
{
    if (term->op == OP_VARIABLE || term->op == OP_CALL)
        return (Enclosure){0};
    const Enclosure a = enclose(arena, memo, term->operands[0]);
    if (term->op == OP_IF) {
        const Enclosure yes = enclose(arena, memo, term->operands[mpq_sgn(a.high) != 0 ? 1 : 2]);
        return hull(arena, yes, enclose(arena, memo, term->operands[mpq_sgn(a.low) != 0 ? 1 : 2]));
    }
    const Enclosure b = term->count > 1 ? enclose(arena, memo, term->operands[1]) : a;
    return a.low && b.low ? of_operation(arena, term->op, a, b) : (Enclosure){0};
}

Enclosure enclose(Arena *arena, Map *memo, const Term *term)
{
    if (term->op == OP_CONSTANT)
        return (Enclosure){term->value, term->value};
    const Enclosure *known = map_get_pair(memo, term, 0);
    if (known)
        return *known;
    Enclosure result = of_term(arena, memo, term);
    if (!result.low && term->sort == SORT_BOOL)
        result = truth(arena, false, true);
    map_put_pair(arena, memo, term, 0, arena_copy(arena, &result, sizeof result));
    return result;
}

bool surely_is(Arena *arena, Map *memo, const Term *term, bool truth)
{
    const Enclosure bounds = enclose(arena, memo, term);
    return truth ? mpq_sgn(bounds.low) != 0 : mpq_sgn(bounds.high) == 0;
}

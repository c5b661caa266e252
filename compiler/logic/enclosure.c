#include "logic/enclosure.h"

#include <mpfr.h>

enum { PRECISION = 256, LARGEST_EXPONENT = 10000 };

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

static Enclosure of_wave(Arena *arena, Op op, Enclosure argument, long bits)
{
    /* From a point that MPFR holds exactly, neither function moves faster than its argument. */
    const long working = bits > PRECISION ? bits : PRECISION;
    const Rational point = rounded(arena, NULL, argument.low, working, MPFR_RNDD);
    const Rational reach = apply(arena, OP_SUBTRACT, argument.high, point);
    MpfrFunction *function = op == OP_SIN ? mpfr_sin : mpfr_cos;
    const Rational low =
        apply(arena, OP_SUBTRACT, rounded(arena, function, point, working, MPFR_RNDD), reach);
    const Rational high = apply(arena, OP_ADD, rounded(arena, function, point, working, MPFR_RNDU), reach);
    return (Enclosure){rounded(arena, NULL, low, bits, MPFR_RNDD),
                       rounded(arena, NULL, high, bits, MPFR_RNDU)};
}

static bool is_within(Rational value, long size)
{
    return mpq_cmp_si(value, size, 1) <= 0 && mpq_cmp_si(value, -size, 1) >= 0;
}

Enclosure enclose_function(Arena *arena, Op op, Enclosure argument, long bits)
{
    if (op == OP_SIN || op == OP_COS)
        return of_wave(arena, op, argument, bits);
    if (op == OP_SQRT)
        argument = (Enclosure){apply(arena, OP_MAX, argument.low, rational_of(arena, 0)),
                               apply(arena, OP_MAX, argument.high, rational_of(arena, 0))};
    if ((op == OP_LOG && mpq_sgn(argument.low) <= 0) ||
        (op == OP_EXP &&
         !(is_within(argument.low, LARGEST_EXPONENT) && is_within(argument.high, LARGEST_EXPONENT))))
        return (Enclosure){0};
    /* Each of these rises with its argument. */
    MpfrFunction *function = op == OP_SQRT   ? mpfr_sqrt
                             : op == OP_EXP  ? mpfr_exp
                             : op == OP_LOG  ? mpfr_log
                             : op == OP_ATAN ? mpfr_atan
                                             : mpfr_tanh;
    return (Enclosure){rounded(arena, function, argument.low, bits, MPFR_RNDD),
                       rounded(arena, function, argument.high, bits, MPFR_RNDU)};
}

Enclosure enclosure_shortened(Arena *arena, Enclosure exact, long bits)
{
    return (Enclosure){rounded(arena, NULL, exact.low, bits, MPFR_RNDD),
                       rounded(arena, NULL, exact.high, bits, MPFR_RNDU)};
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
    return result;
}

/* For an operation that rises with both operands. */
static Enclosure ends(Arena *arena, Op op, Enclosure a, Enclosure b)
{
    const Rational low = apply(arena, op, a.low, b.low);
    return (Enclosure){low, a.low == a.high && b.low == b.high ? low : apply(arena, op, a.high, b.high)};
}

Enclosure enclosure_sum(Arena *arena, Enclosure a, Enclosure b)
{
    return ends(arena, OP_ADD, a, b);
}

Enclosure enclosure_product(Arena *arena, Enclosure a, Enclosure b)
{
    if (a.low != a.high)
        return b.low == b.high ? enclosure_product(arena, b, a) : corners(arena, OP_MULTIPLY, a, b);
    return ends(arena, OP_MULTIPLY, a, mpq_sgn(a.low) < 0 ? (Enclosure){b.high, b.low} : b);
}

static Enclosure of_operation(Arena *arena, Op op, Enclosure a, Enclosure b, long bits)
{
    switch (op) {
    case OP_NOT: return truth(arena, mpq_sgn(a.high) == 0, mpq_sgn(a.low) == 0);
    case OP_AND: return ends(arena, OP_MIN, a, b);
    case OP_OR: return ends(arena, OP_MAX, a, b);
    case OP_LT:
    case OP_LE: return corners(arena, op, a, b);
    case OP_EQ: return corners(arena, OP_MIN, corners(arena, OP_LE, a, b), corners(arena, OP_LE, b, a));
    case OP_ADD: return ends(arena, op, a, b);
    case OP_MULTIPLY: return enclosure_product(arena, a, b);
    case OP_DIVIDE:
    case OP_DIV: return mpq_sgn(b.low) * mpq_sgn(b.high) > 0 ? corners(arena, op, a, b) : (Enclosure){0};
    case OP_MOD:
        return mpq_equal(a.low, a.high) && mpq_equal(b.low, b.high) && mpq_sgn(b.low) != 0
                   ? corners(arena, op, a, b)
                   : (Enclosure){0};
    case OP_FLOOR:
    case OP_TO_REAL: return (Enclosure){apply(arena, op, a.low, NULL), apply(arena, op, a.high, NULL)};
    default: return enclose_function(arena, op, a, bits);
    }
}

void enclose_with_precision(Arena *arena, Map *memo, long bits)
{
    map_put_pair(arena, memo, NULL, 0, arena_copy(arena, &bits, sizeof bits));
}

static long precision_of(const Map *memo)
{
    const long *bits = map_get_pair(memo, NULL, 0);
    return bits ? *bits : PRECISION;
}

void enclose_as(Arena *arena, Map *memo, const Term *variable, Enclosure bounds)
{
    map_put_pair(arena, memo, variable, 0, arena_copy(arena, &bounds, sizeof bounds));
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
    const long bits = precision_of(memo);
    const Enclosure result = a.low && b.low ? of_operation(arena, term->op, a, b, bits) : (Enclosure){0};
    const bool is_long =
        result.low && rational_bits(result.low) + rational_bits(result.high) >= (size_t)(8 * bits);
    return is_long ? enclosure_shortened(arena, result, bits) : result;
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

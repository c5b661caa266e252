#include "lookahead/recovery.h"

#include <math.h>
#include <mpfr.h>

Terms recovery_variables(const Recovery *recovery)
{
    Arena *arena = recovery->store->arena;
    Terms all = {0};
    terms_append(arena, &all, recovery->states);
    terms_append(arena, &all, recovery->commands);
    EACH (i, recovery->disturbances)
        PUSH(arena, all, recovery->disturbances.at[i].variable);
    return all;
}

static double rounded(Rational value, mpfr_rnd_t direction)
{
    MPFR_DECL_INIT(number, DBL_MANT_DIG);
    mpfr_set_q(number, value, direction);
    return mpfr_get_d(number, direction);
}

cbsa_span span_of_rationals(Rational low, Rational high)
{
    return (cbsa_span){rounded(low, MPFR_RNDD), rounded(high, MPFR_RNDU)};
}

void add_conjuncts(Arena *arena, Terms *conjuncts, const Term *formula)
{
    for (size_t i = 0; formula->op == OP_AND && i < formula->count; i++)
        add_conjuncts(arena, conjuncts, formula->operands[i]);
    if (formula->op != OP_AND && !(formula->op == OP_CONSTANT && mpq_sgn(formula->value) != 0))
        PUSH(arena, *conjuncts, formula);
}

static bool narrow_by_literal(const Recovery *recovery, Normaliser *normaliser, const Term *literal,
                              bool outwards, cbsa_span *bounds)
{
    Arena *arena = recovery->store->arena;
    const Term *comparison = literal->op == OP_NOT ? literal->operands[0] : literal;
    if (!compares_reals(comparison) || comparison->op == OP_EQ)
        return false;
    const Linear sum = literal_constraint(normaliser, literal).sum;
    for (size_t i = 0; sum.summands.count == 1 && i < recovery->states.count; i++) {
        if (sum.summands.at[0].leaf != recovery->states.at[i])
            continue;
        const Rational factor = sum.summands.at[0].factor;
        const Rational end =
            op_evaluate(arena, OP_NEGATE, op_evaluate(arena, OP_DIVIDE, sum.constant, factor), NULL);
        const cbsa_span about = span_of_rationals(end, end);
        if (mpq_sgn(factor) > 0)
            bounds[i].high = fmin(bounds[i].high, outwards ? about.high : about.low);
        else
            bounds[i].low = fmax(bounds[i].low, outwards ? about.low : about.high);
        return true;
    }
    return false;
}

bool narrow_bounds(const Recovery *recovery, const Term *formula, bool outwards, cbsa_span *bounds)
{
    Normaliser normaliser = {.store = recovery->store};
    Terms literals = {0};
    add_conjuncts(recovery->store->arena, &literals,
                  without_extremes(&normaliser, &(Map){0}, normal(&normaliser, formula)));
    bool only_bounds = true;
    EACH (i, literals)
        only_bounds =
            narrow_by_literal(recovery, &normaliser, literals.at[i], outwards, bounds) && only_bounds;
    return only_bounds;
}

cbsa_span *assumed_bounds(Arena *arena, const Recovery *recovery)
{
    cbsa_span *bounds = NEW_ARRAY(arena, cbsa_span, recovery->states.count);
    EACH (i, recovery->states)
        bounds[i] = (cbsa_span){-INFINITY, INFINITY};
    narrow_bounds(recovery, recovery->assumed, true, bounds);
    return bounds;
}

/* FNV-1a, over the value's first bits and its exponent. */
static void stir(uint32_t *hash, Rational value)
{
    enum { KEPT_BITS = 40 };
    int exponent = 0;
    const double fraction = value ? frexp(rational_to_double(value), &exponent) : 2;
    const uint64_t bits = (uint64_t)llround(ldexp(fraction, KEPT_BITS)) * 4096 + (uint64_t)exponent;
    for (unsigned shift = 0; shift < 64; shift += 8)
        *hash = (*hash ^ (uint32_t)(bits >> shift & 0xFF)) * 16777619U;
}

/* Values, and not the form, so that a plant that is only written differently keeps it. */
int64_t plant_fingerprint(const Recovery *recovery)
{
    static const double scales[] = {0.0137, -0.317, 0.731, 17.9, -41.3};
    Arena *arena = recovery->store->arena;
    const Terms variables = recovery_variables(recovery);
    uint32_t hash = 2166136261U;
    for (size_t point = 0; point < COUNT_OF(scales); point++) {
        Map values = {0};
        EACH (i, variables) {
            const Rational value = rational_of_double(arena, scales[point] * (double)(i + 7) / 8);
            enclose_as(arena, &values, variables.at[i], (Enclosure){value, value});
        }
        EACH (i, recovery->rates)
            stir(&hash, enclose(arena, &values, recovery->rates.at[i]).high);
        EACH (i, recovery->tolerances)
            stir(&hash, enclose(arena, &values, recovery->tolerances.at[i]).high);
    }
    EACH (i, recovery->disturbances) {
        stir(&hash, recovery->disturbances.at[i].low);
        stir(&hash, recovery->disturbances.at[i].high);
    }
    stir(&hash, recovery->seconds);
    stir(&hash, rational_of(arena, (int64_t)recovery->periods));
    return hash;
}

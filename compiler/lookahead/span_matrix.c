#include "lookahead/span_matrix.h"

#include <math.h>

/* Below this a product may have underflowed. */
#define SMALLEST_PRODUCT 1e-280

static double below(double rounded)
{
    return rounded == INFINITY ? DBL_MAX : rounded - fabs(rounded) * (2 * DBL_EPSILON);
}

static double sum_below(double a, double b)
{
    return a == 0 ? b : b == 0 ? a : below(a + b);
}

static double product_below(double a, double b)
{
    if (a == 0 || b == 0)
        return 0;
    const double product = a * b;
    if (fabs(a) == 1 || fabs(b) == 1)
        return product;
    if (fabs(product) < SMALLEST_PRODUCT)
        return (a > 0) == (b > 0) ? 0 : -2 * SMALLEST_PRODUCT;
    return below(product);
}

static double least(double a, double b)
{
    return a < b ? a : b;
}

static double least_corner(double low, double high, cbsa_span b)
{
    return least(least(product_below(low, b.low), product_below(low, b.high)),
                 least(product_below(high, b.low), product_below(high, b.high)));
}

cbsa_span span_sum(cbsa_span a, cbsa_span b)
{
    return (cbsa_span){sum_below(a.low, b.low), -sum_below(-a.high, -b.high)};
}

cbsa_span span_product(cbsa_span a, cbsa_span b)
{
    return (cbsa_span){least_corner(a.low, a.high, b), -least_corner(-a.high, -a.low, b)};
}

cbsa_span span_hull(cbsa_span a, cbsa_span b)
{
    return (cbsa_span){fmin(a.low, b.low), fmax(a.high, b.high)};
}

cbsa_span span_meet(cbsa_span a, cbsa_span b)
{
    return (cbsa_span){fmax(a.low, b.low), fmin(a.high, b.high)};
}

cbsa_span span_either_sign(cbsa_span a)
{
    return span_hull(a, (cbsa_span){-a.high, -a.low});
}

cbsa_span *span_entry(SpanMatrix a, size_t row, size_t column)
{
    return &a.entries[row * a.size + column];
}

SpanMatrix spans_zero(Arena *arena, size_t size)
{
    return (SpanMatrix){size, NEW_ARRAY(arena, cbsa_span, size * size)};
}

SpanMatrix spans_identity(Arena *arena, size_t size)
{
    const SpanMatrix identity = spans_zero(arena, size);
    for (size_t i = 0; i < size; i++)
        *span_entry(identity, i, i) = (cbsa_span){1, 1};
    return identity;
}

SpanMatrix spans_product(Arena *arena, SpanMatrix a, SpanMatrix b)
{
    const SpanMatrix product = spans_zero(arena, a.size);
    for (size_t i = 0; i < a.size; i++) {
        for (size_t k = 0; k < a.size; k++) {
            const cbsa_span factor = *span_entry(a, i, k);
            for (size_t j = 0; (factor.low != 0 || factor.high != 0) && j < a.size; j++)
                *span_entry(product, i, j) =
                    span_sum(*span_entry(product, i, j), span_product(factor, *span_entry(b, k, j)));
        }
    }
    return product;
}

static SpanMatrix entrywise(Arena *arena, cbsa_span (*combine)(cbsa_span, cbsa_span), SpanMatrix a,
                            SpanMatrix b)
{
    const SpanMatrix result = spans_zero(arena, a.size);
    for (size_t i = 0; i < a.size * a.size; i++)
        result.entries[i] = combine(a.entries[i], b.entries[i]);
    return result;
}

SpanMatrix spans_hull(Arena *arena, SpanMatrix a, SpanMatrix b)
{
    return entrywise(arena, span_hull, a, b);
}

static SpanMatrix spans_meet(Arena *arena, SpanMatrix a, SpanMatrix b)
{
    return entrywise(arena, span_meet, a, b);
}

/* From the first power to the `count`-th. One factor at a time adds up what comes from outside with no loss,
   and halving keeps the rest narrow. */
static const SpanMatrix *first_powers(Arena *arena, SpanMatrix step, size_t count)
{
    SpanMatrix *powers = NEW_ARRAY(arena, SpanMatrix, count + 1);
    powers[1] = step;
    for (size_t i = 2; i <= count; i++) {
        powers[i] = spans_product(arena, powers[i - 1], step);
        if (i > 2)
            powers[i] = spans_meet(arena, powers[i], spans_product(arena, powers[i / 2], powers[i - i / 2]));
    }
    return powers;
}

/* A longer product may be cut either way. One way bounds what settles, and the other what adds up. */
static SpanMatrix either_product(Arena *arena, SpanMatrix a, SpanMatrix b)
{
    return spans_meet(arena, spans_product(arena, a, b), spans_product(arena, b, a));
}

static Powers powers_doubled(Arena *arena, Powers powers, unsigned doublings)
{
    for (unsigned i = 0; i < doublings; i++)
        powers = (Powers){spans_product(arena, powers.last, powers.last),
                          spans_hull(arena, powers.all, either_product(arena, powers.all, powers.last))};
    return powers;
}

/* Whether `era` adds next to nothing to `last`, beside the sizes in `all`. */
static bool is_much_like(SpanMatrix era, SpanMatrix last, SpanMatrix all)
{
    for (size_t i = 0; i < era.size * era.size; i++) {
        const double slack = 0.02 * span_either_sign(all.entries[i]).high;
        if (era.entries[i].low < last.entries[i].low - slack ||
            era.entries[i].high > last.entries[i].high + slack)
            return false;
    }
    return true;
}

/* An era is at most a third as long as the time before it, or else one of the `unit`s. */
static Powers add_eras(Arena *arena, Eras *eras, Powers unit, size_t count)
{
    const SpanMatrix *steps = first_powers(arena, unit.last, count);
    SpanMatrix all = unit.all;
    for (size_t start = 1, end = 2; start < count; start = end, end += end < 6 ? 1 : end / 3) {
        SpanMatrix era = steps[start];
        for (size_t i = start + 1; i < end && i < count; i++)
            era = spans_hull(arena, era, steps[i]);
        PUSH(arena, *eras, either_product(arena, unit.all, era));
        all = spans_hull(arena, all, LAST(*eras));
    }
    return (Powers){steps[count], all};
}

Eras eras_of(Arena *arena, SpanMatrix step)
{
    enum { FIRST_BITS = 7, SECOND_BITS = 5, RUN_BITS = 62 };
    Eras eras = {0};
    Powers powers = {step, spans_identity(arena, step.size)};
    PUSH(arena, eras, powers.all);
    powers = add_eras(arena, &eras, powers, 1U << FIRST_BITS);
    powers = add_eras(arena, &eras, powers, 1U << SECOND_BITS);
    const SpanMatrix all = powers_doubled(arena, powers, RUN_BITS - FIRST_BITS - SECOND_BITS).all;
    const SpanMatrix end = either_product(arena, all, powers.last);
    SpanMatrix last = end;
    while (eras.count > 0 && is_much_like(LAST(eras), end, all))
        last = spans_hull(arena, last, eras.at[--eras.count]);
    PUSH(arena, eras, last);
    return eras;
}

/* 1 + `time` `a` `b` */
static SpanMatrix picard_step(Arena *arena, cbsa_span time, SpanMatrix a, SpanMatrix b)
{
    const SpanMatrix result = spans_product(arena, a, b);
    for (size_t i = 0; i < result.size * result.size; i++) {
        const double one = i / result.size == i % result.size;
        result.entries[i] = span_sum((cbsa_span){one, one}, span_product(time, result.entries[i]));
    }
    return result;
}

/* A set that Picard's step maps into itself holds the solution. A last step of the backward equation then
   keeps the sign of a push that is never negative. */
static bool enclose_short_time(Arena *arena, SpanMatrix rates, cbsa_span time, Powers *powers)
{
    const cbsa_span until = {0, time.high};
    const SpanMatrix all = spans_identity(arena, rates.size);
    for (size_t round = 0; round < 2 * rates.size + 8; round++) {
        const SpanMatrix next = picard_step(arena, until, rates, all);
        bool is_inside = true;
        for (size_t i = 0; i < rates.size * rates.size; i++) {
            const double one = i / rates.size == i % rates.size;
            cbsa_span *entry = &all.entries[i];
            if (!isfinite(next.entries[i].low) || !isfinite(next.entries[i].high))
                return false;
            is_inside = is_inside && next.entries[i].low >= entry->low && next.entries[i].high <= entry->high;
            entry->low = next.entries[i].low < entry->low ? 2 * next.entries[i].low - one : entry->low;
            entry->high = next.entries[i].high > entry->high ? 2 * next.entries[i].high - one : entry->high;
        }
        if (is_inside) {
            *powers = (Powers){picard_step(arena, time, next, rates), picard_step(arena, until, next, rates)};
            return true;
        }
    }
    return false;
}

bool spans_exponential(Arena *arena, SpanMatrix rates, cbsa_span seconds, Powers *powers)
{
    enum { LEAST_HALVINGS = 22, MOST_HALVINGS = 38 };
    double fastest = 0;
    for (size_t i = 0; i < rates.size; i++)
        for (size_t j = 0; j <= i; j++)
            fastest = fmax(fastest, sqrt(span_either_sign(*span_entry(rates, i, j)).high *
                                         span_either_sign(*span_entry(rates, j, i)).high));
    unsigned halvings = LEAST_HALVINGS;
    while (halvings < MOST_HALVINGS && ldexp(fastest * seconds.high, LEAST_HALVINGS - (int)halvings) > 1)
        halvings++;
    const double share = ldexp(1, -(int)halvings);
    if (!enclose_short_time(arena, rates, span_product(seconds, (cbsa_span){share, share}), powers))
        return false;
    *powers = powers_doubled(arena, *powers, halvings);
    return true;
}

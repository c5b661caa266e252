/* Arithmetic on the bounds of ints, and between ints and reals. */
#include "ranks.h"
#include "saturating.h"

#include <cbsa/arithmetic.h>

#define LARGEST_EXACT_WHOLE (INT64_C(1) << 53U)

static void point(cbsa_bounds *result, int64_t value, const cbsa_cause *fault)
{
    cbsa_of_int(result, value)->flags |= (*fault != CBSA_CAUSE_NONE) ? CBSA_BOUNDS_FAULT : 0U;
}

static void whole_sum(cbsa_bounds *result, int64_t a, int64_t b)
{
    cbsa_cause fault = CBSA_CAUSE_NONE;
    point(result, cbsa_saturating_add(a, b, &fault), &fault);
}

static void whole_difference(cbsa_bounds *result, int64_t a, int64_t b)
{
    cbsa_cause fault = CBSA_CAUSE_NONE;
    point(result, cbsa_saturating_subtract(a, b, &fault), &fault);
}

static void whole_product(cbsa_bounds *result, int64_t a, int64_t b)
{
    cbsa_cause fault = CBSA_CAUSE_NONE;
    point(result, cbsa_saturating_multiply(a, b, &fault), &fault);
}

static void whole_quotient(cbsa_bounds *result, int64_t a, int64_t b)
{
    cbsa_cause fault = CBSA_CAUSE_NONE;
    point(result, cbsa_saturating_div(a, b, &fault), &fault);
}

static void rest(cbsa_bounds *result, int64_t a, int64_t b)
{
    cbsa_cause fault = CBSA_CAUSE_NONE;
    point(result, cbsa_saturating_mod(a, b, &fault), &fault);
}

static void whole_part(cbsa_bounds *result, int64_t rank, int64_t same)
{
    cbsa_cause fault = CBSA_CAUSE_NONE;
    (void)same;
    point(result, cbsa_saturating_floor(cbsa_ranked(rank), &fault), &fault);
}

static void as_real(cbsa_bounds *result, int64_t a, int64_t same)
{
    (void)same;
    cbsa_bounds_around(result, (double)a, (a >= -LARGEST_EXACT_WHOLE) && (a <= LARGEST_EXACT_WHOLE));
}

cbsa_bounds *cbsa_bounds_add_int(cbsa_bounds *a, const cbsa_bounds *b)
{
    return cbsa_bounds_corners(a, b, whole_sum);
}

cbsa_bounds *cbsa_bounds_subtract_int(cbsa_bounds *a, const cbsa_bounds *b)
{
    return cbsa_bounds_corners(a, b, whole_difference);
}

cbsa_bounds *cbsa_bounds_multiply_int(cbsa_bounds *a, const cbsa_bounds *b)
{
    return cbsa_bounds_corners(a, b, whole_product);
}

static bool may_be_zero_or_not(const cbsa_bounds *b)
{
    return (b->low <= 0) && (b->high >= 0) && (b->low != b->high);
}

cbsa_bounds *cbsa_bounds_div(cbsa_bounds *a, const cbsa_bounds *b)
{
    const unsigned flags = a->flags | b->flags;
    if (may_be_zero_or_not(b)) {
        cbsa_any_int(a)->flags = flags | CBSA_BOUNDS_FAULT;
    } else {
        (void)cbsa_bounds_corners(a, b, whole_quotient);
    }
    return a;
}

/* A remainder is monotonic only while the quotient stays the same. */
cbsa_bounds *cbsa_bounds_mod(cbsa_bounds *a, const cbsa_bounds *b)
{
    cbsa_bounds times = *a;
    (void)cbsa_bounds_div(&times, b);
    if ((b->low == b->high) && (times.low == times.high)) {
        (void)cbsa_bounds_corners(a, b, rest);
    } else {
        a->low = 0;
        a->high = cbsa_max(cbsa_max(b->high, 1) - 1, -1 - cbsa_min(b->low, -1));
        a->flags |= b->flags | (may_be_zero_or_not(b) ? CBSA_BOUNDS_FAULT : 0U);
    }
    return a;
}

cbsa_bounds *cbsa_bounds_real(cbsa_bounds *a)
{
    return cbsa_bounds_corners(a, a, as_real);
}

cbsa_bounds *cbsa_bounds_floor(cbsa_bounds *a)
{
    cbsa_bounds_corners(a, a, whole_part)->flags &= CBSA_BOUNDS_FLAWS;
    return a;
}

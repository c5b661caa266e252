/* Arithmetic on the bounds of reals. A result that is seen to be exact is left as it is, so whole and dyadic
   values raise no doubt; any other is widened by one double each way. The rounding mode is never touched. */
#include "ranks.h"

#include <cbsa/arithmetic.h>

#define FRACTION ((UINT64_C(1) << 52U) - 1U)
#define SECOND_HALF_OF_FRACTION ((UINT64_C(1) << 27U) - 1U)

void cbsa_bounds_around(cbsa_bounds *result, double rounded, bool exact)
{
    const int64_t rank = cbsa_rank_of(rounded);
    if ((rank >= -CBSA_INFINITE_RANK) && (rank <= CBSA_INFINITE_RANK)) {
        cbsa_of_int(result, rank)->flags |=
            CBSA_BOUNDS_REAL | CBSA_BOUNDS_COMPUTED | (exact ? 0U : CBSA_BOUNDS_LITERAL);
        cbsa_bounds_widen(result);
    } else {
        (void)cbsa_any_real(result);
    }
    if ((result->low == -CBSA_INFINITE_RANK) || (result->high == CBSA_INFINITE_RANK)) {
        result->flags |= CBSA_BOUNDS_FAULT;
    }
}

/* Two significands of 26 bits have an exact product, as has a power of two with any. Negating a rank keeps
   its trailing zeros. */
bool cbsa_product_is_exact(int64_t a, int64_t b, double product)
{
    const int64_t size = cbsa_rank_of(cbsa_fabs(product));
    const bool fits = ((((uint64_t)a | (uint64_t)b) & SECOND_HALF_OF_FRACTION) == 0U) ||
                      (((uint64_t)a & FRACTION) == 0U) || (((uint64_t)b & FRACTION) == 0U);
    return (a == 0) || (b == 0) || (fits && (size > ((int64_t)FRACTION + 1)) && (size < CBSA_INFINITE_RANK));
}

/* Taking the larger operand back off a sum never rounds (Dekker), so it shows whether the sum did. */
static void sum_of(cbsa_bounds *result, double x, double y)
{
    const double total = x + y;
    cbsa_bounds_around(result, total, ((total - x) == y) && ((total - y) == x));
}

static void sum(cbsa_bounds *result, int64_t a, int64_t b)
{
    sum_of(result, cbsa_ranked(a), cbsa_ranked(b));
}

static void difference(cbsa_bounds *result, int64_t a, int64_t b)
{
    sum_of(result, cbsa_ranked(a), -cbsa_ranked(b));
}

static void product(cbsa_bounds *result, int64_t a, int64_t b)
{
    const double value = cbsa_ranked(a) * cbsa_ranked(b);
    cbsa_bounds_around(result, value, cbsa_product_is_exact(a, b, value));
}

static void quotient(cbsa_bounds *result, int64_t a, int64_t b)
{
    const double value = cbsa_ranked(a) / cbsa_ranked(b);
    const double back = value * cbsa_ranked(b);
    cbsa_bounds_around(result, value,
                       (back == cbsa_ranked(a)) && cbsa_product_is_exact(cbsa_rank_of(value), b, back));
}

cbsa_bounds *cbsa_bounds_add(cbsa_bounds *a, const cbsa_bounds *b)
{
    return cbsa_bounds_corners(a, b, sum);
}

cbsa_bounds *cbsa_bounds_subtract(cbsa_bounds *a, const cbsa_bounds *b)
{
    return cbsa_bounds_corners(a, b, difference);
}

cbsa_bounds *cbsa_bounds_multiply(cbsa_bounds *a, const cbsa_bounds *b)
{
    return cbsa_bounds_corners(a, b, product);
}

cbsa_bounds *cbsa_bounds_divide(cbsa_bounds *a, const cbsa_bounds *b)
{
    cbsa_bounds divisor = *b;
    cbsa_bounds_widen(&divisor);
    if ((divisor.low > 0) || (divisor.high < 0)) {
        (void)cbsa_bounds_corners(a, &divisor, quotient);
    } else {
        const unsigned flaws = (a->flags | b->flags | CBSA_BOUNDS_FAULT) & CBSA_BOUNDS_FLAWS;
        ((divisor.low == divisor.high) ? cbsa_of_real(a, 0.0) : cbsa_any_real(a))->flags |= flaws;
    }
    return a;
}

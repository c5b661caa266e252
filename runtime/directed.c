#include "directed.h"

#include <cbsa/arithmetic.h>

#define FRACTION_BITS 52U
#define INFINITY_BITS INT64_C(0x7FF0000000000000)

double cbsa_infinity(void)
{
    cbsa_bound bits;
    bits.whole = INFINITY_BITS;
    return bits.real;
}

double cbsa_next_up(double x)
{
    cbsa_bound bits;
    bits.real = x;
    if (x == 0.0) {
        bits.whole = 1;
    } else if (x <= DBL_MAX) {
        bits.whole += (x > 0.0) ? 1 : -1;
    }
    return bits.real;
}

double cbsa_next_down(double x)
{
    return -cbsa_next_up(-x);
}

/* The significand with its trailing zeros removed. A subnormal's is overstated, which is safe. */
static uint64_t odd_part(double x)
{
    cbsa_bound bits;
    bits.real = x;
    const uint64_t leading = UINT64_C(1) << FRACTION_BITS;
    uint64_t significand = ((uint64_t)bits.whole & (leading - 1U)) | leading;
    for (unsigned shift = 32U; shift > 0U; shift /= 2U) {
        if ((significand & ((UINT64_C(1) << shift) - 1U)) == 0U) {
            significand >>= shift;
        }
    }
    return significand;
}

bool cbsa_product_is_exact(double x, double y)
{
    const double size = cbsa_fabs(x * y);
    const double significand = (double)odd_part(x) * (double)odd_part(y);
    return (size > DBL_MIN) && (size <= DBL_MAX) && (significand < (double)(UINT64_C(2) << FRACTION_BITS));
}

double cbsa_sum_down(double x, double y)
{
    /* Taking the larger operand back off the sum is exact (Dekker), and shows which way the sum was rounded.
     */
    const double sum = x + y;
    const bool x_is_larger = cbsa_fabs(x) >= cbsa_fabs(y);
    const bool not_above = cbsa_finite(sum) && (x_is_larger ? ((sum - x) <= y) : ((sum - y) <= x));
    return not_above ? sum : cbsa_next_down(sum);
}

double cbsa_product_down(double x, double y)
{
    if ((x == 0.0) || (y == 0.0)) {
        return 0.0;
    }
    return cbsa_product_is_exact(x, y) ? (x * y) : cbsa_next_down(x * y);
}

double cbsa_quotient_down(double x, double y)
{
    const double quotient = x / y;
    const bool exact = (x == 0.0) || (cbsa_product_is_exact(quotient, y) && ((quotient * y) == x));
    return exact ? quotient : cbsa_next_down(quotient);
}

cbsa_bounds cbsa_bounds_widened(cbsa_bounds a)
{
    cbsa_bounds wide = a;
    if ((a.flags & CBSA_BOUNDS_LITERAL) != 0U) {
        wide.low.real = cbsa_next_down(a.low.real);
        wide.high.real = cbsa_next_up(a.high.real);
        wide.flags &= ~CBSA_BOUNDS_LITERAL;
    }
    return wide;
}

cbsa_bounds cbsa_bounds_computed(double low, double high, unsigned flags)
{
    cbsa_bounds result;
    result.low.real = low;
    result.high.real = high;
    result.flags = (flags & CBSA_BOUNDS_FLAWS) | CBSA_BOUNDS_REAL | CBSA_BOUNDS_COMPUTED;
    if (!cbsa_finite(low) || !cbsa_finite(high)) {
        result.flags |= CBSA_BOUNDS_FAULT;
    }
    return result;
}

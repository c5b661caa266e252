#include "saturating.h"

#define TWO_TO_THE_63 9223372036854775808.0

static int64_t saturated(bool negative, cbsa_cause *fault)
{
    *fault = CBSA_CAUSE_OVERFLOW;
    return negative ? INT64_MIN : INT64_MAX;
}

static uint64_t magnitude(int64_t a)
{
    return (a < 0) ? (0U - (uint64_t)a) : (uint64_t)a;
}

/* Sums and products are made in unsigned arithmetic, which is defined for all operands. So an analyser need
   not follow why a result fits. */
static int64_t as_signed(uint64_t bits)
{
    const uint64_t flipped = ~bits;
    return (bits <= (uint64_t)INT64_MAX) ? (int64_t)bits : (-1 - (int64_t)flipped);
}

static int64_t with_sign(bool negative, uint64_t size, cbsa_cause *fault)
{
    const bool fits = size <= magnitude(negative ? INT64_MIN : INT64_MAX);
    return fits ? as_signed(negative ? (0U - size) : size) : saturated(negative, fault);
}

int64_t cbsa_saturating_add(int64_t a, int64_t b, cbsa_cause *fault)
{
    const bool fits = (b < 0) ? (a >= (INT64_MIN - b)) : (a <= (INT64_MAX - b));
    return fits ? as_signed((uint64_t)a + (uint64_t)b) : saturated(b < 0, fault);
}

int64_t cbsa_saturating_subtract(int64_t a, int64_t b, cbsa_cause *fault)
{
    const bool fits = (b < 0) ? (a <= (INT64_MAX + b)) : (a >= (INT64_MIN + b));
    return fits ? as_signed((uint64_t)a - (uint64_t)b) : saturated(b > 0, fault);
}

int64_t cbsa_saturating_multiply(int64_t a, int64_t b, cbsa_cause *fault)
{
    const uint64_t x = magnitude(a);
    const uint64_t y = magnitude(b);
    /* Division is slow on small processors, and two factors below 2^32 need none. */
    const bool wraps = (((x | y) >> 32U) != 0U) && (y > 0U) && (x > (UINT64_MAX / y));
    return with_sign((a < 0) != (b < 0), wraps ? UINT64_MAX : (x * y), fault);
}

int64_t cbsa_saturating_div(int64_t a, int64_t b, cbsa_cause *fault)
{
    const uint64_t divisor = magnitude(b);
    uint64_t size = 0U;
    if (divisor > 0U) {
        size = magnitude(a) / divisor;
        size += ((a < 0) && ((magnitude(a) % divisor) != 0U)) ? 1U : 0U;
    } else {
        *fault = CBSA_CAUSE_ZERO_DIVISOR;
    }
    return with_sign((a < 0) != (b < 0), size, fault);
}

int64_t cbsa_saturating_mod(int64_t a, int64_t b, cbsa_cause *fault)
{
    const uint64_t divisor = magnitude(b);
    uint64_t remainder = 0U;
    if (divisor > 0U) {
        remainder = magnitude(a) % divisor;
        remainder = ((a < 0) && (remainder != 0U)) ? (divisor - remainder) : remainder;
    } else {
        *fault = CBSA_CAUSE_ZERO_DIVISOR;
    }
    return as_signed(remainder);
}

int64_t cbsa_saturating_floor(double x, cbsa_cause *fault)
{
    int64_t whole = 0;
    if (x != x) { // NOLINT(misc-redundant-expression): only a NaN differs from itself
        *fault = CBSA_CAUSE_NOT_FINITE;
    } else if ((x >= -TWO_TO_THE_63) && (x < TWO_TO_THE_63)) {
        whole = (int64_t)x;
        whole = cbsa_saturating_subtract(whole, ((double)whole > x) ? 1 : 0, fault);
    } else {
        whole = saturated(x < 0.0, fault);
    }
    return whole;
}

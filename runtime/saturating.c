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

int64_t cbsa_saturating_add(int64_t a, int64_t b, cbsa_cause *fault)
{
    const bool fits = (b < 0) ? (a >= (INT64_MIN - b)) : (a <= (INT64_MAX - b));
    return fits ? (a + b) : saturated(b < 0, fault);
}

int64_t cbsa_saturating_subtract(int64_t a, int64_t b, cbsa_cause *fault)
{
    const bool fits = (b < 0) ? (a <= (INT64_MAX + b)) : (a >= (INT64_MIN + b));
    return fits ? (a - b) : saturated(b > 0, fault);
}

int64_t cbsa_saturating_multiply(int64_t a, int64_t b, cbsa_cause *fault)
{
    const bool negative = (a < 0) != (b < 0);
    const uint64_t limit = magnitude(negative ? INT64_MIN : INT64_MAX);
    /* Division is slow on small processors, and two factors below 2^31 need none. */
    const bool small = ((magnitude(a) | magnitude(b)) >> 31U) == 0U;
    const bool fits = small || (b == 0) || (magnitude(a) <= (limit / magnitude(b)));
    return fits ? (a * b) : saturated(negative, fault);
}

int64_t cbsa_saturating_div(int64_t a, int64_t b, cbsa_cause *fault)
{
    int64_t quotient = 0;
    if (b == 0) {
        *fault = CBSA_CAUSE_ZERO_DIVISOR;
    } else if (b == -1) {
        quotient = cbsa_saturating_subtract(0, a, fault);
    } else {
        quotient = a / b;
        if ((a % b) < 0) {
            quotient += (b > 0) ? -1 : 1;
        }
    }
    return quotient;
}

int64_t cbsa_saturating_mod(int64_t a, int64_t b, cbsa_cause *fault)
{
    if (b == 0) {
        *fault = CBSA_CAUSE_ZERO_DIVISOR;
    }
    int64_t remainder = ((b == 0) || (b == -1)) ? 0 : (a % b);
    if (remainder < 0) {
        remainder = (b > 0) ? (remainder + b) : (remainder - b);
    }
    return remainder;
}

int64_t cbsa_saturating_floor(double x, cbsa_cause *fault)
{
    int64_t whole = 0;
    if ((x >= -TWO_TO_THE_63) && (x < TWO_TO_THE_63)) {
        whole = (int64_t)x;
        whole -= ((double)whole > x) ? 1 : 0;
    } else if ((x < 0.0) || (x > 0.0)) {
        whole = saturated(x < 0.0, fault);
    } else {
        *fault = CBSA_CAUSE_NOT_FINITE;
    }
    return whole;
}

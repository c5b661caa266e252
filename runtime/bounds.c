/* Making bounds, and arithmetic on them. */
#include <cbsa/arithmetic.h>

#include "directed.h"
#include "saturating.h"

#define LARGEST_EXACT_WHOLE (INT64_C(1) << 53)

typedef double (*real_operation)(double x, double y);
typedef int64_t (*whole_operation)(int64_t a, int64_t b, cbsa_cause *fault);

static bool is_real(cbsa_bounds a)
{
    return (a.flags & CBSA_BOUNDS_REAL) != 0U;
}

static cbsa_bounds wholes(int64_t low, int64_t high, unsigned flags, cbsa_cause fault)
{
    cbsa_bounds result;
    result.low.whole = low;
    result.high.whole = high;
    result.flags = (flags & CBSA_BOUNDS_FLAWS) | ((fault != CBSA_CAUSE_NONE) ? CBSA_BOUNDS_FAULT : 0U);
    return result;
}

static cbsa_bounds reals(double low, double high, unsigned flags)
{
    cbsa_bounds result;
    result.low.real = low;
    result.high.real = high;
    result.flags = flags | CBSA_BOUNDS_REAL;
    return result;
}

cbsa_bounds cbsa_of_int(int64_t value)
{
    return wholes(value, value, 0U, CBSA_CAUSE_NONE);
}

cbsa_bounds cbsa_of_real(double value)
{
    return cbsa_finite(value) ? reals(value, value, 0U)
                              : reals(-cbsa_infinity(), cbsa_infinity(), CBSA_BOUNDS_NOT_FINITE);
}

cbsa_bounds cbsa_of_literal(double nearest)
{
    return reals(nearest, nearest, CBSA_BOUNDS_LITERAL);
}

cbsa_bounds cbsa_of_rounded(double nearest)
{
    return cbsa_bounds_computed(cbsa_next_down(nearest), cbsa_next_up(nearest), 0U);
}

cbsa_bounds cbsa_any_int(void)
{
    return wholes(INT64_MIN, INT64_MAX, 0U, CBSA_CAUSE_NONE);
}

cbsa_bounds cbsa_any_real(void)
{
    return reals(-cbsa_infinity(), cbsa_infinity(), CBSA_BOUNDS_COMPUTED);
}

/* For an operation that is monotonic in each operand, the extremes lie at the corners. */
static cbsa_bounds whole_corners(whole_operation operation, cbsa_bounds a, cbsa_bounds b)
{
    cbsa_cause fault = CBSA_CAUSE_NONE;
    int64_t low = INT64_MAX;
    int64_t high = INT64_MIN;
    for (unsigned corner = 0U; corner < 4U; corner++) {
        const int64_t value = operation(((corner & 1U) != 0U) ? a.high.whole : a.low.whole,
                                        ((corner & 2U) != 0U) ? b.high.whole : b.low.whole, &fault);
        low = cbsa_min(low, value);
        high = cbsa_max(high, value);
    }
    return wholes(low, high, a.flags | b.flags, fault);
}

static cbsa_bounds real_corners(real_operation down, cbsa_bounds a, cbsa_bounds b)
{
    double low = cbsa_infinity();
    double high = -low;
    for (unsigned corner = 0U; corner < 4U; corner++) {
        const double x = ((corner & 1U) != 0U) ? a.high.real : a.low.real;
        const double y = ((corner & 2U) != 0U) ? b.high.real : b.low.real;
        low = cbsa_fmin(low, down(x, y));
        high = cbsa_fmax(high, -down(-x, y));
    }
    return cbsa_bounds_computed(low, high, a.flags | b.flags);
}

cbsa_bounds cbsa_bounds_add(cbsa_bounds a, cbsa_bounds b)
{
    if (!is_real(a)) {
        return whole_corners(cbsa_saturating_add, a, b);
    }
    const cbsa_bounds x = cbsa_bounds_widened(a);
    const cbsa_bounds y = cbsa_bounds_widened(b);
    return cbsa_bounds_computed(cbsa_sum_down(x.low.real, y.low.real),
                                -cbsa_sum_down(-x.high.real, -y.high.real), a.flags | b.flags);
}

cbsa_bounds cbsa_bounds_negate(cbsa_bounds a)
{
    return is_real(a) ? reals(-a.high.real, -a.low.real, a.flags)
                      : whole_corners(cbsa_saturating_subtract, cbsa_of_int(0), a);
}

cbsa_bounds cbsa_bounds_subtract(cbsa_bounds a, cbsa_bounds b)
{
    return is_real(a) ? cbsa_bounds_add(a, cbsa_bounds_negate(b))
                      : whole_corners(cbsa_saturating_subtract, a, b);
}

cbsa_bounds cbsa_bounds_multiply(cbsa_bounds a, cbsa_bounds b)
{
    return is_real(a) ? real_corners(cbsa_product_down, cbsa_bounds_widened(a), cbsa_bounds_widened(b))
                      : whole_corners(cbsa_saturating_multiply, a, b);
}

cbsa_bounds cbsa_bounds_divide(cbsa_bounds a, cbsa_bounds b)
{
    const cbsa_bounds y = cbsa_bounds_widened(b);
    const unsigned flags = a.flags | b.flags | CBSA_BOUNDS_FAULT;
    if ((y.low.real == 0.0) && (y.high.real == 0.0)) {
        return cbsa_bounds_computed(0.0, 0.0, flags);
    }
    const bool may_be_zero = (y.low.real <= 0.0) && (y.high.real >= 0.0);
    if (may_be_zero || !cbsa_finite(y.low.real) || !cbsa_finite(y.high.real)) {
        return cbsa_bounds_computed(-cbsa_infinity(), cbsa_infinity(), flags);
    }
    return real_corners(cbsa_quotient_down, cbsa_bounds_widened(a), y);
}

static bool may_be_zero_or_not(cbsa_bounds b)
{
    return (b.low.whole <= 0) && (b.high.whole >= 0) && (b.low.whole != b.high.whole);
}

cbsa_bounds cbsa_bounds_div(cbsa_bounds a, cbsa_bounds b)
{
    return may_be_zero_or_not(b) ? wholes(INT64_MIN, INT64_MAX, a.flags | b.flags, CBSA_CAUSE_ZERO_DIVISOR)
                                 : whole_corners(cbsa_saturating_div, a, b);
}

cbsa_bounds cbsa_bounds_mod(cbsa_bounds a, cbsa_bounds b)
{
    const cbsa_bounds quotient = cbsa_bounds_div(a, b);
    if ((b.low.whole == b.high.whole) && (quotient.low.whole == quotient.high.whole)) {
        return whole_corners(cbsa_saturating_mod, a, b);
    }
    const int64_t largest =
        cbsa_max((b.high.whole > 0) ? (b.high.whole - 1) : 0, -1 - cbsa_min(b.low.whole, -1));
    return wholes(0, largest, a.flags | b.flags,
                  may_be_zero_or_not(b) ? CBSA_CAUSE_ZERO_DIVISOR : CBSA_CAUSE_NONE);
}

cbsa_bounds cbsa_bounds_min(cbsa_bounds a, cbsa_bounds b)
{
    const unsigned flags = a.flags | b.flags;
    return is_real(a) ? reals(cbsa_fmin(a.low.real, b.low.real), cbsa_fmin(a.high.real, b.high.real), flags)
                      : wholes(cbsa_min(a.low.whole, b.low.whole), cbsa_min(a.high.whole, b.high.whole),
                               flags, CBSA_CAUSE_NONE);
}

cbsa_bounds cbsa_bounds_max(cbsa_bounds a, cbsa_bounds b)
{
    const unsigned flags = a.flags | b.flags;
    return is_real(a) ? reals(cbsa_fmax(a.low.real, b.low.real), cbsa_fmax(a.high.real, b.high.real), flags)
                      : wholes(cbsa_max(a.low.whole, b.low.whole), cbsa_max(a.high.whole, b.high.whole),
                               flags, CBSA_CAUSE_NONE);
}

cbsa_bounds cbsa_bounds_abs(cbsa_bounds a)
{
    const cbsa_bounds zero = is_real(a) ? cbsa_of_real(0.0) : cbsa_of_int(0);
    return cbsa_bounds_max(cbsa_bounds_max(a, cbsa_bounds_negate(a)), zero);
}

static double whole_down(int64_t a)
{
    const bool exact = (a >= -LARGEST_EXACT_WHOLE) && (a <= LARGEST_EXACT_WHOLE);
    return exact ? (double)a : cbsa_next_down((double)a);
}

cbsa_bounds cbsa_bounds_real(cbsa_bounds a)
{
    return cbsa_bounds_computed(whole_down(a.low.whole), -whole_down(-cbsa_max(a.high.whole, -INT64_MAX)),
                                a.flags);
}

cbsa_bounds cbsa_bounds_floor(cbsa_bounds a)
{
    const cbsa_bounds x = cbsa_bounds_widened(a);
    cbsa_cause fault = CBSA_CAUSE_NONE;
    const int64_t low = cbsa_saturating_floor(x.low.real, &fault);
    const int64_t high = cbsa_saturating_floor(x.high.real, &fault);
    return wholes(low, high, a.flags, fault);
}

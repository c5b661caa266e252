#include "logic/interval.h"

#include <float.h>
#include <math.h>
#include <mpfr.h>

Interval interval_anything(void)
{
    return (Interval){-INFINITY, INFINITY};
}

bool interval_is_bounded(Interval a)
{
    return isfinite(a.low) && isfinite(a.high);
}

/* Each end is the nearest double to the true one. This moves it by more than a unit in the last place. */
static Interval widened(double low, double high)
{
    const Interval wider = {low - (fabs(low) * (2 * DBL_EPSILON) + DBL_MIN),
                            high + (fabs(high) * (2 * DBL_EPSILON) + DBL_MIN)};
    return interval_is_bounded(wider) ? wider : interval_anything();
}

Interval interval_point(double value)
{
    return isfinite(value) ? (Interval){value, value} : interval_anything();
}

Interval interval_of(Rational value)
{
    const double nearest = rational_to_double(value);
    return rational_is_double(value) ? interval_point(nearest) : widened(nearest, nearest);
}

double interval_middle(Interval a)
{
    return a.low / 2 + a.high / 2;
}

double interval_size(Interval a)
{
    return fmax(fabs(a.low), fabs(a.high));
}

Interval interval_add(Interval a, Interval b)
{
    return widened(a.low + b.low, a.high + b.high);
}

Interval interval_subtract(Interval a, Interval b)
{
    return widened(a.low - b.high, a.high - b.low);
}

static double least(double a, double b)
{
    return a < b ? a : b;
}

static double most(double a, double b)
{
    return a < b ? b : a;
}

Interval interval_multiply(Interval a, Interval b)
{
    if (!interval_is_bounded(a) || !interval_is_bounded(b))
        return interval_anything();
    const double corners[] = {a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high};
    return widened(least(least(corners[0], corners[1]), least(corners[2], corners[3])),
                   most(most(corners[0], corners[1]), most(corners[2], corners[3])));
}

Interval interval_square(Interval a)
{
    const Interval product = interval_multiply(a, a);
    return interval_is_bounded(product) ? (Interval){most(product.low, 0), product.high} : product;
}

Interval interval_reciprocal(Interval a)
{
    return a.low > 0 || a.high < 0 ? widened(1 / a.high, 1 / a.low) : interval_anything();
}

Interval interval_meet(Interval a, Interval b)
{
    return (Interval){most(a.low, b.low), least(a.high, b.high)};
}

static double rounded(Op op, double argument, mpfr_rnd_t direction)
{
    MPFR_DECL_INIT(number, DBL_MANT_DIG);
    mpfr_set_d(number, argument, direction);
    switch (op) {
    case OP_SIN: mpfr_sin(number, number, direction); break;
    case OP_COS: mpfr_cos(number, number, direction); break;
    case OP_EXP: mpfr_exp(number, number, direction); break;
    case OP_LOG: mpfr_log(number, number, direction); break;
    case OP_ATAN: mpfr_atan(number, number, direction); break;
    default: mpfr_tanh(number, number, direction); break;
    }
    return mpfr_get_d(number, direction);
}

/* A wave bends by at most 1, so it stays within an eighth of the width squared of its chord. */
static Interval of_wave(Op op, Interval a)
{
    const Interval unit = {-1, 1};
    if (!(a.high - a.low < 4))
        return unit;
    const double first = rounded(op, a.low, MPFR_RNDN);
    const double last = a.low == a.high ? first : rounded(op, a.high, MPFR_RNDN);
    const double sag =
        interval_square(interval_subtract(interval_point(a.high), interval_point(a.low))).high / 8;
    return interval_meet(interval_add(widened(least(first, last), most(first, last)), (Interval){-sag, sag}),
                         unit);
}

Interval interval_function(Op op, Interval a)
{
    if (op == OP_SIN || op == OP_COS)
        return of_wave(op, a);
    if (op == OP_SQRT) {
        const Interval root = widened(sqrt(most(a.low, 0)), sqrt(most(a.high, 0)));
        return interval_is_bounded(root) ? (Interval){most(root.low, 0), root.high} : root;
    }
    if (op == OP_LOG && !(a.low > 0))
        return interval_anything();
    return widened(rounded(op, a.low, MPFR_RNDD), rounded(op, a.high, MPFR_RNDU));
}

/* All that needs libm, in one object file, so that a spec that uses none of it links without libm. */
#include <cbsa/strict.h>

#include "ranks.h"

#include <math.h>

/* The relative error allowed to the C library's functions: at least four units in the last place. */
#define LIBM_ERROR (4.0 * DBL_EPSILON)
/* That is at most eight doubles. Twice as many leave no edge to argue about. */
#define LIBM_RANKS 16
#define ABOVE_PI ((double)3.1415926535897936L)

double cbsa_sqrt(cbsa_run *run, cbsa_clause *clause, double x)
{
    if (x < 0.0) {
        (void)cbsa_report(run, clause, CBSA_CAUSE_NEGATIVE_ROOT);
    }
    return (x < 0.0) ? 0.0 : sqrt(x);
}

double cbsa_sin(double x)
{
    return sin(x);
}

double cbsa_cos(double x)
{
    return cos(x);
}

double cbsa_root(double x)
{
    return (x < 0.0) ? 0.0 : sqrt(x);
}

double cbsa_exp(double x)
{
    return exp(x);
}

double cbsa_log(cbsa_run *run, cbsa_clause *clause, double x)
{
    if (x <= 0.0) {
        (void)cbsa_report(run, clause, CBSA_CAUSE_DOMAIN);
    }
    return (x <= 0.0) ? 0.0 : log(x);
}

double cbsa_pow(cbsa_run *run, cbsa_clause *clause, double base, double exponent)
{
    if (base <= 0.0) {
        (void)cbsa_report(run, clause, CBSA_CAUSE_DOMAIN);
    }
    return (base <= 0.0) ? 0.0 : pow(base, exponent);
}

double cbsa_tan(double x)
{
    return tan(x);
}

double cbsa_atan(double x)
{
    return atan(x);
}

double cbsa_atan2(double y, double x)
{
    return atan2(cbsa_unsigned_zero(y), cbsa_unsigned_zero(x));
}

/* A proof that covers rounding relies on these limits, which the C library does not promise. */
double cbsa_tanh(double x)
{
    return cbsa_fmax(cbsa_fmin(tanh(x), 1.0), -1.0);
}

static void root(cbsa_bounds *result, int64_t rank, int64_t same)
{
    const double x = (rank > 0) ? cbsa_ranked(rank) : 0.0;
    const double value = sqrt(x);
    const int64_t own = cbsa_rank_of(value);
    (void)same;
    cbsa_bounds_around(result, value, ((value * value) == x) && cbsa_product_is_exact(own, own, x));
    result->flags |= (rank < 0) ? CBSA_BOUNDS_FAULT : 0U;
}

cbsa_bounds *cbsa_bounds_sqrt(cbsa_bounds *a)
{
    return cbsa_bounds_corners(a, a, root);
}

/* Neither sine nor cosine moves faster than its argument. */
static cbsa_bounds *wave(double (*function)(double x), cbsa_bounds *a)
{
    cbsa_bounds_widen(a);
    const unsigned flags = a->flags | CBSA_BOUNDS_COMPUTED;
    const double start = cbsa_ranked(a->low);
    const double width = cbsa_ranked(a->high) - start;
    cbsa_bounds limit;
    if (width < 2.0) {
        const double value = function(start);
        /* Doubling covers the rounding of this very line. */
        const double reach = 2.0 * (width + CBSA_UNFUSED(LIBM_ERROR * cbsa_fmax(cbsa_fabs(value), DBL_MIN)));
        cbsa_of_real(&limit, reach)->low = cbsa_rank_of(-reach);
        (void)cbsa_bounds_add(cbsa_of_real(a, value), &limit);
    } else {
        (void)cbsa_any_real(a);
    }
    (void)cbsa_bounds_min(a, cbsa_of_real(&limit, 1.0));
    cbsa_bounds_max(a, cbsa_of_real(&limit, -1.0))->flags |= flags;
    return a;
}

cbsa_bounds *cbsa_bounds_sin(cbsa_bounds *a)
{
    return wave(cbsa_sin, a);
}

cbsa_bounds *cbsa_bounds_cos(cbsa_bounds *a)
{
    return wave(cbsa_cos, a);
}

cbsa_bounds *cbsa_bounds_tan(cbsa_bounds *a)
{
    cbsa_bounds cosine;
    (void)cbsa_bounds_cos(cbsa_of_bounds(&cosine, a));
    return cbsa_bounds_divide(cbsa_bounds_sin(a), &cosine);
}

/* Bounds on the real for which the C library gave `value`, and which is known to be at least `least`. */
static void approximated(cbsa_bounds *result, double value, bool exact, int64_t least)
{
    cbsa_bounds_around(result, value, exact);
    if (!exact) {
        result->low = cbsa_max(result->low - LIBM_RANKS, least);
        result->high = cbsa_min(result->high + LIBM_RANKS, CBSA_INFINITE_RANK);
    }
    if ((result->low == -CBSA_INFINITE_RANK) || (result->high == CBSA_INFINITE_RANK)) {
        result->flags |= CBSA_BOUNDS_FAULT;
    }
}

static void exponential(cbsa_bounds *result, int64_t rank, int64_t same)
{
    (void)same;
    approximated(result, exp(cbsa_ranked(rank)), rank == 0, 0);
}

static void logarithm(cbsa_bounds *result, int64_t rank, int64_t same)
{
    (void)same;
    approximated(result, log(cbsa_ranked(rank)), rank == cbsa_rank_of(1.0), -CBSA_INFINITE_RANK);
}

static void power(cbsa_bounds *result, int64_t base, int64_t exponent)
{
    approximated(result, pow(cbsa_ranked(base), cbsa_ranked(exponent)),
                 (exponent == 0) || (base == cbsa_rank_of(1.0)), 0);
}

static void arctangent(cbsa_bounds *result, int64_t rank, int64_t same)
{
    (void)same;
    approximated(result, atan(cbsa_ranked(rank)), rank == 0, -CBSA_INFINITE_RANK);
}

static void angle(cbsa_bounds *result, int64_t y, int64_t x)
{
    approximated(result, atan2(cbsa_ranked(y), cbsa_ranked(x)), (y == 0) && (x >= 0), -CBSA_INFINITE_RANK);
}

static void hyperbolic_tangent(cbsa_bounds *result, int64_t rank, int64_t same)
{
    (void)same;
    approximated(result, cbsa_tanh(cbsa_ranked(rank)), rank == 0, cbsa_rank_of(-1.0));
    result->high = cbsa_min(result->high, cbsa_rank_of(1.0));
}

/* For a function that is 0, and a fault, unless `a` is above 0. */
static cbsa_bounds *of_positive(cbsa_bounds *a, const cbsa_bounds *b, cbsa_enclosure enclose)
{
    cbsa_bounds_widen(a);
    if (a->low > 0) {
        (void)cbsa_bounds_corners(a, b, enclose);
    } else {
        const unsigned flaws = (a->flags | b->flags | CBSA_BOUNDS_FAULT) & CBSA_BOUNDS_FLAWS;
        ((a->high <= 0) ? cbsa_of_real(a, 0.0) : cbsa_any_real(a))->flags |= flaws | CBSA_BOUNDS_COMPUTED;
    }
    return a;
}

cbsa_bounds *cbsa_bounds_exp(cbsa_bounds *a)
{
    return cbsa_bounds_corners(a, a, exponential);
}

cbsa_bounds *cbsa_bounds_log(cbsa_bounds *a)
{
    return of_positive(a, a, logarithm);
}

cbsa_bounds *cbsa_bounds_pow(cbsa_bounds *base, const cbsa_bounds *exponent)
{
    return of_positive(base, exponent, power);
}

cbsa_bounds *cbsa_bounds_atan(cbsa_bounds *a)
{
    return cbsa_bounds_corners(a, a, arctangent);
}

cbsa_bounds *cbsa_bounds_tanh(cbsa_bounds *a)
{
    return cbsa_bounds_corners(a, a, hyperbolic_tangent);
}

/* The angle jumps from -pi to pi at the negative x axis. Elsewhere its extremes lie at the corners. */
cbsa_bounds *cbsa_bounds_atan2(cbsa_bounds *y, const cbsa_bounds *x)
{
    cbsa_bounds across;
    cbsa_bounds_widen(cbsa_of_bounds(&across, x));
    cbsa_bounds_widen(y);
    const bool may_jump = (y->low < 0) && (y->high >= 0) && (across.low <= 0);
    (void)cbsa_bounds_corners(y, &across, angle);
    if (may_jump) {
        y->high = cbsa_rank_of(ABOVE_PI);
        y->low = -y->high;
    }
    return y;
}

/* All that needs libm, in one object file, so that a spec that uses none of it links without libm. */
#include <cbsa/strict.h>

#include "ranks.h"

#include <math.h>

/* The relative error allowed to the C library's sin and cos: at least four units in the last place. */
#define LIBM_ERROR (4.0 * DBL_EPSILON)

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

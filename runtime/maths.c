/* All that needs libm, in one object file, so that a spec that uses none of it links without libm. */
#include <cbsa/arithmetic.h>

#include "directed.h"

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

static double rounded_root(double x, double (*outward)(double))
{
    const double root = (x > 0.0) ? sqrt(x) : 0.0;
    const bool exact = (x <= 0.0) || (cbsa_product_is_exact(root, root) && ((root * root) == x));
    return exact ? root : outward(root);
}

cbsa_bounds cbsa_bounds_sqrt(cbsa_bounds a)
{
    const cbsa_bounds x = cbsa_bounds_widened(a);
    return cbsa_bounds_computed(rounded_root(x.low.real, cbsa_next_down),
                                rounded_root(x.high.real, cbsa_next_up),
                                a.flags | ((x.low.real < 0.0) ? CBSA_BOUNDS_FAULT : 0U));
}

/* Neither sine nor cosine moves faster than its argument. */
static cbsa_bounds wave(double (*function)(double), cbsa_bounds a)
{
    const cbsa_bounds x = cbsa_bounds_widened(a);
    const double width = -cbsa_sum_down(x.low.real, -x.high.real);
    if (width >= 2.0) {
        return cbsa_bounds_computed(-1.0, 1.0, a.flags);
    }
    const double value = function(x.low.real);
    const double error = -cbsa_product_down(-LIBM_ERROR, cbsa_fmax(cbsa_fabs(value), DBL_MIN));
    const double reach = -cbsa_sum_down(-width, -error);
    return cbsa_bounds_computed(cbsa_fmax(cbsa_sum_down(value, -reach), -1.0),
                                cbsa_fmin(-cbsa_sum_down(-value, -reach), 1.0), a.flags);
}

cbsa_bounds cbsa_bounds_sin(cbsa_bounds a)
{
    return wave(cbsa_sin, a);
}

cbsa_bounds cbsa_bounds_cos(cbsa_bounds a)
{
    return wave(cbsa_cos, a);
}

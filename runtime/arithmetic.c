#include <cbsa/strict.h>

#include "saturating.h"

static int64_t reported(cbsa_run *run, cbsa_clause *clause, int64_t result, const cbsa_cause *fault)
{
    if (*fault != CBSA_CAUSE_NONE) {
        (void)cbsa_report(run, clause, *fault);
    }
    return result;
}

int64_t cbsa_add(cbsa_run *run, cbsa_clause *clause, int64_t a, int64_t b)
{
    cbsa_cause fault = CBSA_CAUSE_NONE;
    return reported(run, clause, cbsa_saturating_add(a, b, &fault), &fault);
}

int64_t cbsa_subtract(cbsa_run *run, cbsa_clause *clause, int64_t a, int64_t b)
{
    cbsa_cause fault = CBSA_CAUSE_NONE;
    return reported(run, clause, cbsa_saturating_subtract(a, b, &fault), &fault);
}

int64_t cbsa_multiply(cbsa_run *run, cbsa_clause *clause, int64_t a, int64_t b)
{
    cbsa_cause fault = CBSA_CAUSE_NONE;
    return reported(run, clause, cbsa_saturating_multiply(a, b, &fault), &fault);
}

int64_t cbsa_negate(cbsa_run *run, cbsa_clause *clause, int64_t a)
{
    return cbsa_subtract(run, clause, 0, a);
}

int64_t cbsa_abs(cbsa_run *run, cbsa_clause *clause, int64_t a)
{
    return (a < 0) ? cbsa_negate(run, clause, a) : a;
}

int64_t cbsa_div(cbsa_run *run, cbsa_clause *clause, int64_t a, int64_t b)
{
    cbsa_cause fault = CBSA_CAUSE_NONE;
    return reported(run, clause, cbsa_saturating_div(a, b, &fault), &fault);
}

int64_t cbsa_mod(cbsa_run *run, cbsa_clause *clause, int64_t a, int64_t b)
{
    cbsa_cause fault = CBSA_CAUSE_NONE;
    return reported(run, clause, cbsa_saturating_mod(a, b, &fault), &fault);
}

int64_t cbsa_floor(cbsa_run *run, cbsa_clause *clause, double x)
{
    cbsa_cause fault = CBSA_CAUSE_NONE;
    return reported(run, clause, cbsa_saturating_floor(x, &fault), &fault);
}

double cbsa_divide(cbsa_run *run, cbsa_clause *clause, double x, double y)
{
    if (y == 0.0) {
        (void)cbsa_report(run, clause, CBSA_CAUSE_ZERO_DIVISOR);
    }
    return (y == 0.0) ? 0.0 : (x / y);
}

/* Arithmetic that is defined for every operand. An overflow saturates; a zero divisor, a bad index and an
   argument outside a function's domain give 0; each is reported against `clause`. */
#ifndef CBSA_ARITHMETIC_H
#define CBSA_ARITHMETIC_H

#include <cbsa/cbsa.h>

CBSA_BEGIN_C

int64_t cbsa_add(cbsa_run *run, cbsa_clause *clause, int64_t a, int64_t b);
int64_t cbsa_subtract(cbsa_run *run, cbsa_clause *clause, int64_t a, int64_t b);
int64_t cbsa_multiply(cbsa_run *run, cbsa_clause *clause, int64_t a, int64_t b);
int64_t cbsa_negate(cbsa_run *run, cbsa_clause *clause, int64_t a);
int64_t cbsa_abs(cbsa_run *run, cbsa_clause *clause, int64_t a);
/* Euclidean: the remainder is never negative. */
int64_t cbsa_div(cbsa_run *run, cbsa_clause *clause, int64_t a, int64_t b);
int64_t cbsa_mod(cbsa_run *run, cbsa_clause *clause, int64_t a, int64_t b);
int64_t cbsa_floor(cbsa_run *run, cbsa_clause *clause, double x);
double cbsa_divide(cbsa_run *run, cbsa_clause *clause, double x, double y);

/* 0.0 for -0.0, and any other `x` as it is. A proof knows one zero, so an extern fun must not see two. */
double cbsa_unsigned_zero(double x);
/* Only these need libm. */
double cbsa_sqrt(cbsa_run *run, cbsa_clause *clause, double x);
double cbsa_sin(double x);
double cbsa_cos(double x);
/* The root of what cannot be negative. */
double cbsa_root(double x);
double cbsa_exp(double x);
double cbsa_log(cbsa_run *run, cbsa_clause *clause, double x);
double cbsa_pow(cbsa_run *run, cbsa_clause *clause, double base, double exponent);
double cbsa_tan(double x);
double cbsa_atan(double x);
/* Unlike atan2, it takes -0.0 as 0.0. */
double cbsa_atan2(double y, double x);
double cbsa_tanh(double x);

static inline bool cbsa_index(cbsa_run *run, cbsa_clause *clause, int64_t index, int64_t length)
{
    const bool inside = (index >= 0) && (index < length);
    if (!inside) {
        (void)cbsa_report(run, clause, CBSA_CAUSE_BAD_INDEX);
    }
    return inside;
}

static inline int64_t cbsa_min(int64_t a, int64_t b)
{
    return (a < b) ? a : b;
}

static inline int64_t cbsa_max(int64_t a, int64_t b)
{
    return (a > b) ? a : b;
}

static inline double cbsa_fabs(double x)
{
#if defined(__GNUC__)
    return __builtin_fabs(x);
#else
    return (x <= 0.0) ? (0.0 - x) : x;
#endif
}

static inline bool cbsa_finite(double x)
{
#if defined(__SOFTFP__)
    /* Without a floating-point unit, looking at the exponent is far cheaper than comparing. */
    uint64_t bits;
    __builtin_memcpy(&bits, &x, sizeof bits);
    return ((uint32_t)(bits >> 31U) >> 21U) != 0x7FFU;
#else
    /* An infinity less itself is a NaN, and only a NaN differs from itself. */
    const double nothing = x - x; // NOLINT(misc-redundant-expression)
    return nothing == nothing;    // NOLINT(misc-redundant-expression)
#endif
}

/* Unlike fmin and fmax, these pass a NaN on. */
CBSA_HELPER double cbsa_fmin(double x, double y)
{
    return (x <= y) ? x : ((y < x) ? y : (x + y));
}

CBSA_HELPER double cbsa_fmax(double x, double y)
{
    return (x >= y) ? x : ((y > x) ? y : (x + y));
}

CBSA_END_C

#endif

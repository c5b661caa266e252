/* Operations on doubles rounded down or up, without touching the processor's rounding mode. A result that
   is exact is left as it is, so whole and dyadic values raise no doubt. No operand is a NaN. */
#ifndef CBSA_DIRECTED_H
#define CBSA_DIRECTED_H

#include <cbsa/bounds.h>

#define CBSA_BOUNDS_FLAWS (CBSA_BOUNDS_NOT_FINITE | CBSA_BOUNDS_FAULT)

double cbsa_infinity(void);
double cbsa_next_down(double x);
double cbsa_next_up(double x);
bool cbsa_product_is_exact(double x, double y);

/* For rounding up, negate an operand and the result. */
double cbsa_sum_down(double x, double y);
double cbsa_product_down(double x, double y);
double cbsa_quotient_down(double x, double y);

/* A literal's bounds, opened to hold the constant that it stands for. */
cbsa_bounds cbsa_bounds_widened(cbsa_bounds a);
/* The result of real arithmetic on operands with these `flags`. */
cbsa_bounds cbsa_bounds_computed(double low, double high, unsigned flags);

#endif

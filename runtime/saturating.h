/* Whole-number operations that never overflow. Each sets `*fault` where the true result does not exist or
   does not fit, and leaves it alone otherwise. */
#ifndef CBSA_SATURATING_H
#define CBSA_SATURATING_H

#include <cbsa/strict.h>

int64_t cbsa_saturating_add(int64_t a, int64_t b, cbsa_cause *fault);
int64_t cbsa_saturating_subtract(int64_t a, int64_t b, cbsa_cause *fault);
int64_t cbsa_saturating_multiply(int64_t a, int64_t b, cbsa_cause *fault);
int64_t cbsa_saturating_div(int64_t a, int64_t b, cbsa_cause *fault);
int64_t cbsa_saturating_mod(int64_t a, int64_t b, cbsa_cause *fault);
int64_t cbsa_saturating_floor(double x, cbsa_cause *fault);

#endif

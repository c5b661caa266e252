/* What the files that work on bounds share. */
#ifndef CBSA_RANKS_H
#define CBSA_RANKS_H

#include <cbsa/strict.h>

#define CBSA_BOUNDS_FLAWS (CBSA_BOUNDS_NOT_FINITE | CBSA_BOUNDS_FAULT)

/* A NaN ranks beyond an infinity. */
#define CBSA_INFINITE_RANK INT64_C(0x7FF0000000000000)

int64_t cbsa_rank_of(double x);
double cbsa_ranked(int64_t rank);

/* Sets `result` to hold one operation on two points, and adds the flags that this calls for. */
typedef void (*cbsa_enclosure)(cbsa_bounds *result, int64_t a, int64_t b);

/* For an operation that is monotonic in each operand, the extremes lie at the corners. */
cbsa_bounds *cbsa_bounds_corners(cbsa_bounds *a, const cbsa_bounds *b, cbsa_enclosure enclose);
/* Bounds on the real of which `rounded` is the nearest double, or which it is. */
void cbsa_bounds_around(cbsa_bounds *result, double rounded, bool exact);
/* Opens a literal's bounds to hold the constant that it stands for. */
void cbsa_bounds_widen(cbsa_bounds *a);
void cbsa_bounds_join(cbsa_bounds *a, const cbsa_bounds *b);
/* True only if no rounding happens; false also for some products that are exact. */
bool cbsa_product_is_exact(int64_t a, int64_t b, double product);

#endif

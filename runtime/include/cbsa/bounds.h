/* Interval arithmetic, for decisions and monitors that must not be misled by rounding.

   Bounds enclose the value that an expression has over the reals. Truth values and enum members are whole
   numbers, so a comparison that rounding could turn either way is [0, 1]. No function has a side effect: a
   fault is a flag on the result, and `and`, `or` and `if` drop the flags of what they would not evaluate. */
#ifndef CBSA_BOUNDS_H
#define CBSA_BOUNDS_H

#include <cbsa/cbsa.h>

CBSA_BEGIN_C

#define CBSA_BOUNDS_REAL 1U
#define CBSA_BOUNDS_LITERAL 2U    /* a constant's nearest double: exact until arithmetic is involved */
#define CBSA_BOUNDS_COMPUTED 4U   /* real arithmetic is involved */
#define CBSA_BOUNDS_NOT_FINITE 8U /* a NaN or an infinity was read */
#define CBSA_BOUNDS_FAULT 16U     /* an overflow, a zero divisor, a bad index or a negative root was met */

typedef union {
    double real;
    int64_t whole;
} cbsa_bound;

typedef struct {
    cbsa_bound low, high;
    unsigned flags;
} cbsa_bounds;

cbsa_bounds cbsa_of_int(int64_t value);
cbsa_bounds cbsa_of_real(double value);
/* For a constant that is no double: one as written, and one that is the result of arithmetic. */
cbsa_bounds cbsa_of_literal(double nearest);
cbsa_bounds cbsa_of_rounded(double nearest);
cbsa_bounds cbsa_any_int(void);
cbsa_bounds cbsa_any_real(void);

/* Both operands are real or both are whole, as in the language. */
cbsa_bounds cbsa_bounds_add(cbsa_bounds a, cbsa_bounds b);
cbsa_bounds cbsa_bounds_subtract(cbsa_bounds a, cbsa_bounds b);
cbsa_bounds cbsa_bounds_multiply(cbsa_bounds a, cbsa_bounds b);
cbsa_bounds cbsa_bounds_divide(cbsa_bounds a, cbsa_bounds b);
cbsa_bounds cbsa_bounds_div(cbsa_bounds a, cbsa_bounds b);
cbsa_bounds cbsa_bounds_mod(cbsa_bounds a, cbsa_bounds b);
cbsa_bounds cbsa_bounds_negate(cbsa_bounds a);
cbsa_bounds cbsa_bounds_abs(cbsa_bounds a);
cbsa_bounds cbsa_bounds_min(cbsa_bounds a, cbsa_bounds b);
cbsa_bounds cbsa_bounds_max(cbsa_bounds a, cbsa_bounds b);
cbsa_bounds cbsa_bounds_real(cbsa_bounds a);
cbsa_bounds cbsa_bounds_floor(cbsa_bounds a);
cbsa_bounds cbsa_bounds_sqrt(cbsa_bounds a);
cbsa_bounds cbsa_bounds_sin(cbsa_bounds a);
cbsa_bounds cbsa_bounds_cos(cbsa_bounds a);

cbsa_bounds cbsa_bounds_less(cbsa_bounds a, cbsa_bounds b);
cbsa_bounds cbsa_bounds_at_most(cbsa_bounds a, cbsa_bounds b);
cbsa_bounds cbsa_bounds_equal(cbsa_bounds a, cbsa_bounds b);
cbsa_bounds cbsa_bounds_not(cbsa_bounds a);
cbsa_bounds cbsa_bounds_and(cbsa_bounds a, cbsa_bounds b);
cbsa_bounds cbsa_bounds_or(cbsa_bounds a, cbsa_bounds b);
cbsa_bounds cbsa_bounds_if(cbsa_bounds condition, cbsa_bounds yes, cbsa_bounds no);

/* An element is read at `position`, which is always inside the array, and then passed through `element`. */
int64_t cbsa_bounds_position(cbsa_bounds index, int64_t length);
cbsa_bounds cbsa_bounds_element(cbsa_bounds index, int64_t length, cbsa_bounds found);
/* For a past-time operator's memory: the doubt is kept, and the faults, reported in their own tick, are not.
 */
cbsa_bounds cbsa_bounds_remember(cbsa_bounds a);

/* Whether a decision that found its condition to be `found` could be wrong, or met a fault. */
bool cbsa_bounds_doubt(cbsa_bounds condition, bool found);
/* What a monitor reports: CBSA_CAUSE_NONE unless the clause is surely false, or read a NaN or an infinity. */
cbsa_cause cbsa_bounds_verdict(cbsa_bounds clause);
bool cbsa_bounds_finite(cbsa_bounds a);

CBSA_END_C

#endif

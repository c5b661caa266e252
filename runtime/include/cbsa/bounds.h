/* Interval arithmetic, for decisions and monitors that must not be misled by rounding.

   Bounds enclose the value that an expression has over the reals. Truth values and enum members are whole
   numbers, so a comparison that rounding could turn either way is [0, 1]. Nothing is reported: a fault is a
   flag on the result, and `and`, `or` and `if` drop the flags of what they would not evaluate.

   Each function leaves its result in its first argument and returns that, so calls nest without copying. */
#ifndef CBSA_BOUNDS_H
#define CBSA_BOUNDS_H

#include <cbsa/cbsa.h>

CBSA_BEGIN_C

#define CBSA_BOUNDS_REAL 1U
#define CBSA_BOUNDS_LITERAL 2U    /* a constant's nearest double: exact until arithmetic is involved */
#define CBSA_BOUNDS_COMPUTED 4U   /* real arithmetic is involved */
#define CBSA_BOUNDS_NOT_FINITE 8U /* a NaN or an infinity was read */
#define CBSA_BOUNDS_FAULT 16U     /* an overflow, a zero divisor, a bad index or a domain error was met */

/* A real is held as its rank among the doubles: 0 for zero, 1 for the next above it, -1 for the next below.
   So reals and whole numbers compare alike, and rounding outwards is adding or subtracting 1. */
typedef struct {
    int64_t low;
    int64_t high;
    unsigned flags;
} cbsa_bounds;

cbsa_bounds *cbsa_of_int(cbsa_bounds *result, int64_t value);
cbsa_bounds *cbsa_of_real(cbsa_bounds *result, double value);
/* For a constant that is no double: one as written, and one that is the result of arithmetic. */
cbsa_bounds *cbsa_of_literal(cbsa_bounds *result, double nearest);
cbsa_bounds *cbsa_of_rounded(cbsa_bounds *result, double nearest);
cbsa_bounds *cbsa_of_bounds(cbsa_bounds *result, const cbsa_bounds *kept);
cbsa_bounds *cbsa_any_int(cbsa_bounds *result);
cbsa_bounds *cbsa_any_real(cbsa_bounds *result);

/* On reals. */
cbsa_bounds *cbsa_bounds_add(cbsa_bounds *a, const cbsa_bounds *b);
cbsa_bounds *cbsa_bounds_subtract(cbsa_bounds *a, const cbsa_bounds *b);
cbsa_bounds *cbsa_bounds_multiply(cbsa_bounds *a, const cbsa_bounds *b);
cbsa_bounds *cbsa_bounds_divide(cbsa_bounds *a, const cbsa_bounds *b);
cbsa_bounds *cbsa_bounds_floor(cbsa_bounds *a);
cbsa_bounds *cbsa_bounds_sqrt(cbsa_bounds *a);
cbsa_bounds *cbsa_bounds_sin(cbsa_bounds *a);
cbsa_bounds *cbsa_bounds_cos(cbsa_bounds *a);
cbsa_bounds *cbsa_bounds_exp(cbsa_bounds *a);
cbsa_bounds *cbsa_bounds_log(cbsa_bounds *a);
cbsa_bounds *cbsa_bounds_tan(cbsa_bounds *a);
cbsa_bounds *cbsa_bounds_atan(cbsa_bounds *a);
cbsa_bounds *cbsa_bounds_tanh(cbsa_bounds *a);
cbsa_bounds *cbsa_bounds_atan2(cbsa_bounds *y, const cbsa_bounds *x);
cbsa_bounds *cbsa_bounds_pow(cbsa_bounds *base, const cbsa_bounds *exponent);

/* On ints. */
cbsa_bounds *cbsa_bounds_add_int(cbsa_bounds *a, const cbsa_bounds *b);
cbsa_bounds *cbsa_bounds_subtract_int(cbsa_bounds *a, const cbsa_bounds *b);
cbsa_bounds *cbsa_bounds_multiply_int(cbsa_bounds *a, const cbsa_bounds *b);
cbsa_bounds *cbsa_bounds_div(cbsa_bounds *a, const cbsa_bounds *b);
cbsa_bounds *cbsa_bounds_mod(cbsa_bounds *a, const cbsa_bounds *b);
cbsa_bounds *cbsa_bounds_real(cbsa_bounds *a);

/* On either. */
cbsa_bounds *cbsa_bounds_negate(cbsa_bounds *a);
cbsa_bounds *cbsa_bounds_abs(cbsa_bounds *a);
cbsa_bounds *cbsa_bounds_min(cbsa_bounds *a, const cbsa_bounds *b);
cbsa_bounds *cbsa_bounds_max(cbsa_bounds *a, const cbsa_bounds *b);
cbsa_bounds *cbsa_bounds_less(cbsa_bounds *a, const cbsa_bounds *b);
cbsa_bounds *cbsa_bounds_at_most(cbsa_bounds *a, const cbsa_bounds *b);
cbsa_bounds *cbsa_bounds_equal(cbsa_bounds *a, const cbsa_bounds *b);

cbsa_bounds *cbsa_bounds_not(cbsa_bounds *a);
cbsa_bounds *cbsa_bounds_and(cbsa_bounds *a, const cbsa_bounds *b);
cbsa_bounds *cbsa_bounds_or(cbsa_bounds *a, const cbsa_bounds *b);
cbsa_bounds *cbsa_bounds_if(cbsa_bounds *condition, const cbsa_bounds *yes, const cbsa_bounds *no);

/* An element is read at `position`, which is always inside the array, and then passed through `element`. */
int64_t cbsa_bounds_position(const cbsa_bounds *index, int64_t length);
cbsa_bounds *cbsa_bounds_element(cbsa_bounds *found, const cbsa_bounds *index, int64_t length);
/* For a past-time operator's memory: the doubt is kept, and the faults, reported in their own tick, are not.
 */
cbsa_bounds *cbsa_bounds_remember(cbsa_bounds *a);

/* Before that, for a decision: a memory whose update met a fault may be anything from 0 to `most`. */
cbsa_bounds *cbsa_bounds_spoil(cbsa_bounds *memory, const cbsa_bounds *most);

/* The result of an extern fun has the faults of its arguments, and could be anything if they are not finite.
 */
cbsa_bounds *cbsa_bounds_inherit(cbsa_bounds *result, const cbsa_bounds *argument);
cbsa_bounds *cbsa_bounds_unless_finite(cbsa_bounds *result, bool finite);

/* Whether a decision that found its condition to be `found` could be wrong, or met a fault. */
bool cbsa_bounds_doubt(const cbsa_bounds *condition, bool found);
/* What a monitor reports: CBSA_CAUSE_NONE unless the clause is surely false, or read a NaN or an infinity. */
cbsa_cause cbsa_bounds_verdict(const cbsa_bounds *clause);
bool cbsa_bounds_finite(const cbsa_bounds *a);

CBSA_END_C

#endif

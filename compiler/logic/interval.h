/* Intervals of doubles, rounded outwards. One that is unbounded, or of which nothing is known, is the whole
 * line. */
#ifndef CBSA_LOGIC_INTERVAL_H
#define CBSA_LOGIC_INTERVAL_H

#include "base/op.h"

typedef struct Interval {
    double low, high;
} Interval;

Interval interval_point(double value);
Interval interval_of(Rational value);
Interval interval_anything(void);
bool interval_is_bounded(Interval a);
double interval_middle(Interval a);
/* The largest absolute value. */
double interval_size(Interval a);

Interval interval_add(Interval a, Interval b);
Interval interval_subtract(Interval a, Interval b);
Interval interval_multiply(Interval a, Interval b);
Interval interval_square(Interval a);
Interval interval_reciprocal(Interval a);
/* The two must have a number in common. */
Interval interval_meet(Interval a, Interval b);
/* Of a root or a transcendental function, with the meaning that it has in a term. */
Interval interval_function(Op op, Interval a);

#endif

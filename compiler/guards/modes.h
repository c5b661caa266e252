/* Where the baseline brings the plant to rest, and along which axes it gets there. */
#ifndef CBSA_GUARDS_MODES_H
#define CBSA_GUARDS_MODES_H

#include "guards/survey.h"

/* In short decimals. The first axes are states that the baseline does not bring back: they stop anywhere, or
   drift. */
typedef struct Chart {
    const Rational *centre, *axes;
    size_t drifting;
    double slowest; /* of the factors by which a decision shrinks the other coordinates */
} Chart;

typedef VEC(Chart) Charts;

/* Those that are worth a try, the likeliest first. */
Charts likely_charts(const Survey *survey);

#endif

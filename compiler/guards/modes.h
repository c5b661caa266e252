/* Where the baseline brings the plant to rest, and along which axes it gets there. */
#ifndef CBSA_GUARDS_MODES_H
#define CBSA_GUARDS_MODES_H

#include "guards/survey.h"

/* In short decimals. The first axes are states that the baseline does not bring back: they stop anywhere, or
   drift. */
typedef struct Frame {
    const Rational *centre, *axes;
    size_t drifting;
    double slowest; /* of the factors by which a decision shrinks the other coordinates */
} Frame;

typedef VEC(Frame) Frames;

/* Those that are worth a try, the likeliest first. */
Frames likely_frames(const Survey *survey);

#endif

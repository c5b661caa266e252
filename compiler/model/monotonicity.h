/* Rounding to nearest keeps order, and leaves a double as it is. Its error bound alone says neither, and
   would let `1 - x` pass 1 for an x in [0, 1]. */
#ifndef CBSA_MODEL_MONOTONICITY_H
#define CBSA_MODEL_MONOTONICITY_H

#include "model/transition.h"

/* The double nearest to `exact` is `exact + error`. */
typedef struct Rounding {
    const Term *exact, *error;
} Rounding;
typedef VEC(Rounding) Roundings;

/* Adds such facts to the side fact of each rounding. */
void add_monotonicity(Transition *transition, Roundings roundings);

#endif

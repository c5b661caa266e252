/* A run of a unit, as all that comes into it from outside. */
#ifndef CBSA_KERNEL_RUN_H
#define CBSA_KERNEL_RUN_H

#include "model/model.h"

/* The value of one of the transition's `inputs` in one tick, or of one of its `starts`. */
typedef struct Choice {
    size_t input;
    uint64_t tick;
    Rational value;
} Choice;

typedef VEC(Choice) Choices;

/* The ticks from `from` up to `to` are left out, and end with these values of the model's states. No theorem
   rests on one. */
typedef struct Leap {
    uint64_t from, to;
    Terms states;
} Leap;

typedef struct Run {
    const Model *model;
    Choices starts, inputs; /* a later choice overrides an earlier one; what has none does not matter */
    VEC(Leap) leaps;
} Run;

#endif

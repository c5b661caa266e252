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

/* An input that the facts tie to other values, as `x == pre(x) + cos(pre(psi))` does, may have to be
   irrational. Its value in each tick is then this formula over the transition's variables, in which inputs
   stand for their choices. */
typedef struct Shaper {
    size_t input;
    const Term *formula;
} Shaper;

typedef struct Run {
    const Model *model;
    Choices starts, inputs; /* a later choice overrides an earlier one; what has none does not matter */
    VEC(Leap) leaps;
    VEC(Shaper) shapers;
    long precision; /* if not 0, values that grow longer than so many bits are followed as intervals */
} Run;

#endif

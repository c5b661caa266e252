/* Runs a unit in floating point on given choices, and says how near it comes to breaking a goal. */
#ifndef CBSA_ENGINES_NUMERIC_SIMULATOR_H
#define CBSA_ENGINES_NUMERIC_SIMULATOR_H

#include "engines/numeric/shaping.h"
#include "engines/numeric/tape.h"

typedef struct Simulator {
    const Transition *transition;
    Shaping *shaping;
    Terms facts;
    Tape *tape;
    Indices inputs; /* those that matter */
    size_t most_ticks;
    /* The caller makes room for these. For each tick they have a choice for each of those inputs, and the
     * tape's values. */
    double *choices, *values;
    size_t mends; /* in the last run; each cost about two ticks */
    struct Wiring *wiring;
    Indices conjuncts; /* the goal's, as slots */
} Simulator;

/* The tick that comes nearest. The margin is below 0 where the run breaks the goal, and it ends there. */
typedef struct Approach {
    size_t tick, ticks;
    double margin;
    bool keeps_facts; /* else no tick has kept them, and the margin is how far the first is from both that and
                         breaking */
} Approach;

/* NULL if the unit is too large. */
Simulator *simulator_new(const Transition *transition, Indices facts, size_t goal);
/* It moves choices that break a fact, where a small move mends that. */
Approach simulate_run(Simulator *simulator, size_t ticks);
/* After a run: the derivatives by the choices of a slot's value at that tick. SIZE_MAX stands for the margin.
 */
void simulate_back(const Simulator *simulator, size_t tick, size_t slot, double *derivatives);
/* The present choices, to 9 digits. */
Run *simulated_run(const Simulator *simulator, size_t ticks);

#endif

/* A run of a unit, as all that comes into it from outside. */
#ifndef CBSA_PROVE_RUN_H
#define CBSA_PROVE_RUN_H

#include "prove/unroll.h"

/* The ticks from `from` up to `to` are left out, and end with these values of the model's states. */
typedef struct Leap {
    uint64_t from, to;
    Terms states;
} Leap;

typedef struct Run {
    const Model *model;
    Map starts; /* the value of each of the model's `starts` */
    Map values; /* by one of the transition's inputs, and the tick. What has none does not matter */
    VEC(Leap) leaps;
} Run;

/* The first `steps` steps of the solution that `solver` has found for an unrolling from the start. */
Run *run_of(Solver *solver, const Unrolling *unrolling, size_t steps);
/* The same for an unrolling that takes up the run at `first_tick`. */
void run_extend(Run *run, Solver *solver, const Unrolling *unrolling, size_t steps, uint64_t first_tick);

#endif

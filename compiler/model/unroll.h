/* A model's steps laid end to end, from its initial state or from any.

   No fact is asserted outright. Each goal has a switch that implies the facts before it, in its own step and
   in all earlier ones, so that nothing later can be used for it. */
#ifndef CBSA_MODEL_UNROLL_H
#define CBSA_MODEL_UNROLL_H

#include "logic/purify.h"
#include "model/model.h"
#include "solver/solver.h"

/* One place at which a goal is checked. */
typedef struct Occasion {
    const Check *check;
    uint64_t tick;
    const Term *holds;
    const Term *fails; /* the facts before it hold, and it does not */
} Occasion;

typedef VEC(Occasion) Occasions;

typedef struct Frame {
    const Term **states; /* before the step */
    const Term **inputs;
    const Term *reached; /* the facts of all earlier steps hold */
    Occasions occasions;
} Frame;

typedef struct Unrolling {
    const Model *model;
    VEC(Frame) frames; /* the last has only its states so far */
    Terms definitions; /* always true: they only give variables their meaning */
    Purifier purifier;
    bool keeps_functions; /* set before the first step: its terms are not for a solver */
    const char *prefix;
    Solver *solver;
    size_t asserted;
} Unrolling;

/* With no `z3`, it has no solver. Variables' names start with `prefix`. */
Unrolling *unrolling_new(const Model *model, bool from_start, Z3 *z3, const char *prefix);
/* Makes sure that `steps` steps exist. */
void unroll_to(Unrolling *unrolling, size_t steps);
/* Formulas over the model's states, as they are before step `frame`. */
Terms unrolling_at(Unrolling *unrolling, size_t frame, Terms formulas);
/* A formula over the model's states and inputs, as they are in step `frame`. */
const Term *unrolling_in_step(Unrolling *unrolling, size_t frame, const Term *formula);
/* The least value from 0 to `most` of the int `count` with which `formula` can hold, and the solver is left
   at such a solution. Negative if there is none, or the solver cannot tell. */
int64_t unrolling_least(Unrolling *unrolling, const Term *formula, const Term *count, int64_t most,
                        unsigned milliseconds);
Satisfiability unrolling_check(Unrolling *unrolling, const Term *formula, Terms switches,
                               unsigned milliseconds);

#endif

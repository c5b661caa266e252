/* Values for the unknowns of a formula. Each is put where its `share` says, within the bounds that the
   formula gives it once the earlier ones are set. Where that leads nowhere, Z3 finds the rest. */
#ifndef CBSA_SIM_CHOOSE_H
#define CBSA_SIM_CHOOSE_H

#include "solver/solver.h"

typedef struct Unknown {
    size_t slot;
    double share; /* from 0 to 1 */
} Unknown;

typedef VEC(Unknown) Unknowns;

/* Z3 is started when it is first needed. */
typedef struct Chooser {
    Arena *arena;
    Z3 *z3;
} Chooser;

/* `values` has one for each of the formula's `variables`; an unknown's is its last, and is replaced if the
   result is SATISFIABLE. */
Satisfiability choose_values(Chooser *chooser, const Term *formula, Terms variables, double *values,
                             Unknowns unknowns);

#endif

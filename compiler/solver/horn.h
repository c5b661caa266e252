/* Property-directed reachability, by Z3's Spacer. */
#ifndef CBSA_SOLVER_HORN_H
#define CBSA_SOLVER_HORN_H

#include "solver/solver.h"

/* Each array has a term for each of the `states`. */
typedef struct Reachability {
    Terms states;
    const Term *start;
    const Term *const *initial;
    const Term *step, *fails; /* over `before` and `after`, and any other variables */
    const Term *const *before, *const *after;
} Reachability;

/* A formula over the `states` that Z3 takes for an invariant under which `fails` cannot hold; or NULL. */
const Term *find_horn_invariant(Z3 *z3, TermStore *store, const Reachability *problem);

#endif

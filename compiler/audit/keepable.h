/* The situations in which a trusted contract has a result: a formula over all that it reads and does not
 * write. */
#ifndef CBSA_AUDIT_KEEPABLE_H
#define CBSA_AUDIT_KEEPABLE_H

#include "model/transition.h"
#include "solver/solver.h"

typedef struct Keepable Keepable;

typedef enum Keeping {
    KEEPING_IMPOSSIBLE, /* no result fits */
    KEEPING_LEARNED,    /* one does, and the formula now covers more */
    KEEPING_UNSURE
} Keeping;

/* The promise must have an event. */
Keepable *keepable_new(Z3 *z3, const Transition *transition, const Check *promise);
/* The checks that make up the contract. */
Indices keepable_clauses(const Keepable *keepable);
/* It holds only where there is a result. For a contract that is linear in its results, it holds wherever
 * there is. */
const Term *keepable_formula(const Keepable *keepable);
/* For a situation in which the formula does not hold: a constant for each of the transition's variables. */
Keeping keepable_examine(Keepable *keepable, const Map *situation);

#endif

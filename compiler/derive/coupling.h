/* How a target's component stands to the rest of its system, as far as the spec's text tells. */
#ifndef CBSA_DERIVE_COUPLING_H
#define CBSA_DERIVE_COUPLING_H

#include "derive/target.h"

typedef struct Coupling {
    const Target *target;
    const Unit *system;
    const Part *part;
    /* Whether every period divides the target's, so that all which happens between two decisions is one step.
     */
    bool folds;
    uint32_t invariant_period;
    const char *guarantee, *assumption,
        *invariant; /* the names of derived clauses; the last is the system's */
} Coupling;

/* The system is that of the target's spec. NULL after an error. */
const Coupling *coupling_of(Diagnostics *diagnostics, const Target *target);
/* NULL if the unit has none. */
const Clause *clause_named(const Unit *unit, const char *name);
bool is_derived(const Coupling *coupling, const Clause *clause);
/* Whether anything outside the component speaks of this variable of the system. */
bool is_heeded(const Coupling *coupling, const Variable *wire);
/* By how many ticks such clauses look back at it. */
uint64_t ticks_remembered(const Coupling *coupling, const Variable *wire);

#endif

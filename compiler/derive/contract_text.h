/* What a derivation for a system puts in the spec, in place of what an earlier one did. Derived clauses are
   known by their names, and a derived guard by a comment after it. */
#ifndef CBSA_DERIVE_CONTRACT_TEXT_H
#define CBSA_DERIVE_CONTRACT_TEXT_H

#include "derive/coupling.h"

/* Each part is an expression, or NULL for none. */
typedef struct Contract {
    const char *switch_when, *require;
    const char *assumption, *guarantee;
    const char *invariant; /* of the system */
    bool is_probed;        /* the advanced block ends in a call of PROPOSAL_PROBE */
} Contract;

#define PROPOSAL_PROBE "proposal_is_made_"

/* Whether the instance has a `switch when` that no derivation wrote. */
bool has_own_switch(const Target *target);
/* Its statements and clauses, as they are written. */
Strings contract_lines(Arena *arena, const Coupling *coupling, Contract contract);
/* The coupling in the whole spec with that contract. NULL after an error. */
const Coupling *with_contract(Diagnostics *diagnostics, const Coupling *coupling, Contract contract);
bool write_contract(Diagnostics *diagnostics, const Coupling *coupling, Contract contract);

#endif

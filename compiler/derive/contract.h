/* Derives a component's guard and contract from the rest of its system, and has the prover confirm them. */
#ifndef CBSA_DERIVE_CONTRACT_H
#define CBSA_DERIVE_CONTRACT_H

#include "derive/contract_search.h"
#include "prove/prove.h"

typedef struct DerivedContract {
    /* Proved: the system and all its parts are, with `contract` in place. Refuted: by a run of the baseline.
     */
    Status status;
    Contract contract;
    Strings notes;
    const char *reason;       /* unknown: why */
    const Verdicts *verdicts; /* that bear this out; or NULL */
} DerivedContract;

DerivedContract derive_contract(Diagnostics *diagnostics, const Coupling *coupling, ProveOptions options,
                                Progress progress);

#endif

/* Derives an instance's switching condition from its component's contract, and has the prover confirm it. */
#ifndef CBSA_DERIVE_DERIVE_H
#define CBSA_DERIVE_DERIVE_H

#include "derive/edit.h"
#include "derive/proposal.h"
#include "prove/prove.h"

typedef struct DeriveRequest {
    const Target *target;
    Strings over;  /* names; with none, all that the step may read */
    Strings goals; /* ids; with none, every obligation of the component */
    bool compare;
    ProveOptions options;
} DeriveRequest;

/* What the prover made of one condition. */
typedef struct Trial {
    Status status; /* proved, refuted or unknown */
    Change change; /* with which it did so */
    const Verdicts *verdicts;
} Trial;

typedef struct Derivation {
    Proposal proposal;
    Trial derived;       /* if refuted, then even by a run in which the baseline always runs */
    Trial written;       /* only to compare */
    Trial own_invariant; /* for a comparison: the recoverable region that the spec states, if it does */
} Derivation;

/* False after an error. */
bool derive(Diagnostics *diagnostics, const DeriveRequest *request, Derivation *derivation);

#endif

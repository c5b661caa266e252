/* Derives a look-ahead for an instance whose plant is an `ode`, and has the prover confirm the whole system.
 */
#ifndef CBSA_DERIVE_GUARD_DERIVE_H
#define CBSA_DERIVE_GUARD_DERIVE_H

#include "derive/guard_edit.h"
#include "prove/prove.h"

typedef struct GuardRequest {
    const GuardParts *parts;
    Spans earlier;
    bool corrects;
    DesignRequest design; /* its budget is for a whole decision */
    ProveOptions options;
} GuardRequest;

typedef struct DerivedGuard {
    const char *failure; /* NULL if the system is proved with `edit` */
    Design design;
    GuardStyle style;
    GuardText text;
    GuardEdit edit;
    const Verdicts *verdicts; /* if it came to a proof */
} DerivedGuard;

DerivedGuard derive_guard(Diagnostics *diagnostics, const GuardRequest *request);

#endif

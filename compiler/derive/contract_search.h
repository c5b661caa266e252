/* Looks for the guard and the clauses that would prove a system. Nothing that it finds is proved. */
#ifndef CBSA_DERIVE_CONTRACT_SEARCH_H
#define CBSA_DERIVE_CONTRACT_SEARCH_H

#include "derive/contract_text.h"

typedef struct Progress {
    void (*show)(const void *context, const char *stage);
    const void *context;
} Progress;

typedef struct Candidate {
    /* Whole if it has a guarantee; its assumption may be needless. With a `reason`, it admits nothing, so
       that a refutation is a run of the baseline. */
    Contract contract;
    const char *reason;   /* why there is no guard */
    const char *weakness; /* why the guarantee may say too little; or NULL */
    Strings notes;        /* on what the guard falls short of */
} Candidate;

Candidate search_contract(Arena *arena, const Coupling *coupling, double deadline, Progress progress);

#endif

/* All that a spec's proofs rest on. Every report prints this one list. */
#ifndef CBSA_REPORT_PREMISES_H
#define CBSA_REPORT_PREMISES_H

#include "verdicts/verdicts.h"

typedef enum PremiseKind { PREMISE_TRUSTED, PREMISE_ASSUMED, PREMISE_GENERAL, PREMISE_KINDS } PremiseKind;

typedef struct Premise {
    PremiseKind kind;
    const char *id, *text;
    const char *at_run_time; /* whether a failure of it is noticed */
    const Check *check;      /* NULL for a general one */
} Premise;

typedef VEC(Premise) Premises;

/* In the order of their kinds. A general one is listed where the spec has what it speaks of. */
Premises premises_of(Arena *arena, const Verdicts *verdicts);
const char *premise_kind_word(PremiseKind kind);

#endif

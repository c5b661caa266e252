/* What a green check can hide: dead code, idle clauses, and contracts that cannot be kept. */
#ifndef CBSA_AUDIT_AUDIT_H
#define CBSA_AUDIT_AUDIT_H

#include "prove/prove.h"

typedef struct Remark {
    Span at;
    const char *what, *why;
    bool undecided; /* it may or may not be so */
} Remark;

typedef VEC(Remark) Remarks;

/* probes.c */
void find_dead_parts(Arena *arena, const Spec *spec, const ProveOptions *options, Remarks *remarks);
/* unused.c. The verdicts must have their `needs`. */
void find_unused_clauses(Arena *arena, const Verdicts *verdicts, Remarks *remarks);

#endif

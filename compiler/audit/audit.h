/* What a green check can hide: dead code, idle clauses, and contracts that cannot be kept. */
#ifndef CBSA_AUDIT_AUDIT_H
#define CBSA_AUDIT_AUDIT_H

#include "prove/prove.h"

/* warnings.c: what every proof is checked for. Fills in the verdicts' `warnings`. */
void find_warnings(Arena *arena, Verdicts *verdicts, const ProveOptions *options);
/* dead_ends.c: trusted contracts that have no result in some situation that a run of one of `units` reaches.
 */
typedef VEC(const Unit *) Units;
void find_dead_ends(Arena *arena, const Spec *spec, Units units, const ProveOptions *options,
                    Remarks *remarks);
/* probes.c */
void find_dead_parts(Arena *arena, const Spec *spec, const ProveOptions *options, Remarks *remarks);
/* unused.c. The verdicts must have their `needs`. */
void find_unused_clauses(Arena *arena, const Verdicts *verdicts, Remarks *remarks);

#endif

/* What a green check can hide: contradictions, contracts that cannot be kept, dead code and idle clauses. */
#ifndef CBSA_AUDIT_AUDIT_H
#define CBSA_AUDIT_AUDIT_H

#include "portfolio/portfolio.h"
#include "verdicts/verdicts.h"

/* contradictions.c */
typedef struct Suspect {
    const Program *program;
    Indices withheld;               /* the facts that are not established */
    const Consistency *consistency; /* what is found */
} Suspect;

typedef VEC(Suspect) Suspects;

bool has_contradictable_fact(const Program *program);
void find_contradictions(Arena *arena, Portfolio *portfolio, Suspects suspects);

/* warnings.c: what every proof is checked for. Fills in the verdicts' `warnings`. */
void find_warnings(Arena *arena, Verdicts *verdicts, const ProveOptions *options);
/* dead_ends.c: trusted contracts that have no result in some situation that a run of one of `units` reaches.
 */
typedef VEC(const Unit *) Units;
void find_dead_ends(Arena *arena, const Spec *spec, Units units, const ProveOptions *options,
                    Remarks *remarks);
/* dead_parts.c */
void find_dead_parts(Arena *arena, const Spec *spec, const ProveOptions *options, Remarks *remarks);
/* plants.c */
void find_gaps_in_plants(Arena *arena, const Spec *spec, Remarks *remarks);
/* needed_facts.c: fills in their `needs`. */
void find_needs(Arena *arena, Portfolio *portfolio, Obligations obligations);
/* unused_clauses.c. The verdicts must have their `needs`. */
void find_unused_clauses(Arena *arena, const Verdicts *verdicts, Remarks *remarks);

#endif

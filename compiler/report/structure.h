/* What the pictures of a system show. */
#ifndef CBSA_REPORT_STRUCTURE_H
#define CBSA_REPORT_STRUCTURE_H

#include "sema/spec.h"

#define FROM_OUTSIDE SIZE_MAX

/* All that one part reads from another. A ghost's name is in brackets. */
typedef struct Wire {
    size_t from, to;
    Strings names;
    bool delayed; /* the reader's slot comes first, so it sees the last tick's values */
} Wire;

typedef VEC(Wire) Wires;

Wires wires_of(Arena *arena, const Unit *system);
/* The Simplex statements that are in `block` and in no other of its Simplex statements. */
void find_instances(Arena *arena, Block block, Block *found);
/* Those of its steps, or its own if it has no step; for a system, those of all its parts. */
Periods periods_of(Arena *arena, const Unit *unit);
/* Each as "drag in [-1, 1]". */
Strings disturbance_texts(Arena *arena, const Ode *ode);
const char *periods_text(Arena *arena, const Unit *unit);

#endif

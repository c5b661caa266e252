/* Programs for an audit. Their markers are goals that hold only if no run reaches some place. */
#ifndef CBSA_LOWER_MARKERS_H
#define CBSA_LOWER_MARKERS_H

#include "core/program.h"

/* The origin of a marker at what may be dead: a block, a mode, or the left side of an implication. */
typedef struct Probe {
    const Check *outer;   /* the marker of the block around it, or NULL */
    const Check *premise; /* another place that a run must reach for this one to matter, or NULL */
    bool is_premise;      /* of another probe, and no finding itself */
} Probe;

/* The same as lower_for_proof, with a marker for each Probe. */
const Program *lower_for_audit(Arena *arena, const Spec *spec, const Unit *unit);

/* The origin of a marker before a trusted contract. With neither `statement` nor `function`, the contract is
   an extern component's. */
typedef struct TrustedContract {
    const Stmt *statement;
    const Function *function;
    size_t call; /* the position of the first call that it speaks of */
} TrustedContract;

/* A unit with the code of all its parts, on the reals. Every clause is a fact, and each TrustedContract has a
 * marker. */
const Program *lower_for_dead_ends(Arena *arena, const Spec *spec, const Unit *unit);

#endif

/* The Simplex instance whose condition is derived, and what it is derived for. */
#ifndef CBSA_DERIVE_TARGET_H
#define CBSA_DERIVE_TARGET_H

#include "core/program.h"

typedef struct Target {
    AstItems items;
    const Spec *spec;
    const Unit *unit;
    const Stmt *simplex;
    uint32_t period;       /* of its step */
    Block lets;            /* in scope at it */
    const char *id;        /* `Component.selector` */
    const char *invariant; /* the name under which its recoverable region is written */
} Target;

/* NULL after an error. */
const Target *target_find(Diagnostics *diagnostics, AstItems items, const Spec *spec, const char *id);
/* The ids of the obligations that `names` stand for. False after an error. */
bool target_goals(Diagnostics *diagnostics, const Target *target, Strings names, Strings *ids);
/* At any depth. */
bool has_part(const Unit *system, const Unit *unit);
/* Whether its component is a part of the spec's system; if not, says so. */
bool check_in_system(Diagnostics *diagnostics, const Target *target);
/* The invariant that an earlier derivation wrote, or NULL. */
const Clause *target_invariant(const Target *target);

#endif

/* What a system says about the plant that an instance is to guard: how its states are read, which outputs
   move it and when, and what the baseline does. The prover checks all of it afterwards. */
#ifndef CBSA_DERIVE_GUARD_PARTS_H
#define CBSA_DERIVE_GUARD_PARTS_H

#include "derive/target.h"
#include "logic/term.h"
#include "sema/lookahead.h"

/* A leaf of the guard's component. */
typedef struct GuardLeaf {
    Leaf own, wire;
    const Term *term; /* a variable, whose name can be a parameter's */
} GuardLeaf;

typedef struct GuardReading {
    GuardLeaf seen;
    Leaf state;
    Rational noise; /* NULL if it is the state itself */
    bool steers;    /* the baseline reads it */
} GuardReading;

typedef struct GuardCommand {
    GuardLeaf leaf;
    const Term *law;
    const Type *range; /* of its proposals; it may have none */
} GuardCommand;

typedef struct Delayed {
    Leaf input, command;
    size_t lag;
} Delayed;

typedef struct GuardParts {
    const Target *target;
    TermStore *store;
    const Part *guard, *plant;
    const Clause *ode;
    VEC(GuardReading) readings;
    VEC(GuardCommand) commands;
    VEC(Delayed) delayed;
    size_t pending;
    Clauses kept;
    Terms assumed; /* by the parts, of the states; the variables have the system's names */
    bool has_other_plants;
    const char *problem;
} GuardParts;

/* Whether a guarantee of the target's system names what an `ode` moves. */
bool guards_equations(const Target *target);
GuardParts find_guard_parts(Arena *arena, const Target *target);

#endif

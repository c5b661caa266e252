/* A checked `lookahead`. Its expressions and leaves are those of its system. */
#ifndef CBSA_SEMA_LOOKAHEAD_H
#define CBSA_SEMA_LOOKAHEAD_H

#include "sema/spec.h"

enum {
    MOST_LOOKAHEAD_WIDTH = 48,
    MOST_LOOKAHEAD_STEPS = 100000,
    MOST_SUBSTEPS = 256,
    MOST_SUBSTEPS_TO_A_DECISION = 10000,
    MOST_PUSHES = 512
};

/* How the guard knows one state of the plant. */
typedef struct Reading {
    Leaf state, seen;
    Rational noise;
} Reading;

typedef struct BaselineCommand {
    Leaf leaf;
    const Expr *law, *tolerance; /* of the readings */
} BaselineCommand;

/* One leaf of the plant's inputs. If no command acts on it, it is anywhere in its range. */
typedef struct PlantInput {
    Leaf own, wire;
    size_t command; /* or SIZE_MAX */
} PlantInput;

typedef struct Lookahead {
    const Function *function;
    const Unit *system;
    const Part *plant, *guard;
    const Clause *ode;
    bool plant_first;
    uint32_t period; /* of the decisions */
    size_t delay;    /* from a decision until it acts, in the plant's periods */
    size_t pending;  /* how many earlier decisions may still act */

    VEC(Reading) readings; /* in the order of the equations */
    VEC(BaselineCommand) commands;
    VEC(PlantInput) inputs;
    Exprs keeps;
    Exprs assumed; /* the system's assumptions that hold whenever a period of the plant starts */
    /* Which parameter has each reading; and then each command, from the oldest decision to the newest. */
    Indices order;

    /* The premises. The first two are for just after a decision, and the last for the plant's slot. */
    const Expr *follows, *reads, *applies;

    size_t steps, substeps, pushes;
    const Expr *centre, *axes, *low, *high; /* constants; the axes may be NULL */
    const Expr *derived; /* the fingerprint of the plant that it was derived for, or NULL */
} Lookahead;

/* NULL unless the variable is an output. */
const Part *part_writing(const Unit *system, const Variable *variable);
bool same_leaf(Leaf a, Leaf b);
/* Whether `expr` is one real at a fixed place, or `pre` of one; it is then `*leaf`, `*lag` instants ago. */
bool expr_is_lagged_leaf(const Expr *expr, Leaf *leaf, size_t *lag);
/* The leaves of the unit's variables that `expr` may read. False if it looks back or calls out. */
bool leaves_read(Arena *arena, const Expr *expr, Leaves *leaves);

#endif

/* What the files that lower an `ode` share. */
#ifndef CBSA_LOWER_PLANT_H
#define CBSA_LOWER_PLANT_H

#include "lower/lowering.h"
#include "lower/motion.h"
#include "plant/flow.h"

/* One `ode` of one part. */
typedef struct Plant {
    Motion motion;
    const Flow *flow;
    const Check *check;
    const Code *start, *end, *between; /* arrays of the states; the last only in a proof that watches it */
    const Code *const *tolerances;
    const Code *has_strayed;           /* some input has been unusual; NULL if the history is not used */
    const struct Lookahead *lookahead; /* that guards it, or NULL */
    const Code *has_lapsed;            /* a premise of that has failed; NULL outside a proof */
    Cells ghosts;
    bool is_hasty; /* terms become plain doubles, with no account of their rounding */
    Map codes;     /* for each term so far */
} Plant;

/* term_code.c */
const Code *leaf_code(const Lowerer *lowerer, Leaf leaf);
/* Gives the states, the inputs and the held values their codes, and forgets all others. */
void bind_start(const Lowerer *lowerer, Plant *plant);
void bind_terms(Arena *arena, Plant *plant, Terms variables, const Code *array);
const Code *code_of_term(const Lowerer *lowerer, Plant *plant, const Term *term);

/* advance.c: for a proof. Returns the solution, as an array. */
const Code *lower_advance(const Lowerer *lowerer, Plant *plant, const Advance *advance, const Code *moment);
/* A value that the solver chooses, for which the `ode` promises only the type's range. */
const Code *from_solver(const Lowerer *lowerer, const Plant *plant, CallKind kind, const char *name,
                        const Type *type);

/* history.c */
bool knows_history(const Lowerer *lowerer);
void begin_history(const Lowerer *lowerer, Plant *plant);
void add_history(const Lowerer *lowerer, Plant *plant, Terms values);

/* lookahead.c */
/* Finds the plant's look-ahead, and checks the premise for its slot. */
void join_lookahead(const Lowerer *part, const Lowerer *system, Plant *plant);
bool keeps_every_guarantee(const struct Lookahead *lookahead);
/* At the end of its slot. */
void promise_kept(const Lowerer *system, const Plant *plant);

/* throughout.c */
void keep_outputs(const Lowerer *part, const Lowerer *system);
bool *watched_states(const Lowerer *part, const Lowerer *system, const Plant *plant);
typedef enum When { AT_START, IN_BETWEEN, AT_END } When;
void lower_trusted_throughout(const Lowerer *part, const Lowerer *system, When when);
void lower_throughout(const Lowerer *part, const Lowerer *system, When when);

#endif

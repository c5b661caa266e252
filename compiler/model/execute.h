/* Runs one tick of core on terms. From variables that gives the tick's formulas, and from constants it is an
   exact interpreter. */
#ifndef CBSA_MODEL_EXECUTE_H
#define CBSA_MODEL_EXECUTE_H

#include "core/program.h"
#include "logic/term.h"

/* One leaf that comes from outside: of an input, of what a call writes, or whether an instance is forced. */
typedef struct Origin {
    const Cell *cell;
    size_t leaf;
    const Call *call;
    const Port *port;
    const Instance *instance;
} Origin;

typedef struct Executor Executor;

struct Executor {
    TermStore *store;
    const Program *program;
    const Term **leaves; /* NULL stands for 0 */

    void *context;
    const Term *(*outside)(Executor *executor, Origin origin);
    const Term *(*due)(Executor *executor, uint32_t period);
    /* `holds` is true where the check is not reached. With no check, it says that an `extern fun` is pure. */
    void (*reach)(Executor *executor, const Check *check, const Term *holds);

    Indices reads; /* the leaves that the present action has read so far */
    const Term *guard;
    bool is_enclosure; /* the check that is being reached */
    VEC(struct Change) trail;
    size_t open_branches, merges;
    size_t *merged_in;
};

Sort sort_of(const Type *scalar);
/* The key that tells origins apart is this object and the leaf. */
const void *origin_object(Origin origin);
const Type *origin_type(Origin origin);
/* What a solution of an `ode`, or an output that follows one, is near to; else NULL. */
const Term *nominal_value(const Executor *executor, Origin origin);
const Term *term_within(TermStore *store, const Term *value, const Type *scalar);
/* Only that an enum is one of its members. */
const Term *term_well_typed(TermStore *store, const Term *value, const Type *scalar);

/* A `reach` for those who want only values. */
void pass_over_checks(Executor *executor, const Check *check, const Term *holds);

/* The caller sets the callbacks, and the leaves of every cell that outlives a tick. Tables are filled in. */
Executor *executor_new(TermStore *store, const Program *program);
void execute_tick(Executor *executor);

#endif

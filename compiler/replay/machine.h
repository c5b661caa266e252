/* Runs executable core on doubles and 64-bit ints, with libcbsa's own arithmetic, as the generated C does. */
#ifndef CBSA_REPLAY_MACHINE_H
#define CBSA_REPLAY_MACHINE_H

#include "core/program.h"
#include "logs/value.h"

typedef struct Machine Machine;

/* Stands in for C: sets the cells that `call` writes and returns true, or sets none and returns false. */
typedef bool Answer(void *context, Machine *machine, const Call *call);

/* What an instance ran in one step. `at` is what called for the baseline. */
typedef struct Decision {
    const Instance *instance;
    cbsa_cause cause;
    Span at;
} Decision;

struct Machine {
    const Program *program;
    Value *leaves;
    bool *known; /* for each ghost cell, whether it has values; set by the caller */
    cbsa_run run;
    cbsa_clause *clauses;
    cbsa_simplex *instances;
    Cells locals;
    Answer *answer;
    void *context;
    Span *refused_at;                                       /* for each cell that holds a cause */
    void (*on_decision)(void *observer, Decision decision); /* may be NULL */
    void *observer;
    void (*after_routine)(void *context, const Routine *routine); /* likewise */
};

Machine *machine_new(Arena *arena, const Program *program, Answer *answer, void *context);
Value *machine_cell(const Machine *machine, const Cell *cell);
/* For the memory of a `responds`, how long a request has had no answer, up to its window; else 0. */
int64_t instants_waited(const Machine *machine, const Cell *cell);
/* All that is needed to undo one tick, in a time that does not grow with any delay. */
void machine_copy_cells(Machine *to, const Machine *from, const Program *program);
/* Before the first tick, after an input's initial value was changed: what `pre` reads follows it. */
void machine_restart_memories(Machine *machine);
/* The caller has set the inputs. Returns how many clauses were found broken. */
unsigned machine_tick(Machine *machine);

#endif

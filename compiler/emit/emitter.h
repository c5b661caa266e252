/* What the files of the C emitter share. */
#ifndef CBSA_EMIT_EMITTER_H
#define CBSA_EMIT_EMITTER_H

#include "core/code.h"
#include "emit/emit.h"
#include "emit/names.h"
#include "emit/writer.h"

typedef struct Emitter {
    Arena *arena;
    const Program *program;
    const CNames *names;
    EmitOptions options;
    Writer *out;
    Writer helpers; /* functions and tables, written as the code asks for them */
    Map helpers_written;
    size_t test_count, lookahead_count;
    bool has_large_lookahead;
    const char *stamp; /* of the header, by which the two halves of a binding know each other */
    struct Body *body; /* the function being written */
} Emitter;

typedef struct Local {
    const Cell *cell;
    const char *name;
    size_t writes;
    bool read, read_by_ghosts;
    bool is_counter; /* its loop declares it */
    const struct Position *anchor;
} Local;

typedef VEC(Local *) Locals;

typedef struct Body {
    Map taken, locals;
    Locals in_order;
    Map declared_before; /* an action's Locals */
    bool uses_self;
    size_t slots, slots_in_use, bounds_depth;
} Body;

/* locals.c: each local is declared just before the first action of the innermost block that has all its uses.
 */
void plan_locals(Emitter *emitter, Actions actions);
Local *find_local(Emitter *emitter, const Cell *cell);
void note_reads(Emitter *emitter, const Code *code);
/* Returns whether that has done `action` as well, as an initialiser. */
bool declare_locals(Emitter *emitter, const Action *action);

/* expr.c */
const char *c_code(Emitter *emitter, const Code *code);
const char *c_negation(Emitter *emitter, const Code *condition);
const char *c_real(Arena *arena, double value);
const char *c_scalar(const Emitter *emitter, const Type *type, Rational value);
const char *c_cell(Emitter *emitter, const Cell *cell);
/* `*guard` becomes the test of its indices, or NULL. */
const char *c_place(Emitter *emitter, const Code *place, const char **guard);
/* "&self->run, &self->clauses[...]" */
const char *c_report_to(Emitter *emitter, const Check *check);
const char *c_parameter(const Emitter *emitter, const Type *type, const char *name);

/* One scalar within `place`. */
const char *c_leaf(const Emitter *emitter, const char *place, const Type *type, size_t leaf);
/* As an argument: a record or an array goes by address. */
const char *c_passed(Emitter *emitter, const Code *code);
/* As the right side of an assignment. */
const char *c_stored(Emitter *emitter, const Code *code);

/* bounds.c: a value of type bounds is a pointer in C. */
const char *c_on_bounds(Emitter *emitter, const Code *code);
/* Puts braces round `statements`, and declares the slots that they use. */
void write_body(Emitter *emitter, Writer *out, const Writer *statements);

/* helpers.c */
void need_table(Emitter *emitter, const Cell *table);
/* The name of constant bounds on the real 0, the commonest constant. */
const char *need_zero_bounds(Emitter *emitter);
void need_procedure(Emitter *emitter, const Procedure *procedure);
/* A function that is true where every leaf of its argument passes OP_WITHIN or OP_FINITE. */
const char *need_test(Emitter *emitter, Op test, const Type *type);
/* The same for a value that is cheap to name; NULL if nothing needs testing. */
const char *c_leaf_test(Emitter *emitter, Op test, const char *value, const Type *type);
const char *c_argument(const Emitter *emitter, const char *place, const Type *type);

/* lookahead.c: the name of a function that takes the array which the call reads. */
const char *need_lookahead(Emitter *emitter, const Call *call);
/* Once all those are known. */
const char *lookahead_includes(const Emitter *emitter);

/* actions.c */
void write_actions(Emitter *emitter, Actions actions);
void write_copy(Emitter *emitter, const char *target, const char *source, const Type *type);
void write_function(Emitter *emitter, const char *head, Actions actions);

/* recorder.c */
const char *c_recorder_head(const Emitter *emitter);
void write_recorder(Emitter *emitter);

/* python.c, python_bridge.c */
bool is_from_plant(const Program *program, const Cell *cell);
void write_python_module(Emitter *emitter);
void write_python_bridge(Emitter *emitter);

/* header.c, source.c, scheduler.c, harness.c */
void write_scheduler(Emitter *emitter);
void write_banner(Emitter *emitter, const char *what);
void write_header_file(Emitter *emitter);
void write_source_file(Emitter *emitter);
/* Sets each memory that starts as a copy from the present value of what it copies. */
void write_memory_starts(Emitter *emitter);
void write_harness_file(Emitter *emitter);
const char *c_callback_head(const Emitter *emitter, const Callback *callback);

#endif

/* Every name in the generated C. A name is the spec's own wherever C allows it, and otherwise has an
   underscore added. */
#ifndef CBSA_EMIT_NAMES_H
#define CBSA_EMIT_NAMES_H

#include "base/text.h"
#include "core/program.h"

/* A member of a struct: a value, or a struct of further members. */
typedef struct Member Member;
typedef VEC(Member *) Members;

struct Member {
    const char *written, *name;
    const Type *type;
    const char *c_type; /* where it has no `type` */
    bool ghost;
    Members children;
    Map children_by_name;
    const void *subject;
};

/* A function that the user writes. Calls from several parts may share one. */
typedef struct Callback {
    const char *name, *in_type, *out_type, *thunk;
    Member in, out;
    VEC(const Call *) calls;
    bool untrusted; /* some call of it is */
} Callback;

typedef struct CNames {
    Arena *arena;
    const Program *program;
    Map taken, taken_by_members, known;
    const char *system, *inputs_type, *init, *tick, *proved, *clause_count, *start_recorder;
    Member system_members, input_members;
    VEC(Callback *) callbacks;
} CNames;

const CNames *name_everything(Arena *arena, const Program *program);
/* The same, with room in the system for what each call last returned. */
const CNames *name_for_recording(Arena *arena, const Program *program);

/* `struct Point`, `double`; of an array, its innermost element. */
const char *c_type(const CNames *names, const Type *type);
/* `double ir[8]` */
const char *c_declaration(const CNames *names, const Type *type, const char *name);
const char *c_tag(const CNames *names, const Type *type);
/* A record's field, or an enum's member. */
const char *c_child(const CNames *names, const Type *type, size_t child);
const char *c_constant(const CNames *names, const char *name);
const char *c_clause(const CNames *names, const Check *check);
/* Of a table, a procedure or a routine. */
const char *c_global(const CNames *names, const void *subject);
/* From the system's struct to a cell, an instance or an untrusted callback: `vars.left.speed`. */
const char *c_path(const CNames *names, const void *subject);
/* The same to a recorded call's last `out`, or to whether it failed. */
const char *c_answer(const CNames *names, const Call *call, bool failure);
const char *c_countdown(Arena *arena, int64_t period);
/* From the inputs' struct. */
const char *c_input_path(const CNames *names, const Cell *cell);
const Callback *c_callback(const CNames *names, const Call *call);
const char *c_port(const CNames *names, const Call *call, const Port *port);
/* A new name within one function, whose names so far are in `taken`. */
const char *c_new_local(const CNames *names, Map *taken, const char *wanted);

#endif

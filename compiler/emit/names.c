#include "emit/names.h"

#include "emit/reserved.h"

#include <ctype.h>
#include <string.h>

/* The second half of a key in `known`. A child of a type has FIRST_CHILD added to its position. */
enum { NAME, PATH, INPUT_PATH, CALLBACK, FIRST_CHILD };

static void remember(CNames *names, const void *subject, uint64_t aspect, const void *value)
{
    map_put_pair(names->arena, &names->known, subject, aspect, value);
}

static const char *recall(const CNames *names, const void *subject, uint64_t aspect)
{
    return map_get_pair(&names->known, subject, aspect);
}

static const char *identifier(Arena *arena, const char *wanted)
{
    const bool belongs_to_compiler =
        wanted[0] == '_' && (wanted[1] == '_' || isupper((unsigned char)wanted[1]));
    char *name = arena_format(arena, "%s%s", belongs_to_compiler ? "v" : "", wanted);
    for (char *at = name; *at; at++)
        *at = isalnum((unsigned char)*at) ? *at : '_';
    return name;
}

/* `taken` maps a name to how many others have wanted it. */
static const char *claim(Arena *arena, Map *taken, const char *wanted, bool (*reserved)(const char *),
                         const Map *also_taken)
{
    const char *base = identifier(arena, wanted);
    if (reserved(base))
        base = arena_format(arena, "%s_", base);
    const char *name = base;
    size_t *rivals = map_get(taken, base);
    rivals = rivals ? rivals : NEW(arena, size_t);
    while (map_get(taken, name) || (also_taken && map_get(also_taken, name)) || reserved(name))
        name = arena_format(arena, reserved(arena_format(arena, "%s_2", base)) ? "%s_%zu_" : "%s_%zu", base,
                            1 + ++*rivals);
    map_put(arena, taken, name, name == base ? rivals : NEW(arena, size_t));
    return name;
}

static const char *claim_global(CNames *names, const char *wanted)
{
    return claim(names->arena, &names->taken, wanted, is_reserved_at_file_scope, NULL);
}

static const char *prefixed(const CNames *names, const char *name)
{
    return arena_format(names->arena, "%s_%s", names->program->unit->name, name);
}

/* A macro would replace a member of the same name. */
static const char *claim_macro(CNames *names, const char *name)
{
    return claim(names->arena, &names->taken, prefixed(names, name), is_reserved_at_file_scope,
                 &names->taken_by_members);
}

static bool is_reserved_for_locals(const char *name)
{
    return is_reserved_everywhere(name) || same(name, "self") || same(name, "in") || same(name, "out");
}

const char *c_new_local(const CNames *names, Map *taken, const char *wanted)
{
    return claim(names->arena, taken, wanted, is_reserved_for_locals, &names->taken);
}

static Member *add_member(Arena *arena, Member *parent, const char *path, Member leaf)
{
    const size_t length = strcspn(path, ".");
    const char *written = arena_string(arena, path, length);
    Member *member = path[length] ? map_get(&parent->children_by_name, written) : NULL;
    if (!member) {
        member = path[length] ? NEW(arena, Member) : arena_copy(arena, &leaf, sizeof leaf);
        member->written = written;
        PUSH(arena, parent->children, member);
    }
    if (!path[length])
        return member;
    map_put(arena, &parent->children_by_name, written, member);
    return add_member(arena, member, path + length + 1, leaf);
}

/* Names that can stay as they are come first, so that `double` cannot take the name of `double_`. */
static void name_members(CNames *names, const Member *parent, const char *prefix, uint64_t aspect)
{
    Map taken = {0};
    for (int changed = 0; changed < 2; changed++) {
        EACH (i, parent->children) {
            Member *member = parent->children.at[i];
            const bool must_change = is_reserved_everywhere(member->written) ||
                                     !same(member->written, identifier(names->arena, member->written));
            if (must_change != changed)
                continue;
            member->name = claim(names->arena, &taken, member->written, is_reserved_everywhere, NULL);
            map_put(names->arena, &names->taken_by_members, member->name, member);
            const char *path = dotted(names->arena, prefix, member->name);
            if (member->subject)
                remember(names, member->subject, aspect, path);
            name_members(names, member, path, aspect);
        }
    }
}

static void name_type(CNames *names, const Type *type)
{
    remember(names, type, NAME, claim_global(names, type->name));
    EACH (i, type->members)
        remember(names, type, FIRST_CHILD + i,
                 claim_global(names, arena_format(names->arena, "%s_%s", type->name, type->members.at[i])));
    Member record = {0};
    EACH (i, type->fields)
        add_member(names->arena, &record, type->fields.at[i].name, (Member){0});
    name_members(names, &record, "", PATH);
    EACH (i, record.children)
        remember(names, type, FIRST_CHILD + i, record.children.at[i]->name);
}

static const char *signature(Arena *arena, const Call *call)
{
    Text text = {.arena = arena};
    EACH (i, call->reads)
        text_format(&text, "%s ", type_text(arena, call->reads.at[i].cell->type));
    EACH (i, call->writes)
        text_format(&text, "%s ", type_text(arena, call->writes.at[i].cell->type));
    return text_string(&text);
}

static const char *usual_callback(Arena *arena, const Call *call)
{
    return dotted(arena, call->kind == CALL_FUNCTION ? "extern" : call->scope->unit->name, call->name);
}

static void name_ports(CNames *names, Member *fields, Ports ports)
{
    EACH (i, ports)
        add_member(names->arena, fields, ports.at[i].name,
                   (Member){.type = ports.at[i].cell->type, .ghost = ports.at[i].ghost});
    name_members(names, fields, "", PATH);
}

/* A callback is named after its component, unless parameters give the parts arrays of different lengths. */
static void name_callbacks(CNames *names)
{
    Arena *arena = names->arena;
    Map signatures = {0};
    Map callbacks = {0};
    EACH (i, names->program->calls) {
        const Call *call = names->program->calls.at[i];
        const char *earlier = map_get(&signatures, usual_callback(arena, call));
        const char *own = signature(arena, call);
        map_put(arena, &signatures, usual_callback(arena, call), !earlier || same(earlier, own) ? own : "!");
    }
    EACH (i, names->program->calls) {
        const Call *call = names->program->calls.at[i];
        const char *usual = usual_callback(arena, call);
        const bool by_part = same(map_get(&signatures, usual), "!");
        const char *wanted = by_part ? dotted(arena, call->scope->path, call->name) : usual;
        const char *key = arena_format(arena, "%s %s %d", usual, wanted, call->kind == CALL_FUNCTION);
        Callback *callback = map_get(&callbacks, key);
        if (!callback) {
            callback = NEW(arena, Callback);
            callback->name = claim_global(names, wanted);
            name_ports(names, &callback->in, call->reads);
            name_ports(names, &callback->out, call->writes);
            map_put(arena, &callbacks, key, callback);
            PUSH(arena, names->callbacks, callback);
        }
        PUSH(arena, callback->calls, call);
        callback->untrusted |= call->kind == CALL_UNTRUSTED;
        remember(names, call, CALLBACK, callback);
    }
    EACH (i, names->callbacks) {
        Callback *callback = names->callbacks.at[i];
        callback->in_type = claim_global(names, arena_format(arena, "%s_in", callback->name));
        callback->out_type = claim_global(names, arena_format(arena, "%s_out", callback->name));
    }
}

const char *c_countdown(Arena *arena, int64_t period)
{
    return arena_format(arena, "ticks_until.every_%lld", (long long)period);
}

static void add_cell(CNames *names, const Cell *cell)
{
    Arena *arena = names->arena;
    const Member member = {.type = cell->type, .ghost = cell->ghost, .subject = cell};
    if (cell->kind == CELL_INPUT)
        add_member(arena, &names->input_members, cell->name, member);
    if (cell_is_variable(cell))
        add_member(arena, &names->system_members,
                   dotted(arena, cell->kind == CELL_STATE ? "state" : "vars", cell_path(arena, cell)),
                   member);
    if (cell->kind == CELL_MEMORY)
        add_member(arena, &names->system_members,
                   dotted(arena, "past", identifier(arena, dotted(arena, cell->scope->path, cell->name))),
                   member);
}

/* Calls that share their columns in a trace share their place here: that of the first. */
static const Call *first_alike(const CNames *names, const Call *call)
{
    const Callback *callback = c_callback(names, call);
    EACH (i, callback->calls)
        if (callback->calls.at[i]->scope == call->scope)
            return callback->calls.at[i];
    return call;
}

static void add_answer(CNames *names, const Call *call)
{
    Arena *arena = names->arena;
    const Callback *callback = c_callback(names, call);
    const char *place = dotted(arena, "answers", arena_format(arena, "%s_%zu", callback->name, call->index));
    add_member(arena, &names->system_members, dotted(arena, place, "out"),
               (Member){.c_type = callback->out_type, .subject = &call->writes});
    add_member(arena, &names->system_members, dotted(arena, place, "failed"),
               (Member){.c_type = "bool", .subject = &call->succeeded});
}

const char *c_answer(const CNames *names, const Call *call, bool failure)
{
    const Call *first = first_alike(names, call);
    return failure ? c_path(names, &first->succeeded) : c_path(names, &first->writes);
}

static void name_state(CNames *names, bool recording)
{
    Arena *arena = names->arena;
    const Program *program = names->program;
    Member *root = &names->system_members;
    EACH (i, program->cells)
        if (cell_is_variable(program->cells.at[i]))
            add_cell(names, program->cells.at[i]);
    EACH (i, program->instances)
        add_member(arena, root, dotted(arena, "simplex", program->instances.at[i]->path),
                   (Member){.c_type = "cbsa_simplex", .subject = program->instances.at[i]});
    EACH (i, program->cells)
        if (!cell_is_variable(program->cells.at[i]))
            add_cell(names, program->cells.at[i]);
    EACH (i, program->periods)
        add_member(arena, root, c_countdown(arena, program->periods.at[i]), (Member){.c_type = "uint32_t"});
    EACH (i, names->callbacks)
        if (names->callbacks.at[i]->untrusted)
            add_member(arena, root, dotted(arena, "untrusted", names->callbacks.at[i]->name),
                       (Member){.c_type = "cbsa_untrusted", .subject = names->callbacks.at[i]});
    EACH (i, program->calls)
        if (recording && first_alike(names, program->calls.at[i]) == program->calls.at[i])
            add_answer(names, program->calls.at[i]);
    name_members(names, root, "", PATH);
    name_members(names, &names->input_members, "", INPUT_PATH);
}

static void name_internals(CNames *names)
{
    Arena *arena = names->arena;
    const Program *program = names->program;
    const size_t system_length = strlen(program->unit->id) + 1;
    names->clause_count = claim_global(names, prefixed(names, "clause_count"));
    names->start_recorder = claim_global(names, prefixed(names, "start_recorder"));
    EACH (i, names->callbacks)
        names->callbacks.at[i]->thunk =
            claim_global(names, arena_format(arena, "%s_invoke", names->callbacks.at[i]->name));
    EACH (i, program->checks)
        remember(names, program->checks.at[i], NAME,
                 claim_global(names, prefixed(names, dotted(arena, "clause",
                                                            program->checks.at[i]->id + system_length))));
    EACH (i, program->routines) {
        const Routine *routine = &program->routines.at[i];
        remember(names, routine, NAME,
                 claim_global(names, prefixed(names, dotted(arena, routine->scope->path, routine->name))));
    }
    EACH (i, program->procedures) {
        const Procedure *procedure = program->procedures.at[i];
        remember(
            names, procedure, NAME,
            claim_global(names, prefixed(names, dotted(arena, procedure->scope ? procedure->scope->path : "",
                                                       procedure->name))));
    }
    EACH (i, program->cells)
        if (program->cells.at[i]->kind == CELL_TABLE)
            remember(names, program->cells.at[i], NAME,
                     claim_global(names, prefixed(names, program->cells.at[i]->name)));
}

static const CNames *name_all(Arena *arena, const Program *program, bool recording)
{
    CNames *names = NEW(arena, CNames);
    *names = (CNames){.arena = arena, .program = program};
    /* The parameters and locals of the generated functions would hide a type of the same name. */
    const char *const own_words[] = {"self", "in", "out", "user", "run", "clauses", "value", "trace"};
    for (size_t i = 0; i < COUNT_OF(own_words); i++)
        map_put(arena, &names->taken, own_words[i], NEW(arena, size_t));
    names->system = claim_global(names, program->unit->name);
    names->inputs_type = claim_global(names, prefixed(names, "inputs"));
    names->init = claim_global(names, prefixed(names, "init"));
    names->tick = claim_global(names, prefixed(names, "tick"));
    EACH (i, program->spec->types)
        name_type(names, program->spec->types.at[i]);
    name_callbacks(names);
    name_state(names, recording);
    names->proved = claim_macro(names, "PROVED");
    EACH (i, program->spec->constants)
        remember(names, program->spec->constants.at[i]->name, NAME,
                 claim_macro(names, program->spec->constants.at[i]->name));
    name_internals(names);
    return names;
}

const CNames *name_everything(Arena *arena, const Program *program)
{
    return name_all(arena, program, false);
}

const CNames *name_for_recording(Arena *arena, const Program *program)
{
    return name_all(arena, program, true);
}

static bool is_the_runtimes(const Type *type)
{
    return type == &type_controller || type == &type_cause || type == &type_bounds;
}

const char *c_tag(const CNames *names, const Type *type)
{
    return recall(names, type, NAME);
}

/* Tags, not typedefs: in C++ a member may have the name of its type only that way. */
const char *c_type(const CNames *names, const Type *type)
{
    if (is_the_runtimes(type))
        return arena_format(names->arena, "cbsa_%s", type->name);
    switch (type->kind) {
    case TYPE_BOOL: return "bool";
    case TYPE_INT: return "int64_t";
    case TYPE_REAL: return "double";
    case TYPE_ARRAY: return c_type(names, type->element);
    default:
        return arena_format(names->arena, "%s %s", type->kind == TYPE_ENUM ? "enum" : "struct",
                            c_tag(names, type));
    }
}

const char *c_declaration(const CNames *names, const Type *type, const char *name)
{
    for (; type->kind == TYPE_ARRAY; type = type->element)
        name = arena_format(names->arena, "%s[%zu]", name, type->length);
    return arena_format(names->arena, "%s %s", c_type(names, type), name);
}

const char *c_child(const CNames *names, const Type *type, size_t child)
{
    return is_the_runtimes(type) ? arena_format(names->arena, "CBSA_%s", type->members.at[child])
                                 : recall(names, type, FIRST_CHILD + child);
}

const char *c_constant(const CNames *names, const char *name)
{
    return recall(names, name, NAME);
}

const char *c_clause(const CNames *names, const Check *check)
{
    return recall(names, check, NAME);
}

const char *c_global(const CNames *names, const void *subject)
{
    return recall(names, subject, NAME);
}

const char *c_path(const CNames *names, const void *subject)
{
    return recall(names, subject, PATH);
}

const char *c_input_path(const CNames *names, const Cell *cell)
{
    return recall(names, cell, INPUT_PATH);
}

const Callback *c_callback(const CNames *names, const Call *call)
{
    return map_get_pair(&names->known, call, CALLBACK);
}

const char *c_port(const CNames *names, const Call *call, const Port *port)
{
    const Callback *callback = c_callback(names, call);
    EACH (i, call->reads)
        if (port == &call->reads.at[i])
            return callback->in.children.at[i]->name;
    return callback->out.children.at[port - call->writes.at]->name;
}

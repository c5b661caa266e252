/* NAME.c: a function for each slot, then starting the system. */
#include "emit/emitter.h"

#include <string.h>

static bool is_zero(const Expr *constant)
{
    for (size_t i = 0; i < constant->count; i++)
        if (!is_zero(constant->operands[i]))
            return false;
    return constant->op != OP_CONSTANT || mpq_sgn(constant->value) == 0;
}

static void write_initial(Emitter *emitter, const char *place, const Expr *value)
{
    Arena *arena = emitter->arena;
    if (is_zero(value))
        return;
    if (value->op == OP_CONSTANT) {
        write_line(emitter->out, "%s = %s;", place,
                   value->name ? c_constant(emitter->names, value->name)
                               : c_scalar(emitter, value->type, value->value));
        return;
    }
    bool filled = value->type->kind == TYPE_ARRAY;
    for (size_t i = 0; i < value->count; i++)
        filled = filled && value->operands[i] == value->operands[0];
    if (filled) {
        write_initial(emitter, arena_format(arena, "%s[%s]", place, write_loop(emitter->out, value->count)),
                      value->operands[0]);
        write_close(emitter->out, "}");
    }
    for (size_t i = 0; !filled && i < value->count; i++)
        write_initial(emitter,
                      value->type->kind == TYPE_ARRAY
                          ? arena_format(arena, "%s[%zu]", place, i)
                          : dotted(arena, place, c_child(emitter->names, value->type, i)),
                      value->operands[i]);
}

static void write_initial_bounds(Emitter *emitter, Cell *shadow)
{
    Arena *arena = emitter->arena;
    for (size_t leaf = 0; leaf < shadow->type->leaves; leaf++) {
        const Code *plain = code_leaf(arena, code_cell(arena, (Cell *)shadow->origin), leaf);
        const char *unguarded = NULL;
        const char *bounds = c_place(emitter, code_leaf(arena, code_cell(arena, shadow), leaf), &unguarded);
        write_line(emitter->out, "(void)cbsa_of_%s(&%s, %s);",
                   plain->type->kind == TYPE_REAL ? "real" : "int", bounds, c_code(emitter, plain));
    }
}

static bool is_shadow(const Cell *cell)
{
    return type_leaf(cell->type, 0) == &type_bounds;
}

static void write_start(Emitter *emitter, Cell *cell)
{
    if ((!cell_is_variable(cell) && cell->kind != CELL_MEMORY) || cell->is_ring)
        return;
    open_ghosts(emitter->out, cell->ghost);
    if (is_shadow(cell))
        write_initial_bounds(emitter, cell);
    else if (cell->origin)
        write_copy(emitter, c_cell(emitter, cell), c_cell(emitter, cell->origin), cell->type);
    else
        write_initial(emitter, c_cell(emitter, cell), cell->initial);
    close_ghosts(emitter->out, cell->ghost);
}

static void write_initial_cell(Emitter *emitter, Cell *cell)
{
    const Cell *source = cell;
    while (source->origin)
        source = source->origin;
    if (is_shadow(cell) || (source->initial && !is_zero(source->initial)))
        write_start(emitter, cell);
}

void write_memory_starts(Emitter *emitter)
{
    EACH (i, emitter->program->cells)
        if (emitter->program->cells.at[i]->origin)
            write_start(emitter, emitter->program->cells.at[i]);
}

static void write_thunk(Emitter *emitter, const Callback *callback)
{
    Writer *out = emitter->out;
    write_line(out, "static bool %s(void *user, const void *in, void *out)", callback->thunk);
    write_open(out, "{");
    write_line(out, "return %s(user, (const %s *)in, (%s *)out);", callback->name, callback->in_type,
               callback->out_type);
    write_close(out, "}");
    write_blank(out);
}

static void write_initial_hook(Emitter *emitter, const Callback *callback)
{
    const char *hook = c_path(emitter->names, callback);
    write_line(emitter->out, "self->%s.invoke = &%s;", hook, callback->thunk);
    write_line(emitter->out, "self->%s.in_size = sizeof(%s);", hook, callback->in_type);
    write_line(emitter->out, "self->%s.out_size = sizeof(%s);", hook, callback->out_type);
}

/* One string of many ids is smaller than a table of pointers, and needs no relocation. */
static void write_clause_ids(Emitter *emitter)
{
    enum { LONGEST_C99_STRING = 4095 };
    const Program *program = emitter->program;
    size_t length = 0;
    EACH (i, program->checks) {
        const Check *check = program->checks.at[i];
        if (length == 0)
            write_open(emitter->out, "cbsa_name_clauses(&self->clauses[%s],",
                       c_clause(emitter->names, check));
        length += strlen(check->id) + 1;
        const bool is_last = i + 1 == program->checks.count ||
                             length + strlen(program->checks.at[i + 1]->id) >= LONGEST_C99_STRING;
        write_line(emitter->out, is_last ? "\"%s\\0\");" : "\"%s\\0\"", check->id);
        emitter->out->indent -= is_last;
        length = is_last ? 0 : length;
    }
}

static void write_init(Emitter *emitter)
{
    const CNames *names = emitter->names;
    const Program *program = emitter->program;
    Writer *out = emitter->out;
    write_line(out, "void %s(%s *self, void *user)", names->init, names->system);
    write_open(out, "{");
    write_line(out, "cbsa_clear(self, sizeof *self);");
    write_line(out, "self->run.user = user;");
    EACH (i, program->cells)
        write_initial_cell(emitter, program->cells.at[i]);
    write_blank(out);
    EACH (i, program->instances) {
        const Instance *instance = program->instances.at[i];
        write_line(out, "self->%s.id = \"%s\";", c_path(names, instance), instance->id);
        write_line(out, "self->%s.controller = %s;", c_path(names, instance),
                   c_cell(emitter, instance->selector));
        write_line(out, "self->%s.can_be_forced = %s;", c_path(names, instance),
                   instance->can_be_forced ? "true" : "false");
    }
    EACH (i, names->callbacks)
        if (names->callbacks.at[i]->untrusted)
            write_initial_hook(emitter, names->callbacks.at[i]);
    write_clause_ids(emitter);
    if (program->features & USES_REALS)
        write_line(out, "(void)cbsa_test_arithmetic(&self->run);");
    write_close(out, "}");
}

static void write_routine(Emitter *emitter, const Routine *routine)
{
    Arena *arena = emitter->arena;
    const Unit *unit = routine->scope->unit;
    const char *about =
        unit->kind == UNIT_SYSTEM
            ? arena_format(arena, "The system %s, %s its parts", routine->scope->id, routine->name)
            : arena_format(arena, "The slot of %s: component %s every %u", routine->scope->id, unit->name,
                           unit->period);
    write_comment(emitter->out, about, unit->at);
    write_function(emitter,
                   arena_format(arena, "static void %s(%s *self)", c_global(emitter->names, routine),
                                emitter->names->system),
                   routine->body);
    write_blank(emitter->out);
}

void write_source_file(Emitter *emitter)
{
    write_banner(emitter, "The scheduler, decision modules and monitors");
    Writer *const file = emitter->out;
    Writer functions = {.text.arena = emitter->arena};
    emitter->out = &functions;
    EACH (i, emitter->program->routines)
        if (emitter->program->routines.at[i].body.count > 0)
            write_routine(emitter, &emitter->program->routines.at[i]);
    EACH (i, emitter->names->callbacks)
        if (emitter->names->callbacks.at[i]->untrusted)
            write_thunk(emitter, emitter->names->callbacks.at[i]);
    Body body = {0};
    emitter->body = &body;
    write_init(emitter);
    write_blank(&functions);
    write_scheduler(emitter);
    if (emitter->options.recorder)
        write_recorder(emitter);
    emitter->body = NULL;
    emitter->out = file;
    write_directive(file, "#include <cbsa/strict.h>\n\n%s#include \"%s.h\"\n", lookahead_includes(emitter),
                    emitter->program->unit->name);
    text_add(&file->text, text_string(&emitter->helpers.text));
    text_add(&file->text, text_string(&functions.text));
}

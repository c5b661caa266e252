/* NAME_python.c: what ctypes calls. It copies values to and from rows of leaves, and decides nothing. */
#include "emit/emitter.h"

static const char common[] =
    "#define CBSA_EXPORT __attribute__((visibility(\"default\")))\n\n"
    "typedef union {\n    double real;\n    int64_t whole;\n} cbsa_leaf;\n\n"
    "typedef void cbsa_answer(int callback, const char *part, const cbsa_leaf *in, cbsa_leaf *out, bool "
    "*succeeded);\n\n"
    "typedef struct {\n    cbsa_system system; /* first, so that either pointer serves */\n"
    "    cbsa_answer *answer;\n    int calls; /* in this tick */\n} cbsa_loop;\n\n"
    "CBSA_EXPORT size_t cbsa_python_size(void)\n{\n    return sizeof(cbsa_loop);\n}\n\n"
    "CBSA_MAYBE_UNUSED static bool cbsa_ask(void *user, int callback, const char *part, const cbsa_leaf *in, "
    "cbsa_leaf *out)\n"
    "{\n    cbsa_loop *const loop = (cbsa_loop *)user;\n    bool succeeded = false;\n    loop->calls++;\n"
    "    loop->answer(callback, part, in, out, &succeeded);\n    return succeeded;\n}\n";

static const char about_instances[] =
    "CBSA_EXPORT const char *cbsa_python_instance(cbsa_system *self, int place)\n{\n"
    "    return cbsa_instance(self, place) != NULL ? cbsa_instance(self, place)->id : NULL;\n}\n\n"
    "CBSA_EXPORT int cbsa_python_controller(cbsa_system *self, int place)\n{\n"
    "    return (int)cbsa_instance(self, place)->controller;\n}\n\n"
    "CBSA_EXPORT const char *cbsa_python_cause(cbsa_system *self, int place)\n{\n"
    "    return cbsa_cause_text(cbsa_instance(self, place)->cause);\n}\n\n"
    "CBSA_EXPORT bool cbsa_python_force(cbsa_system *self, int place, int forced)\n{\n"
    "    return cbsa_force_baseline(cbsa_instance(self, place), forced != 0);\n}\n\n"
    "/* Of those that the last tick found broken, the one after `earlier` others. */\n"
    "CBSA_EXPORT const char *cbsa_python_broken(const cbsa_system *self, int earlier)\n{\n"
    "    for (size_t i = 0U; i < sizeof self->clauses / sizeof self->clauses[0]; i++) {\n"
    "        const cbsa_clause *const clause = &self->clauses[i];\n"
    "        if (clause->violations > 0U && clause->last_tick + 1U == self->run.tick && earlier-- == 0) {\n"
    "            return clause->id;\n        }\n    }\n    return NULL;\n}\n";

/* Between `place` and the leaves from `cbsa_at` on. */
static void copy_leaves(Emitter *emitter, const char *place, const Type *type, bool to_c)
{
    Arena *arena = emitter->arena;
    const char *member = type->kind == TYPE_REAL ? "real" : "whole";
    if (type->kind == TYPE_ARRAY) {
        copy_leaves(emitter, arena_format(arena, "%s[%s]", place, write_loop(emitter->out, type->length)),
                    type->element, to_c);
        write_close(emitter->out, "}");
    } else if (type->kind == TYPE_RECORD) {
        EACH (i, type->fields)
            copy_leaves(emitter, dotted(arena, place, c_child(emitter->names, type, i)),
                        type->fields.at[i].type, to_c);
    } else if (to_c) {
        write_line(emitter->out, "%s = (%s)cbsa_at++->%s;", place, c_type(emitter->names, type), member);
    } else {
        write_line(emitter->out, "cbsa_at++->%s = %s;", member, place);
    }
}

/* A ghost has its leaves in the row even where C has none. */
static void copy_at(Emitter *emitter, const char *place, Port port, size_t offset, bool to_c)
{
    open_ghosts(emitter->out, port.ghost);
    write_line(emitter->out, "cbsa_at = &cbsa_row[%zu];", offset);
    copy_leaves(emitter, place, port.cell->type, to_c);
    close_ghosts(emitter->out, port.ghost);
}

static void open_function(Emitter *emitter, const char *head)
{
    write_blank(emitter->out);
    write_line(emitter->out, "%s", head);
    write_open(emitter->out, "{");
}

static size_t leaves_in(Ports ports)
{
    size_t count = 0;
    EACH (i, ports)
        count += ports.at[i].cell->type->leaves;
    return count;
}

static void copy_ports(Emitter *emitter, const Call *call, bool to_c)
{
    const Ports *ports = to_c ? &call->writes : &call->reads;
    size_t offset = to_c ? leaves_in(call->reads) : 0;
    EACH (i, *ports) {
        const char *place = arena_format(emitter->arena, "%s->%s", to_c ? "out" : "in",
                                         c_port(emitter->names, call, &ports->at[i]));
        copy_at(emitter, place, ports->at[i], offset, to_c);
        offset += ports->at[i].cell->type->leaves;
    }
}

static void write_callback(Emitter *emitter, size_t place)
{
    Writer *out = emitter->out;
    const Callback *callback = emitter->names->callbacks.at[place];
    const Call *call = callback->calls.at[0];
    open_function(emitter, c_callback_head(emitter, callback));
    write_line(out, "cbsa_leaf cbsa_row[%zu] = {{0}};", leaves_in(call->reads) + leaves_in(call->writes) + 1);
    write_line(out, "CBSA_MAYBE_UNUSED cbsa_leaf *cbsa_at = cbsa_row;");
    write_line(out, "(void)out;");
    copy_ports(emitter, call, false);
    write_open(out, "if (!cbsa_ask(user, %zu, in->cbsa_part, cbsa_row, &cbsa_row[%zu])) {", place,
               leaves_in(call->reads));
    write_line(out, "return false;");
    write_close(out, "}");
    copy_ports(emitter, call, true);
    write_line(out, "return true;");
    write_close(out, "}");
}

static void write_tick(Emitter *emitter)
{
    const CNames *names = emitter->names;
    Writer *out = emitter->out;
    open_function(emitter, "CBSA_EXPORT void cbsa_python_init(cbsa_loop *self, cbsa_answer *cbsa_answerer)");
    write_line(out, "self->answer = cbsa_answerer;");
    write_line(out, "%s(&self->system, self);", names->init);
    write_close(out, "}");
    open_function(emitter, "CBSA_EXPORT int cbsa_python_tick(cbsa_loop *self, const cbsa_leaf *cbsa_row)");
    write_line(out, "CBSA_MAYBE_UNUSED const cbsa_leaf *cbsa_at = cbsa_row;");
    write_line(out, "%s in;", names->inputs_type);
    write_line(out, "cbsa_clear(&in, sizeof in);");
    size_t offset = 0;
    EACH (i, emitter->program->cells) {
        const Cell *cell = emitter->program->cells.at[i];
        if (cell->kind != CELL_INPUT)
            continue;
        copy_at(emitter, dotted(emitter->arena, "in", c_input_path(names, cell)),
                (Port){NULL, cell, cell->ghost}, offset, true);
        offset += cell->type->leaves;
    }
    write_line(out, "self->calls = 0;");
    write_line(out, "(void)%s(&self->system, &in);", names->tick);
    write_line(out, "return self->calls;");
    write_close(out, "}");
}

static void write_access(Emitter *emitter, bool to_c)
{
    Writer *out = emitter->out;
    const Program *program = emitter->program;
    const char *constness = to_c ? "const " : "";
    open_function(
        emitter,
        arena_format(
            emitter->arena,
            "CBSA_EXPORT void cbsa_python_%s(cbsa_system *self, int cbsa_place, %scbsa_leaf *cbsa_row)",
            to_c ? "start" : "read", constness));
    write_line(out, "CBSA_MAYBE_UNUSED %scbsa_leaf *cbsa_at = cbsa_row;", constness);
    write_line(out, "(void)self;");
    write_line(out, "(void)cbsa_place;");
    size_t place = 0;
    EACH (i, program->cells) {
        const Cell *cell = program->cells.at[i];
        place += cell_is_variable(cell);
        if (!cell_is_variable(cell) || (to_c && !is_from_plant(program, cell)))
            continue;
        write_open(out, "if (cbsa_place == %zu) {", place - 1);
        copy_at(emitter, c_cell(emitter, cell), (Port){NULL, cell, cell->ghost}, 0, to_c);
        write_close(out, "}");
    }
    if (to_c)
        write_memory_starts(emitter);
    write_close(out, "}");
}

void write_python_bridge(Emitter *emitter)
{
    Writer *out = emitter->out;
    const Program *program = emitter->program;
    emitter->body = NEW(emitter->arena, Body);
    write_banner(emitter, "The C side of the Python binding");
    write_directive(out, "#include \"%s.h\"\n\ntypedef %s cbsa_system;\n", program->unit->name,
                    emitter->names->system);
    text_add(&out->text, common);
    open_function(emitter, "CBSA_EXPORT const char *cbsa_python_stamp(void)");
    write_line(out, "return \"%s\";", emitter->stamp);
    write_close(out, "}");
    EACH (i, emitter->names->callbacks)
        write_callback(emitter, i);
    write_tick(emitter);
    write_access(emitter, false);
    write_access(emitter, true);
    open_function(emitter, "static cbsa_simplex *cbsa_instance(cbsa_system *self, int cbsa_place)");
    write_line(out, "(void)self;");
    write_open(out, "switch (cbsa_place) {");
    EACH (i, program->instances)
        write_line(out, "case %zu: return &self->%s;", i, c_path(emitter->names, program->instances.at[i]));
    write_line(out, "default: return NULL;");
    write_close(out, "}");
    write_close(out, "}");
    write_blank(out);
    text_add(&out->text, about_instances);
}

/* NAME_harness.c: a `main` that feeds the generated code a trace and prints what `cbsa run` would. */
#include "emit/emitter.h"

#include "core/columns.h"

static void read_leaf(Emitter *emitter, const char *place, const Type *whole, size_t leaf,
                      ColumnNames columns)
{
    Arena *arena = emitter->arena;
    const Type *type = type_leaf(whole, leaf);
    const char *target = c_leaf(emitter, place, whole, leaf);
    const char *where =
        arena_format(arena, "trace, \"%s\", %s", columns.own,
                     columns.fallback ? arena_format(arena, "\"%s\"", columns.fallback) : "NULL");
    if (type->kind == TYPE_ENUM)
        write_line(emitter->out, "%s = (%s)cbsa_trace_member(%s, \"%s\");", target,
                   c_type(emitter->names, type), where, join(arena, type->members, " "));
    else
        write_line(emitter->out, "%s = cbsa_trace_%s(%s);", target, type->name, where);
}

static void answer_call(Emitter *emitter, const Call *call)
{
    Arena *arena = emitter->arena;
    Writer *out = emitter->out;
    bool writes_fault = false;
    EACH (i, call->writes)
        writes_fault |=
            same(result_columns(arena, call, &call->writes.at[i], 0).own, fault_column(arena, call));
    write_open(out, "if (strcmp(in->cbsa_part, \"%s\") == 0) {", call->scope->path);
    if (!writes_fault) {
        write_open(out, "if (cbsa_trace_flag(trace, \"%s\")) {", fault_column(arena, call));
        write_line(out, "return false;");
        write_close(out, "}");
    }
    EACH (i, call->writes) {
        const Port *port = &call->writes.at[i];
        const char *field = arena_format(arena, "out->%s", c_port(emitter->names, call, port));
        open_ghosts(out, port->ghost);
        for (size_t leaf = 0; leaf < port->cell->type->leaves; leaf++)
            read_leaf(emitter, field, port->cell->type, leaf, result_columns(arena, call, port, leaf));
        close_ghosts(out, port->ghost);
    }
    write_close(out, "}");
}

static void write_callback(Emitter *emitter, const Callback *callback)
{
    Writer *out = emitter->out;
    write_line(out, "%s", c_callback_head(emitter, callback));
    write_open(out, "{");
    write_line(out, "const cbsa_trace *const trace = (const cbsa_trace *)user;");
    write_line(out, "(void)out;");
    Map answered = {0};
    EACH (i, callback->calls) {
        const Call *call = callback->calls.at[i];
        if (!map_get(&answered, call->scope->path))
            answer_call(emitter, call);
        map_put(emitter->arena, &answered, call->scope->path, call);
    }
    write_line(out, "return true;");
    write_close(out, "}");
    write_blank(out);
}

static void read_input(Emitter *emitter, const Cell *cell, size_t leaf)
{
    Arena *arena = emitter->arena;
    if (cell->kind == CELL_INPUT)
        read_leaf(emitter, dotted(arena, "in", c_input_path(emitter->names, cell)), cell->type, leaf,
                  (ColumnNames){printed_column(arena, emitter->program, cell, leaf),
                                variable_column(arena, cell, leaf)});
}

static void print_name(Emitter *emitter, const Cell *cell, size_t leaf)
{
    write_line(emitter->out, "(void)fputs(\",%s\", stdout);",
               printed_column(emitter->arena, emitter->program, cell, leaf));
}

static void print_value(Emitter *emitter, const Cell *cell, size_t leaf)
{
    const Type *type = type_leaf(cell->type, leaf);
    const char *value =
        c_leaf(emitter, dotted(emitter->arena, "self", c_path(emitter->names, cell)), cell->type, leaf);
    if (type_is_number(type))
        write_line(emitter->out, "cbsa_print_%s(stdout, %s);", type->name, value);
    else
        write_line(emitter->out, "cbsa_print_member(stdout, (int)%s, \"%s\");", value,
                   type->kind == TYPE_BOOL ? "false true" : join(emitter->arena, type->members, " "));
}

static void for_each_leaf(Emitter *emitter, void (*write)(Emitter *, const Cell *, size_t))
{
    EACH (i, emitter->program->cells) {
        const Cell *cell = emitter->program->cells.at[i];
        if (!cell_is_variable(cell))
            continue;
        open_ghosts(emitter->out, cell->ghost);
        for (size_t leaf = 0; leaf < cell->type->leaves; leaf++)
            write(emitter, cell, leaf);
        close_ghosts(emitter->out, cell->ghost);
    }
}

static void write_main(Emitter *emitter)
{
    const CNames *names = emitter->names;
    Writer *out = emitter->out;
    write_line(out, "int main(void)");
    write_open(out, "{");
    write_line(out, "static %s self;", names->system);
    write_line(out, "static %s in;", names->inputs_type);
    write_line(out, "cbsa_trace *const trace = cbsa_trace_open(stdin);");
    write_line(out, "%s(&self, trace);", names->init);
    write_line(out, "(void)fputs(\"tick\", stdout);");
    for_each_leaf(emitter, print_name);
    write_line(out, "(void)fputs(\",violations\\n\", stdout);");
    write_open(out, "while (cbsa_trace_next(trace)) {");
    for_each_leaf(emitter, read_input);
    EACH (i, emitter->program->instances) {
        const Instance *instance = emitter->program->instances.at[i];
        write_line(out, "(void)cbsa_force_baseline(&self.%s, cbsa_trace_flag(trace, \"%s\"));",
                   c_path(names, instance), forced_column(emitter->arena, instance));
    }
    write_line(out, "(void)printf(\"%%llu\", (unsigned long long)self.run.tick);");
    write_line(out, "(void)%s(&self, &in);", names->tick);
    for_each_leaf(emitter, print_value);
    write_line(out, "cbsa_print_violations(stdout, self.clauses, %s, self.run.tick - 1U);",
               names->clause_count);
    write_close(out, "}");
    write_line(out, "cbsa_trace_close(trace);");
    write_line(out, "return (fflush(stdout) != 0) ? 2 : ((self.run.violations > 0U) ? 1 : 0);");
    write_close(out, "}");
}

void write_harness_file(Emitter *emitter)
{
    write_banner(emitter, "A main that replays the trace on its standard input through the code");
    write_directive(emitter->out, "#include \"%s.h\"\n\n#include <cbsa/trace.h>\n\n#include <string.h>\n",
                    emitter->program->unit->name);
    EACH (i, emitter->names->callbacks)
        write_callback(emitter, emitter->names->callbacks.at[i]);
    write_main(emitter);
}

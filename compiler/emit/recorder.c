/* NAME_start_recorder: where in the system's struct each column of a recording is. */
#include "emit/emitter.h"

#include "core/columns.h"

typedef struct Columns {
    Emitter *emitter;
    Map written;
} Columns;

static void write_column(Columns *columns, const char *name, const char *path, const Type *type,
                         const char *role)
{
    Emitter *emitter = columns->emitter;
    if (map_get(&columns->written, name))
        return;
    map_put(emitter->arena, &columns->written, name, name);
    const char *kind = type->kind == TYPE_BOOL   ? "BOOL"
                       : type->kind == TYPE_ENUM ? "ENUM"
                       : type->kind == TYPE_REAL ? "REAL"
                                                 : "INT";
    const char *members = type->kind == TYPE_ENUM ? arena_format(emitter->arena, "\"%s\"",
                                                                 join(emitter->arena, type->members, " "))
                                                  : "NULL";
    write_line(emitter->out, "{\"%s\", offsetof(%s, %s), sizeof self->%s, CBSA_COLUMN_%s, CBSA_ROLE_%s, %s},",
               name, emitter->names->system, path, path, kind, role, members);
}

static void write_inputs(Columns *columns, const Cell *cell)
{
    Emitter *emitter = columns->emitter;
    open_ghosts(emitter->out, cell->ghost);
    for (size_t leaf = 0; leaf < cell->type->leaves; leaf++)
        write_column(columns, printed_column(emitter->arena, emitter->program, cell, leaf),
                     c_leaf(emitter, c_path(emitter->names, cell), cell->type, leaf),
                     type_leaf(cell->type, leaf), "INPUT");
    close_ghosts(emitter->out, cell->ghost);
}

static void write_answer(Columns *columns, const Call *call)
{
    Emitter *emitter = columns->emitter;
    Arena *arena = emitter->arena;
    EACH (i, call->writes) {
        const Port *port = &call->writes.at[i];
        const Type *type = port->cell->type;
        const char *field =
            dotted(arena, c_answer(emitter->names, call, false), c_port(emitter->names, call, port));
        open_ghosts(emitter->out, port->ghost);
        for (size_t leaf = 0; leaf < type->leaves; leaf++)
            write_column(columns, result_columns(arena, call, port, leaf).own,
                         c_leaf(emitter, field, type, leaf), type_leaf(type, leaf), "RESULT");
        close_ghosts(emitter->out, port->ghost);
    }
    write_column(columns, fault_column(arena, call), c_answer(emitter->names, call, true), &type_bool,
                 "FAULT");
}

static void write_start(Columns *columns, const StartColumn *start)
{
    Emitter *emitter = columns->emitter;
    const Cell *cell = start->cell;
    const char *path = c_leaf(emitter, c_path(emitter->names, cell), cell->type, start->leaf);
    open_ghosts(emitter->out, cell->ghost);
    write_column(columns, start->name, start->field ? dotted(emitter->arena, path, start->field) : path,
                 start->field ? &type_int : type_leaf(cell->type, start->leaf), "START");
    close_ghosts(emitter->out, cell->ghost);
}

static void write_columns(Emitter *emitter)
{
    Arena *arena = emitter->arena;
    const Program *program = emitter->program;
    Columns columns = {.emitter = emitter};
    EACH (i, program->cells)
        if (program->cells.at[i]->kind == CELL_INPUT)
            write_inputs(&columns, program->cells.at[i]);
    EACH (i, program->calls)
        write_answer(&columns, program->calls.at[i]);
    EACH (i, program->instances)
        write_column(&columns, forced_column(arena, program->instances.at[i]),
                     dotted(arena, c_path(emitter->names, program->instances.at[i]), "forced"), &type_bool,
                     "INPUT");
    write_column(&columns, START_TICK_COLUMN, "run.tick", &type_int, "START");
    const StartColumns starts = start_columns(arena, program, true);
    EACH (i, starts)
        write_start(&columns, &starts.at[i]);
}

const char *c_recorder_head(const Emitter *emitter)
{
    const CNames *names = emitter->names;
    return arena_format(
        emitter->arena,
        "void %s(cbsa_recorder *cbsa_kept, const %s *self, %s *cbsa_frames, size_t cbsa_capacity)",
        names->start_recorder, names->system, names->system);
}

void write_recorder(Emitter *emitter)
{
    Writer *out = emitter->out;
    write_blank(out);
    write_line(out, "%s", c_recorder_head(emitter));
    write_open(out, "{");
    write_open(out, "static const cbsa_column cbsa_columns[] = {");
    write_columns(emitter);
    write_close(out, "};");
    write_line(out, "cbsa_kept->columns = cbsa_columns;");
    write_line(out, "cbsa_kept->column_count = sizeof cbsa_columns / sizeof cbsa_columns[0];");
    write_line(out, "cbsa_recorder_start(cbsa_kept, self, sizeof *self, cbsa_frames, cbsa_capacity);");
    write_close(out, "}");
}

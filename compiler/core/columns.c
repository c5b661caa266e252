#include "core/columns.h"

#include "base/text.h"

static const char *call_path(Arena *arena, const Call *call)
{
    return dotted(arena, call->scope->path, call->name);
}

ColumnNames result_columns(Arena *arena, const Call *call, const Port *port, size_t leaf)
{
    const Type *type = port->cell->type;
    if (call->kind == CALL_FUNCTION)
        return (ColumnNames){type_leaf_name(arena, call_path(arena, call), type, leaf), NULL};
    return (ColumnNames){type_leaf_name(arena, dotted(arena, call_path(arena, call), port->name), type, leaf),
                         variable_column(arena, port->cell, leaf)};
}

const char *fault_column(Arena *arena, const Call *call)
{
    return dotted(arena, call_path(arena, call), "fault");
}

const char *forced_column(Arena *arena, const Instance *instance)
{
    return dotted(arena, instance->path, "forced");
}

const char *variable_column(Arena *arena, const Cell *cell, size_t leaf)
{
    return type_leaf_name(arena, cell_path(arena, cell), cell->type, leaf);
}

const char *printed_column(Arena *arena, const Program *program, const Cell *cell, size_t leaf)
{
    const char *name = variable_column(arena, cell, leaf);
    return same(name, "tick") || same(name, "violations") ? dotted(arena, program->unit->id, name) : name;
}

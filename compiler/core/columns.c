#include "core/columns.h"

#include "base/map.h"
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

const char *initial_column(Arena *arena, const Cell *input, size_t leaf)
{
    return dotted(arena, "@initial", variable_column(arena, input, leaf));
}

static void add_start_columns(Arena *arena, StartColumns *columns, const Cell *cell, const char *name)
{
    static const char *const fields[] = {"low", "high", "flags"};
    for (size_t leaf = 0; leaf < cell->type->leaves; leaf++) {
        const char *whole = type_leaf_name(arena, name, cell->type, leaf);
        if (type_leaf(cell->type, leaf) != &type_bounds)
            PUSH(arena, *columns, ((StartColumn){whole, cell, leaf, NULL}));
        else
            for (size_t i = 0; i < COUNT_OF(fields); i++)
                PUSH(arena, *columns,
                     ((StartColumn){dotted(arena, whole, fields[i]), cell, leaf, fields[i]}));
    }
}

StartColumns start_columns(Arena *arena, const Program *program, bool with_rings)
{
    StartColumns columns = {0};
    Map taken = {0};
    EACH (i, program->cells) {
        const Cell *cell = program->cells.at[i];
        if (!cell_is_variable(cell) && cell->kind != CELL_MEMORY)
            continue;
        const char *name =
            cell_is_variable(cell)
                ? arena_format(arena, "@start.%s", cell_path(arena, cell))
                : arena_format(arena, "@past.%s", dotted(arena, cell->scope->path, cell->name));
        while (map_get(&taken, name))
            name = arena_format(arena, "%s'", name);
        map_put(arena, &taken, name, cell);
        if (with_rings || !cell->is_ring)
            add_start_columns(arena, &columns, cell, name);
    }
    return columns;
}

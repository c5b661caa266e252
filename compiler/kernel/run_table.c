#include "kernel/run_table.h"

#include "base/text.h"
#include "core/columns.h"
#include "kernel/relevance.h"
#include "logic/enclosure.h"

#include <string.h>

struct RunTable {
    Arena *arena;
    const Transition *transition;
    Origins rows;
    Strings headings;
    Strings *cells; /* for each row */
    bool *worth_showing;
    Map *enclosures;
};

RunTable *run_table_new(const Model *model, const Check *goal, Map *enclosures)
{
    const RunTable table = {.arena = model->store->arena,
                            .transition = model->transition,
                            .rows = relevant_to(model, goal),
                            .enclosures = enclosures};
    return arena_copy(table.arena, &table, sizeof table);
}

void run_table_clear(RunTable *table)
{
    table->headings = (Strings){0};
    table->cells = NEW_ARRAY(table->arena, Strings, table->rows.count);
    table->worth_showing = NEW_ARRAY(table->arena, bool, table->rows.count);
}

const char *run_table_value(const RunTable *table, const Type *type, const Term *value)
{
    Arena *arena = table->arena;
    const Enclosure bounds = enclose(arena, table->enclosures, value);
    if (bounds.low && mpq_equal(bounds.low, bounds.high))
        return type_value_text(arena, type, bounds.low);
    return bounds.low && type->kind == TYPE_REAL
               ? arena_format(arena, "~%.*g", table->transition->program->has_plants ? 7 : 12,
                              rational_to_double(bounds.low))
               : "?";
}

void run_table_add(RunTable *table, const char *heading, const Executor *executor, const Term *const *inputs)
{
    const Transition *transition = table->transition;
    PUSH(table->arena, table->headings, heading);
    EACH (i, table->rows) {
        const Origin row = table->rows.at[i];
        const Term *value = row.instance
                                ? inputs[transition_input_of(transition, row) - transition->inputs.at]
                                : executor->leaves[row.cell->offset + row.leaf];
        table->worth_showing[i] |= !row.instance || value == transition->store->yes;
        PUSH(table->arena, table->cells[i], value ? run_table_value(table, origin_type(row), value) : "");
    }
}

void run_table_add_gap(RunTable *table)
{
    if (same(LAST(table->headings), "..."))
        return;
    PUSH(table->arena, table->headings, "...");
    EACH (row, table->rows)
        PUSH(table->arena, table->cells[row], "...");
}

static const char *call_name(Arena *arena, Origins rows, const Call *call)
{
    EACH (i, rows)
        if (rows.at[i].call && rows.at[i].call != call && same(rows.at[i].call->name, call->name))
            return arena_format(arena, "%s@%zu:%zu()", call->name, span_line(call->at),
                                span_column(call->at));
    return arena_format(arena, "%s()", call->name);
}

static const char *row_name(Arena *arena, Origins rows, Origin row)
{
    if (row.instance)
        return forced_column(arena, row.instance);
    if (row.cell->stands_for)
        return arena_format(arena, "%s:at_moment", variable_column(arena, row.cell->stands_for, row.leaf));
    return row.call ? type_leaf_name(arena, call_name(arena, rows, row.call), row.cell->type, row.leaf)
                    : variable_column(arena, row.cell, row.leaf);
}

static void add_row(Arena *arena, Grid *grid, const char *name, Strings cells)
{
    PUSH(arena, grid->cells, name);
    EACH (i, cells)
        PUSH(arena, grid->cells, cells.at[i]);
}

static bool is_of_moment(Origin row)
{
    return row.cell && (row.cell->stands_for || same(row.cell->name, "ode:moment") ||
                        strstr(row.cell->name, ":until_then"));
}

/* The stretches of a disturbance are named as `gust:1/8` is. Returns which this is, or 0. */
static size_t stretch_of(Origin row)
{
    const char *colon = row.cell && strchr(row.cell->name, '/') ? strchr(row.cell->name, ':') : NULL;
    return colon ? (size_t)number_in(colon + 1) : 0;
}

/* All the stretches in one row, as in "1 then -1 from 3/8". */
static void add_stretches(const RunTable *table, Grid *grid, size_t first)
{
    Arena *arena = table->arena;
    const Cell *cell = table->rows.at[first].cell;
    const size_t length = strcspn(cell->name, ":");
    PUSH(arena, grid->cells, arena_string(arena, cell->name, length));
    EACH (column, table->headings) {
        const char *last = table->cells[first].at[column];
        const char *text = last;
        for (size_t i = first + 1; i < table->rows.count; i++) {
            const Origin row = table->rows.at[i];
            if (!stretch_of(row) || row.cell->scope != cell->scope ||
                strncmp(row.cell->name, cell->name, length + 1) != 0 ||
                same(last, table->cells[i].at[column]))
                continue;
            last = table->cells[i].at[column];
            text = arena_format(arena, "%s then %s from %zu%s", text, last, stretch_of(row) - 1,
                                strchr(row.cell->name, '/'));
        }
        PUSH(arena, grid->cells, text);
    }
}

Grid run_table_grid(const RunTable *table, bool at_moment)
{
    Arena *arena = table->arena;
    Grid grid = {.columns = table->headings.count + 1};
    add_row(arena, &grid, "tick", table->headings);
    EACH (i, table->rows) {
        const Origin row = table->rows.at[i];
        if (stretch_of(row) == 1)
            add_stretches(table, &grid, i);
        if (!table->worth_showing[i] || stretch_of(row) > 0 ||
            (is_of_moment(row) && (!at_moment || same(row.cell->name, "ode:moment"))))
            continue;
        add_row(arena, &grid, row_name(arena, table->rows, row), table->cells[i]);
        for (size_t back = 2; is_of_moment(row) && back < grid.columns; back++)
            grid.cells.at[grid.cells.count - back] = "";
    }
    return grid;
}

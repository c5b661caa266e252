#include "replay/feed.h"

#include "base/suggest.h"
#include "core/columns.h"

/* Where one leaf of a cell comes from. */
typedef struct Supply {
    const Cell *cell;
    size_t leaf;
    const Type *type;
    ColumnNames names;
    size_t column;
} Supply;

typedef VEC(Supply) Supplies;

typedef struct Flag {
    const char *name;
    size_t column;
} Flag;

struct Feed {
    Arena *arena;
    const Program *program;
    Machine *machine;
    FieldReader reader;
    Strings wanted;
    Supplies inputs, *results;
    Flag *faults, *forced;
    bool every_row_has_values;
};

static void add_supply(Feed *feed, Supplies *supplies, const Cell *cell, size_t leaf, ColumnNames names)
{
    PUSH(feed->arena, *supplies, ((Supply){cell, leaf, type_leaf(cell->type, leaf), names, NO_COLUMN}));
    PUSH(feed->arena, feed->wanted, names.own);
    if (names.fallback)
        PUSH(feed->arena, feed->wanted, names.fallback);
}

static Flag add_flag(Feed *feed, const char *name)
{
    PUSH(feed->arena, feed->wanted, name);
    return (Flag){name, NO_COLUMN};
}

static void list_call(Feed *feed, const Call *call)
{
    feed->faults[call->index] = add_flag(feed, fault_column(feed->arena, call));
    EACH (i, call->writes) {
        const Port *port = &call->writes.at[i];
        for (size_t leaf = 0; leaf < port->cell->type->leaves; leaf++)
            add_supply(feed, &feed->results[call->index], port->cell, leaf,
                       result_columns(feed->arena, call, port, leaf));
        feed->every_row_has_values |=
            call->kind == CALL_STEP && call->scope->unit->period == 1 && !port->ghost;
    }
}

static void list_columns(Feed *feed)
{
    Arena *arena = feed->arena;
    const Program *program = feed->program;
    EACH (i, program->cells) {
        const Cell *cell = program->cells.at[i];
        for (size_t leaf = 0; cell->kind == CELL_INPUT && leaf < cell->type->leaves; leaf++)
            add_supply(feed, &feed->inputs, cell, leaf,
                       (ColumnNames){printed_column(arena, program, cell, leaf),
                                     variable_column(arena, cell, leaf)});
        feed->every_row_has_values |= cell->kind == CELL_INPUT && !cell->ghost;
    }
    feed->results = NEW_ARRAY(arena, Supplies, program->calls.count);
    feed->faults = NEW_ARRAY(arena, Flag, program->calls.count);
    EACH (i, program->calls)
        list_call(feed, program->calls.at[i]);
    feed->forced = NEW_ARRAY(arena, Flag, program->instances.count);
    EACH (i, program->instances)
        feed->forced[i] = add_flag(feed, forced_column(arena, program->instances.at[i]));
}

static void report_missing(Feed *feed, const Supply *supply, const char *when)
{
    Table *table = feed->reader.table;
    const char *usual = supply->names.fallback ? supply->names.fallback : supply->names.own;
    Suggestion near = {.written = usual};
    suggest_all(&near, table->header);
    const bool has_two = !same(usual, supply->names.own);
    table_error(table, NO_COLUMN, "the trace has no column '%s'%s%s%s", usual,
                has_two ? arena_format(feed->arena, " or '%s'", supply->names.own) : "", when,
                suggestion_text(feed->arena, &near));
}

/* A ghost is known if the trace has all its columns, and it is a slip to have only some. */
static void bind_supplies(Feed *feed, Supplies supplies, bool always_needed)
{
    Table *table = feed->reader.table;
    EACH (i, supplies) {
        Supply *supply = &supplies.at[i];
        supply->column = table_column(table, supply->names.own);
        if (supply->column == NO_COLUMN && supply->names.fallback)
            supply->column = table_column(table, supply->names.fallback);
        feed->machine->known[supply->cell->index] |= supply->column != NO_COLUMN;
    }
    EACH (i, supplies) {
        const Supply *supply = &supplies.at[i];
        const bool needed = supply->cell->ghost ? feed->machine->known[supply->cell->index] : always_needed;
        if (needed && supply->column == NO_COLUMN)
            report_missing(feed, supply, "");
    }
}

static void bind_columns(Feed *feed)
{
    const Program *program = feed->program;
    /* A ghost that nothing writes is known without a column. */
    EACH (i, program->cells)
        feed->machine->known[i] = program->cells.at[i]->kind != CELL_INPUT;
    EACH (i, program->calls)
        EACH (j, feed->results[i])
            feed->machine->known[feed->results[i].at[j].cell->index] = false;
    bind_supplies(feed, feed->inputs, true);
    EACH (i, program->calls) {
        bind_supplies(feed, feed->results[i], program->calls.at[i]->kind == CALL_STEP);
        feed->faults[i].column = table_column(feed->reader.table, feed->faults[i].name);
        /* A call that writes a variable named `fault` has that column for its result. */
        EACH (j, feed->results[i])
            if (feed->results[i].at[j].column == feed->faults[i].column)
                feed->faults[i].column = NO_COLUMN;
    }
    EACH (i, program->instances)
        feed->forced[i].column = table_column(feed->reader.table, feed->forced[i].name);
}

static bool is_raised(Feed *feed, Flag flag)
{
    Value value = {0};
    return flag.column != NO_COLUMN && *feed->reader.table->fields.at[flag.column] &&
           read_field(&feed->reader, flag.column, &type_bool, &value) && value.whole;
}

static void read_supplies(Feed *feed, Supplies supplies)
{
    for (size_t i = 0; i < supplies.count && !feed->reader.table->failed; i++) {
        const Supply *supply = &supplies.at[i];
        Value value = {0};
        if (supply->column == NO_COLUMN && !supply->cell->ghost)
            report_missing(feed, supply, ", and this row needs it");
        else if (supply->column != NO_COLUMN &&
                 read_field(&feed->reader, supply->column, supply->type, &value))
            machine_cell(feed->machine, supply->cell)[supply->leaf] = value;
    }
}

static bool answer(void *context, Machine *machine, const Call *call)
{
    (void)machine;
    Feed *feed = context;
    if (is_raised(feed, feed->faults[call->index]))
        return false;
    read_supplies(feed, feed->results[call->index]);
    return true;
}

Feed *feed_open(Diagnostics *diagnostics, const Program *program, FILE *file, const char *path)
{
    Feed *feed = NEW(diagnostics->arena, Feed);
    feed->arena = feed->reader.number.arena = diagnostics->arena;
    feed->program = program;
    feed->machine = machine_new(feed->arena, program, answer, feed);
    list_columns(feed);
    feed->reader.table = table_open(diagnostics, file, path, feed->wanted);
    if (feed->reader.table)
        bind_columns(feed);
    return feed->reader.table && !feed->reader.table->failed ? feed : NULL;
}

Machine *feed_machine(const Feed *feed)
{
    return feed->machine;
}

bool feed_tick(Feed *feed)
{
    Table *table = feed->reader.table;
    /* A spreadsheet saves an empty row as separators alone. That is a tick only if a tick can need no value.
     */
    do {
        if (!table_next(table))
            return false;
    } while (feed->every_row_has_values && table_row_is_empty(table));
    read_supplies(feed, feed->inputs);
    EACH (i, feed->program->instances)
        cbsa_force_baseline(&feed->machine->instances[i], is_raised(feed, feed->forced[i]));
    machine_tick(feed->machine);
    return !table->failed;
}

#include "replay/feed.h"

#include "base/suggest.h"
#include "core/columns.h"
#include "logs/renames.h"
#include "logs/sampler.h"
#include "replay/between_ticks.h"
#include "replay/resume.h"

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
    Renames renames;
    Strings wanted;
    Sampling sampling;
    Sampler *sampler; /* NULL where each row is a tick */
    Misses *misses;
    Supplies inputs, *results;
    Flag *faults, *forced;

    bool every_row_has_values, started;
};

static const char *want(Feed *feed, const char *name)
{
    PUSH(feed->arena, feed->wanted, renamed(feed->arena, &feed->renames, name));
    return LAST(feed->wanted);
}

static void add_supply(Feed *feed, Supplies *supplies, const Cell *cell, size_t leaf, ColumnNames names)
{
    names.own = want(feed, names.own);
    names.fallback = names.fallback ? want(feed, names.fallback) : NULL;
    PUSH(feed->arena, *supplies, ((Supply){cell, leaf, type_leaf(cell->type, leaf), names, NO_COLUMN}));
}

static Flag add_flag(Feed *feed, const char *name)
{
    return (Flag){want(feed, name), NO_COLUMN};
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
    want_start_columns(arena, program, &feed->wanted);
    feed->results = NEW_ARRAY(arena, Supplies, program->calls.count);
    feed->faults = NEW_ARRAY(arena, Flag, program->calls.count);
    EACH (i, program->calls)
        list_call(feed, program->calls.at[i]);
    feed->forced = NEW_ARRAY(arena, Flag, program->instances.count);
    EACH (i, program->instances)
        feed->forced[i] = add_flag(feed, forced_column(arena, program->instances.at[i]));
}

static void report_missing(Feed *feed, ColumnNames names, const char *when)
{
    Table *table = feed->reader.table;
    const char *usual = names.fallback ? names.fallback : names.own;
    Arena *arena = table->diagnostics->arena;
    Suggestion near = {.written = usual};
    suggest_all(&near, table->header);
    const bool has_two = !same(usual, names.own);
    table_error(table, NO_COLUMN, "the trace has no column '%s'%s%s%s", usual,
                has_two ? arena_format(arena, " or '%s'", names.own) : "", when,
                suggestion_text(arena, &near));
}

static size_t bind_column(Feed *feed, const char *name)
{
    const size_t column = table_column(feed->reader.table, name);
    if (column != NO_COLUMN)
        PUSH(feed->arena, feed->sampling.held, column);
    return column;
}

static size_t require_column(Feed *feed, const char *name, const char *option)
{
    const size_t column = table_column(feed->reader.table, name);
    if (column == NO_COLUMN)
        report_missing(feed, (ColumnNames){name, NULL},
                       arena_format(feed->arena, ", which %s names", option));
    return column;
}

/* A ghost is known if the trace has all its columns, and it is a slip to have only some. */
static void bind_supplies(Feed *feed, Supplies supplies, bool always_needed)
{
    EACH (i, supplies) {
        Supply *supply = &supplies.at[i];
        supply->column = bind_column(feed, supply->names.own);
        if (supply->column == NO_COLUMN && supply->names.fallback)
            supply->column = bind_column(feed, supply->names.fallback);
        feed->machine->known[supply->cell->index] |= supply->column != NO_COLUMN;
    }
    EACH (i, supplies) {
        const Supply *supply = &supplies.at[i];
        const bool needed = supply->cell->ghost ? feed->machine->known[supply->cell->index] : always_needed;
        if (needed && supply->column == NO_COLUMN)
            report_missing(feed, supply->names, "");
        else if (always_needed && supply->column != NO_COLUMN)
            PUSH(feed->arena, feed->sampling.awaited, supply->column);
    }
}

static void bind_columns(Feed *feed)
{
    const Program *program = feed->program;
    EACH (i, feed->renames.columns)
        require_column(feed, feed->renames.columns.at[i], "--map");
    /* A ghost that nothing writes is known without a column. */
    EACH (i, program->cells)
        feed->machine->known[i] = program->cells.at[i]->kind != CELL_INPUT;
    EACH (i, program->calls)
        EACH (j, feed->results[i])
            feed->machine->known[feed->results[i].at[j].cell->index] = false;
    bind_supplies(feed, feed->inputs, true);
    EACH (i, program->calls) {
        bind_supplies(feed, feed->results[i], program->calls.at[i]->kind == CALL_STEP);
        feed->faults[i].column = bind_column(feed, feed->faults[i].name);
        /* A call that writes a variable named `fault` has that column for its result. */
        EACH (j, feed->results[i])
            if (feed->results[i].at[j].column == feed->faults[i].column)
                feed->faults[i].column = NO_COLUMN;
    }
    EACH (i, program->instances)
        feed->forced[i].column = bind_column(feed, feed->forced[i].name);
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
            report_missing(feed, supply->names, ", and this row needs it");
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

static bool run_tick(Feed *feed)
{
    read_supplies(feed, feed->inputs);
    EACH (i, feed->program->instances)
        cbsa_force_baseline(&feed->machine->instances[i], is_raised(feed, feed->forced[i]));
    machine_tick(feed->machine);
    return !feed->reader.table->failed;
}

/* A bad value in a row that no tick reads is no error. */
static void try_unread_row(void *context, size_t line)
{
    Feed *feed = context;
    Table *table = feed->reader.table;
    Diagnostics *const heard = table->diagnostics;
    Arena scratch = {0};
    table->diagnostics = &(Diagnostics){.arena = &scratch};
    trial_begin(feed->misses);
    trial_end(feed->misses, line, run_tick(feed));
    table->diagnostics = heard;
    table->failed = false;
    arena_release(&scratch);
}

static void start_sampling(Feed *feed, const Trace *trace)
{
    Sampling *sampling = &feed->sampling;
    const Rational tick = op_evaluate(feed->arena, OP_MULTIPLY, feed->program->spec->tick,
                                      rational_of(feed->arena, time_unit("s")));
    const Rational whole = op_evaluate(feed->arena, OP_FLOOR, tick, NULL);
    const Rational excess = op_evaluate(feed->arena, OP_SUBTRACT, tick, whole);
    if (rational_to_int64(whole, &sampling->tick) && sampling->tick > 0 &&
        mpz_fits_sint_p(mpq_denref(excess))) {
        sampling->excess = mpz_get_si(mpq_numref(excess));
        sampling->parts = mpz_get_si(mpq_denref(excess));
    } else {
        table_error(feed->reader.table, NO_COLUMN,
                    "--time needs a tick from a nanosecond to 292 years, with at most 18 decimals");
    }
    sampling->time_column = require_column(feed, trace->time_column, "--time");
    sampling->unit = trace->time_unit;
    sampling->on_unread = try_unread_row;
    sampling->context = feed;
    feed->misses = misses_new(feed->arena, feed->machine);
    indices_sort(&sampling->held);
    feed->sampler = sampler_new(&feed->reader, *sampling);
}

Feed *feed_open(Diagnostics *diagnostics, const Program *program, const Trace *trace)
{
    Feed *feed = NEW(diagnostics->arena, Feed);
    feed->arena = feed->reader.number.arena = diagnostics->arena;
    feed->program = program;
    feed->machine = machine_new(feed->arena, program, answer, feed);
    if (!renames_read(diagnostics, trace->renames, &feed->renames))
        return NULL;
    list_columns(feed);
    if (!renames_all_used(diagnostics, &feed->renames))
        return NULL;
    if (trace->time_column)
        PUSH(feed->arena, feed->wanted, trace->time_column);
    feed->reader.table = table_open(diagnostics, trace->file, trace->path, feed->wanted);
    if (!feed->reader.table)
        return NULL;
    bind_columns(feed);
    if (trace->time_column)
        start_sampling(feed, trace);
    return feed->reader.table->failed ? NULL : feed;
}

Machine *feed_machine(const Feed *feed)
{
    return feed->machine;
}

static bool next_row(Feed *feed)
{
    Table *table = feed->reader.table;
    /* A spreadsheet saves an empty row as separators alone. That is a tick only if a tick can need no value.
     */
    do {
        if (!table_next(table))
            return false;
    } while (feed->every_row_has_values && table_row_is_empty(table));
    return true;
}

bool feed_tick(Feed *feed)
{
    Table *table = feed->reader.table;
    if (!(feed->sampler ? sampler_next(feed->sampler) : next_row(feed))) {
        if (feed->misses && !table->failed)
            warn_of_misses(feed->misses, table->diagnostics, table->path);
        return false;
    }
    if (!feed->started && !feed->sampler)
        resume(feed->arena, &feed->reader, feed->machine);
    feed->started = true;
    if (table->failed || !run_tick(feed))
        return false;
    if (feed->misses)
        misses_after_tick(feed->misses);
    return true;
}

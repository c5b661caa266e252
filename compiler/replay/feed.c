#include "replay/feed.h"

#include "core/columns.h"
#include "logs/binding.h"
#include "logs/sampler.h"
#include "replay/between_ticks.h"
#include "replay/resume.h"

/* Where one leaf of a cell comes from. */
typedef struct Supply {
    const Cell *cell;
    size_t leaf;
    const Type *type;
    Binding *own, *fallback; /* the latter may be NULL */
    const Binding *bound;    /* whichever has a column, or NULL */
} Supply;

typedef VEC(Supply) Supplies;

struct Feed {
    Arena *arena;
    Diagnostics *diagnostics;
    const Program *program;
    Machine *machine;
    Bindings bindings;
    Logs *logs;
    Sampling sampling;
    TableLog *table;  /* where each row is a tick */
    Sampler *sampler; /* where it is not */
    Misses *misses;
    Supplies inputs, *results;
    Binding **faults, **forced;

    bool every_row_has_values, started;
};

/* Where a trace could not do without it, the part of a record or an array may have any spelling. */
static void add_supply(Feed *feed, Supplies *supplies, const Cell *cell, size_t leaf, ColumnNames names,
                       bool is_needed)
{
    const Type *type = type_leaf(cell->type, leaf);
    const bool loose = is_needed && !cell->ghost && !type_is_scalar(cell->type);
    Supply supply = {cell, leaf,
                     type, want_column(&feed->bindings, names.own, type, loose && !names.fallback),
                     NULL, NULL};
    if (names.fallback)
        supply.fallback = want_column(&feed->bindings, names.fallback, type, loose);
    PUSH(feed->arena, *supplies, supply);
}

static Binding *add_flag(Feed *feed, const char *name)
{
    return want_column(&feed->bindings, name, &type_bool, false);
}

static void list_call(Feed *feed, const Call *call)
{
    feed->faults[call->index] = add_flag(feed, fault_column(feed->arena, call));
    EACH (i, call->writes) {
        const Port *port = &call->writes.at[i];
        for (size_t leaf = 0; leaf < port->cell->type->leaves; leaf++)
            add_supply(feed, &feed->results[call->index], port->cell, leaf,
                       result_columns(feed->arena, call, port, leaf), call->kind == CALL_STEP);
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
            add_supply(
                feed, &feed->inputs, cell, leaf,
                (ColumnNames){printed_column(arena, program, cell, leaf), variable_column(arena, cell, leaf)},
                true);
        feed->every_row_has_values |= cell->kind == CELL_INPUT && !cell->ghost;
    }
    want_start_columns(arena, program, &feed->bindings.wanted.exactly);
    feed->results = NEW_ARRAY(arena, Supplies, program->calls.count);
    feed->faults = NEW_ARRAY(arena, Binding *, program->calls.count);
    EACH (i, program->calls)
        list_call(feed, program->calls.at[i]);
    feed->forced = NEW_ARRAY(arena, Binding *, program->instances.count);
    EACH (i, program->instances)
        feed->forced[i] = add_flag(feed, forced_column(arena, program->instances.at[i]));
}

static void report_missing(Feed *feed, const Supply *supply, const char *when)
{
    const char *own = supply->own->name;
    const char *usual = supply->fallback ? supply->fallback->name : own;
    Arena *arena = feed->logs->reader.diagnostics->arena;
    /* In a trial, only the failure counts. */
    if (feed->logs->reader.diagnostics != feed->diagnostics)
        error_at(feed->logs->reader.diagnostics, (Span){0}, "no column");
    else
        logs_report_missing(feed->logs, usual,
                            same(usual, own) ? when : arena_format(arena, " or '%s'%s", own, when));
}

/* A ghost is known if the trace has all its columns, and it is a slip to have only some. */
static void bind_supplies(Feed *feed, Supplies supplies, bool always_needed)
{
    EACH (i, supplies) {
        Supply *supply = &supplies.at[i];
        supply->bound = bind_column(feed->logs, supply->own)                            ? supply->own
                        : supply->fallback && bind_column(feed->logs, supply->fallback) ? supply->fallback
                                                                                        : NULL;
        feed->machine->known[supply->cell->index] |= supply->bound != NULL;
    }
    EACH (i, supplies) {
        const Supply *supply = &supplies.at[i];
        const bool needed = supply->cell->ghost ? feed->machine->known[supply->cell->index] : always_needed;
        if (needed && !supply->bound)
            report_missing(feed, supply, "");
        else if (always_needed && supply->bound)
            PUSH(feed->arena, feed->sampling.awaited, supply->bound->column);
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
    bind_mapped_columns(feed->logs, &feed->bindings);
    bind_supplies(feed, feed->inputs, true);
    EACH (i, program->calls) {
        bind_supplies(feed, feed->results[i], program->calls.at[i]->kind == CALL_STEP);
        bind_column(feed->logs, feed->faults[i]);
        /* A call that writes a variable named `fault` has that column for its result. */
        EACH (j, feed->results[i])
            if (feed->results[i].at[j].bound &&
                feed->results[i].at[j].bound->column == feed->faults[i]->column)
                feed->faults[i]->column = NULL;
    }
    EACH (i, program->instances)
        bind_column(feed->logs, feed->forced[i]);
}

static bool has_failed(const Feed *feed)
{
    return feed->logs->reader.diagnostics->errors > 0;
}

static bool is_raised(Feed *feed, const Binding *flag)
{
    Value value = {0};
    return flag->column && flag->column->datum.kind != DATUM_NONE && read_binding(feed->logs, flag, &value) &&
           value.whole;
}

static void read_supplies(Feed *feed, Supplies supplies)
{
    for (size_t i = 0; i < supplies.count && !has_failed(feed); i++) {
        const Supply *supply = &supplies.at[i];
        Value value = {0};
        if (!supply->bound && !supply->cell->ghost)
            report_missing(feed, supply, ", and this row needs it");
        else if (supply->bound && read_binding(feed->logs, supply->bound, &value))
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
    return !has_failed(feed);
}

/* A bad value in a row that no tick reads is no error. */
static void try_unread_row(void *context, Place row)
{
    Feed *feed = context;
    Arena scratch = {0};
    feed->logs->reader.diagnostics = &(Diagnostics){.arena = &scratch};
    trial_begin(feed->misses);
    trial_end(feed->misses, row, run_tick(feed));
    feed->logs->reader.diagnostics = feed->diagnostics;
    arena_release(&scratch);
}

static void start_sampling(Feed *feed)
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
        error_at(
            feed->diagnostics, (Span){0},
            "a trace with time stamps needs a tick from a nanosecond to 292 years, with at most 18 decimals");
    }
    sampling->held = feed->logs->columns;
    sampling->on_unread = try_unread_row;
    sampling->context = feed;
    feed->misses = misses_new(feed->arena, feed->machine);
    feed->sampler = sampler_new(feed->diagnostics, logs_streams(feed->logs), *sampling);
}

static bool read_renames(Diagnostics *diagnostics, const Trace *trace, Renames *renames)
{
    bool is_sound = renames_read(diagnostics, trace->renames, renames);
    EACH (i, trace->rename_files)
        is_sound = is_sound && renames_read_file(diagnostics, trace->rename_files.at[i], renames);
    return is_sound;
}

Feed *feed_open(Diagnostics *diagnostics, const Program *program, const Trace *trace)
{
    Arena *arena = diagnostics->arena;
    Feed *feed = NEW(arena, Feed);
    *feed = (Feed){.arena = arena,
                   .diagnostics = diagnostics,
                   .program = program,
                   .machine = machine_new(arena, program, answer, feed),
                   .bindings.arena = arena};
    if (!read_renames(diagnostics, trace, &feed->bindings.renames))
        return NULL;
    list_columns(feed);
    if (!renames_all_used(diagnostics, &feed->bindings.renames))
        return NULL;
    feed->logs = logs_open(diagnostics, &trace->logs, feed->bindings.wanted);
    if (!feed->logs || !logs_can_merge(feed->logs))
        return NULL;
    bind_columns(feed);
    feed->table = logs_untimed_table(feed->logs);
    if (!feed->table && !has_failed(feed))
        start_sampling(feed);
    return has_failed(feed) ? NULL : feed;
}

Machine *feed_machine(const Feed *feed)
{
    return feed->machine;
}

bool feed_start_time(const Feed *feed, int64_t *start)
{
    *start = feed->sampler ? sampler_start(feed->sampler) : 0;
    return feed->sampler != NULL;
}

/* A spreadsheet saves an empty row as separators alone. That is a tick only if a tick can need no value. */
static bool next_row(Feed *feed)
{
    const Stream *row = &feed->table->stream;
    if (!table_log_next(feed->table, feed->every_row_has_values))
        return false;
    EACH (i, row->entries) {
        row->entries.at[i].column->datum = row->entries.at[i].datum;
        row->entries.at[i].column->place = row->place;
    }
    return true;
}

bool feed_tick(Feed *feed)
{
    if (!(feed->sampler ? sampler_next(feed->sampler) : next_row(feed))) {
        if (feed->misses && !has_failed(feed))
            warn_of_misses(feed->misses, feed->diagnostics,
                           feed->logs->tables.count + feed->logs->recordings.count == 1);
        return false;
    }
    if (!feed->started && feed->table)
        resume(feed->arena, feed->table, feed->machine);
    feed->started = true;
    if (has_failed(feed) || !run_tick(feed))
        return false;
    if (feed->misses)
        misses_after_tick(feed->misses);
    return true;
}

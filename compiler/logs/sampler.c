#include "logs/sampler.h"

#include <inttypes.h>

struct Sampler {
    FieldReader *reader;
    Sampling how;
    Text *values;  /* for each column */
    size_t *lines; /* where each value was written */
    bool *unread;  /* each has changed since the last tick */
    size_t held_line;
    bool started, has_row;
    const char **row; /* read, and later than the last tick */
    size_t row_line;
    int64_t row_time, now;
    int64_t owed;       /* the parts of a nanosecond by which `now` is early; below 0 if it is late */
    size_t rows, ticks; /* from tick 0 on */
};

int64_t time_unit(const char *name)
{
    return same(name, "s")    ? 1000000000
           : same(name, "ms") ? 1000000
           : same(name, "us") ? 1000
                              : same(name, "ns");
}

Sampler *sampler_new(FieldReader *reader, Sampling sampling)
{
    Arena *arena = reader->number.arena;
    const size_t columns = reader->table->header.count;
    Sampler *sampler = NEW(arena, Sampler);
    *sampler = (Sampler){.reader = reader,
                         .how = sampling,
                         .values = NEW_ARRAY(arena, Text, columns),
                         .lines = NEW_ARRAY(arena, size_t, columns),
                         .unread = NEW_ARRAY(arena, bool, columns),
                         .row = NEW_ARRAY(arena, const char *, columns)};
    for (size_t i = 0; i < columns; i++)
        sampler->values[i].arena = arena;
    return sampler;
}

/* To the nearest one, so that 0.30000000000000004 s is not later than the tick at 0.3 s. */
static bool to_nanoseconds(const char *decimal, int64_t unit, int64_t *time)
{
    Arena scratch = {0};
    const bool negative = decimal[0] == '-';
    const Rational magnitude = rational_parse_decimal(&scratch, decimal + negative);
    mpq_ptr scaled = rational_new(&scratch);
    if (magnitude) {
        mpq_ptr half = rational_new(&scratch);
        mpq_set_ui(half, 1, 2);
        mpq_mul(scaled, magnitude, rational_of(&scratch, negative ? -unit : unit));
        mpq_add(scaled, scaled, half);
        rational_floor(scaled, scaled);
    }
    const bool fits = magnitude && rational_to_int64(scaled, time);
    arena_release(&scratch);
    return fits;
}

static void check_order(const Sampler *sampler, int64_t time)
{
    Table *table = sampler->reader->table;
    const size_t column = sampler->how.time_column;
    const uint64_t gap = ((uint64_t)time - (uint64_t)sampler->row_time) / (uint64_t)sampler->how.tick;
    if (time < sampler->row_time)
        table_error(table, column, "the time '%s' is earlier than that of line %zu; sort the rows by time",
                    table->fields.at[column], sampler->row_line);
    else if (gap > MAX_GAP_TICKS)
        table_error(table, column,
                    "the time '%s' is %" PRIu64 " ticks after that of line %zu, and a gap has at most %d; is "
                    "--time-unit right?",
                    table->fields.at[column], gap, sampler->row_line, MAX_GAP_TICKS);
}

static bool read_row(Sampler *sampler)
{
    Table *table = sampler->reader->table;
    const size_t column = sampler->how.time_column;
    table->field_lines = NULL;
    do {
        if (!table_next(table))
            return false;
    } while (table_row_is_empty(table));
    const char *decimal = read_decimal(sampler->reader, column);
    int64_t time = 0;
    if (decimal && !to_nanoseconds(decimal, sampler->how.unit, &time))
        table_error(table, column, "the time '%s' is more than 292 years from 0; is --time-unit right?",
                    table->fields.at[column]);
    if (sampler->row_line > 0)
        check_order(sampler, time);
    EACH (i, sampler->how.held)
        sampler->row[sampler->how.held.at[i]] = table->fields.at[sampler->how.held.at[i]];
    sampler->row_line = table->line;
    sampler->row_time = time;
    return !table->failed;
}

/* A log merged from several topics leaves a field empty where its topic sent nothing. */
static bool row_changes(const Sampler *sampler, size_t column)
{
    return *sampler->row[column] && !same(sampler->row[column], text_string(&sampler->values[column]));
}

static void hold_row(Sampler *sampler)
{
    EACH (i, sampler->how.held) {
        const size_t column = sampler->how.held.at[i];
        sampler->unread[column] |= row_changes(sampler, column);
        if (*sampler->row[column] || sampler->values[column].length == 0) {
            sampler->values[column].length = 0;
            text_add(&sampler->values[column], sampler->row[column]);
            sampler->lines[column] = sampler->row_line;
        }
    }
    sampler->held_line = sampler->row_line;
}

static void show_held_values(const Sampler *sampler)
{
    Table *table = sampler->reader->table;
    EACH (i, sampler->how.held) {
        table->fields.at[sampler->how.held.at[i]] = text_string(&sampler->values[sampler->how.held.at[i]]);
        sampler->unread[sampler->how.held.at[i]] = false;
    }
    table->field_lines = sampler->lines;
}

static void offer_unread_values(const Sampler *sampler, bool at_end)
{
    bool loses_one = false;
    EACH (i, sampler->how.held)
        loses_one |= sampler->unread[sampler->how.held.at[i]] &&
                     (at_end || row_changes(sampler, sampler->how.held.at[i]));
    if (!loses_one)
        return;
    show_held_values(sampler);
    sampler->how.on_unread(sampler->how.context, sampler->held_line);
}

static size_t lacking_column(const Sampler *sampler)
{
    EACH (i, sampler->how.awaited)
        if (sampler->values[sampler->how.awaited.at[i]].length == 0)
            return sampler->how.awaited.at[i];
    return NO_COLUMN;
}

static bool find_first_tick(Sampler *sampler)
{
    Table *table = sampler->reader->table;
    size_t lacking = NO_COLUMN;
    while (read_row(sampler)) {
        const size_t last_to_come = lacking;
        hold_row(sampler);
        lacking = lacking_column(sampler);
        if (lacking != NO_COLUMN)
            continue;
        if (last_to_come != NO_COLUMN)
            warning_at(table->diagnostics, (Span){0},
                       "tick 0 is line %zu of '%s', as '%s' has no value before it", table->line, table->path,
                       table->header.at[last_to_come]);
        sampler->now = sampler->row_time;
        return sampler->started = sampler->has_row = true;
    }
    if (lacking != NO_COLUMN)
        table_error(table, lacking, "'%s' is empty in every row", table->header.at[lacking]);
    return false;
}

static bool advance(Sampler *sampler)
{
    /* A tick's time is rounded to the nearest nanosecond, as a row's is. */
    sampler->owed += sampler->how.excess;
    const bool carries = sampler->owed > 0 && 2 * sampler->owed >= sampler->how.parts;
    sampler->owed -= carries ? sampler->how.parts : 0;
    if (sampler->now > INT64_MAX - sampler->how.tick - carries)
        return false;
    sampler->now += sampler->how.tick + carries;
    return true;
}

/* A unit that is too small packs a whole log into a few ticks, which then break nothing. */
static void warn_of_unseen_rows(const Sampler *sampler)
{
    enum { MANY_ROWS_A_TICK = 50 };
    const Table *table = sampler->reader->table;
    if (sampler->rows > 2 && (sampler->ticks == 1 || sampler->rows / sampler->ticks >= MANY_ROWS_A_TICK))
        warning_at(table->diagnostics, (Span){0},
                   "%zu rows of '%s' make only %zu tick%s, so most were not checked; is --time-unit right?",
                   sampler->rows, table->path, sampler->ticks, sampler->ticks == 1 ? "" : "s");
}

bool sampler_next(Sampler *sampler)
{
    Table *table = sampler->reader->table;
    if (!(sampler->started ? advance(sampler) : find_first_tick(sampler)))
        return false;
    while (sampler->has_row && sampler->row_time <= sampler->now) {
        offer_unread_values(sampler, false);
        hold_row(sampler);
        sampler->rows++;
        sampler->has_row = read_row(sampler);
    }
    if (table->failed)
        return false;
    if (sampler->now > sampler->row_time) {
        offer_unread_values(sampler, true);
        warn_of_unseen_rows(sampler);
        return false;
    }
    show_held_values(sampler);
    sampler->ticks++;
    return true;
}

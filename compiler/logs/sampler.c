#include "logs/sampler.h"

#include <inttypes.h>

struct Sampler {
    Diagnostics *diagnostics;
    Sampling how;
    Streams streams; /* those that have a row which is not yet held */
    Stream *row;     /* the earliest of them; NULL at the end */
    bool is_one_table, has_table, started;
    Place held_place;
    int64_t held_time, start, now;
    int64_t owed;       /* the parts of a nanosecond by which `now` is early; below 0 if it is late */
    size_t rows, ticks; /* from tick 0 on */
};

Sampler *sampler_new(Diagnostics *diagnostics, Streams streams, Sampling sampling)
{
    Sampler *sampler = NEW(diagnostics->arena, Sampler);
    *sampler = (Sampler){.diagnostics = diagnostics, .how = sampling, .streams = streams};
    EACH (i, streams)
        sampler->has_table |= streams.at[i]->clock != NULL;
    sampler->is_one_table = sampler->has_table && streams.count == 1;
    EACH (i, sampling.held)
        sampling.held.at[i]->held.arena = diagnostics->arena;
    return sampler;
}

int64_t sampler_start(const Sampler *sampler)
{
    return sampler->start;
}

static bool has_failed(const Sampler *sampler)
{
    return sampler->diagnostics->errors > 0;
}

static void check_gap(const Sampler *sampler)
{
    const Stream *row = sampler->row;
    Arena *arena = sampler->diagnostics->arena;
    const uint64_t gap = ((uint64_t)row->time - (uint64_t)sampler->held_time) / (uint64_t)sampler->how.tick;
    if (gap <= MAX_GAP_TICKS)
        return;
    const Place last = sampler->held_place;
    error_at_place(sampler->diagnostics, row->place, row->clock ? row->clock->field : 0,
                   "the time '%s' is %" PRIu64 " ticks after %s %s%s, and a gap has at most %d%s",
                   row->clock ? row->clock->datum.text : seconds_text(arena, row->time), gap,
                   last.log->separator ? "that of" : "the message", place_text(arena, last),
                   last.log == row->place.log ? "" : arena_format(arena, " of '%s'", last.log->path),
                   MAX_GAP_TICKS, sampler->has_table ? "; is --time-unit right?" : "");
}

/* Moves on the stream whose row was held, or at first all of them, and finds the earliest row. */
static void read_row(Sampler *sampler)
{
    const Stream *held = sampler->row;
    size_t kept = 0;
    sampler->row = NULL;
    EACH (i, sampler->streams) {
        Stream *stream = sampler->streams.at[i];
        if ((!held || stream == held) && !stream->next(stream))
            continue;
        sampler->streams.at[kept++] = stream;
        sampler->row = sampler->row && sampler->row->time <= stream->time ? sampler->row : stream;
    }
    sampler->streams.count = kept;
    if (sampler->row && sampler->started && sampler->row->time > sampler->now)
        check_gap(sampler);
    sampler->row = has_failed(sampler) ? NULL : sampler->row;
}

/* A log merged from several topics leaves a field empty where its topic sent nothing. */
static bool changes(const Entry *entry)
{
    return entry->datum.kind != DATUM_NONE && !same_datum(entry->datum, entry->column->datum);
}

static void hold_row(Sampler *sampler)
{
    const Stream *row = sampler->row;
    EACH (i, row->entries) {
        const Entry *entry = &row->entries.at[i];
        Column *column = entry->column;
        if (entry->datum.kind != DATUM_NONE || column->datum.kind == DATUM_NONE)
            column->place = row->place;
        column->values += entry->datum.kind != DATUM_NONE;
        column->latest = entry->datum.kind != DATUM_NONE ? row->time : column->latest;
        if (!changes(entry))
            continue;
        column->unread = true;
        column->datum = entry->datum;
        if (entry->datum.kind == DATUM_TEXT) {
            column->held.length = 0;
            text_add(&column->held, entry->datum.text);
            column->datum.text = column->held.bytes;
        }
    }
    sampler->held_place = row->place;
    sampler->held_time = row->time;
}

static void mark_as_read(const Sampler *sampler)
{
    EACH (i, sampler->how.held)
        sampler->how.held.at[i]->unread = false;
}

static bool loses_a_value(const Sampler *sampler)
{
    const Stream *row = sampler->row;
    for (size_t i = 0; row && i < row->entries.count; i++)
        if (row->entries.at[i].column->unread && changes(&row->entries.at[i]))
            return true;
    for (size_t i = 0; !row && i < sampler->how.held.count; i++)
        if (sampler->how.held.at[i]->unread)
            return true;
    return false;
}

static void offer_unread_values(const Sampler *sampler)
{
    if (!loses_a_value(sampler))
        return;
    mark_as_read(sampler);
    sampler->how.on_unread(sampler->how.context, sampler->held_place);
}

static const Column *lacking_column(const Sampler *sampler)
{
    EACH (i, sampler->how.awaited)
        if (sampler->how.awaited.at[i]->datum.kind == DATUM_NONE)
            return sampler->how.awaited.at[i];
    return NULL;
}

/* Sources never start at quite the same moment, so only a tick or more is worth a word. */
static void warn_of_late_start(const Sampler *sampler, const Column *last_to_come, int64_t first_time)
{
    const Place place = sampler->held_place;
    if (sampler->is_one_table ||
        (uint64_t)sampler->held_time - (uint64_t)first_time >= (uint64_t)sampler->how.tick)
        warning_at(sampler->diagnostics, (Span){0}, "tick 0 is %s of '%s', as '%s' has no value before it",
                   place_text(sampler->diagnostics->arena, place), place.log->path, last_to_come->name);
}

static bool find_first_tick(Sampler *sampler)
{
    read_row(sampler);
    const int64_t first_time = sampler->row ? sampler->row->time : 0;
    const Column *lacking = NULL;
    for (; sampler->row; read_row(sampler)) {
        const Column *last_to_come = lacking;
        hold_row(sampler);
        lacking = lacking_column(sampler);
        if (lacking)
            continue;
        if (last_to_come)
            warn_of_late_start(sampler, last_to_come, first_time);
        sampler->start = sampler->now = sampler->held_time;
        sampler->started = true;
        sampler->rows = 1;
        read_row(sampler);
        return true;
    }
    lacking = sampler->is_one_table ? lacking : lacking_column(sampler);
    if (lacking)
        error_at_place(sampler->diagnostics, lacking->place, lacking->field, "'%s' %s", lacking->name,
                       lacking->place.log->separator ? "is empty in every row" : "is in no message");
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

/* A unit that is too small packs a whole log into a few ticks, which then break nothing. Of merged sources,
   the busiest counts. */
static void warn_of_unseen_rows(const Sampler *sampler)
{
    enum { MANY_ROWS_A_TICK = 50 };
    uint64_t rows = sampler->is_one_table ? sampler->rows : 0;
    const Log *log = sampler->held_place.log;
    for (size_t i = 0; !sampler->is_one_table && i < sampler->how.held.count; i++) {
        const Column *column = sampler->how.held.at[i];
        log = column->values > rows ? column->place.log : log;
        rows = column->values > rows ? column->values : rows;
    }
    if (rows > 2 && (sampler->ticks == 1 || rows / sampler->ticks >= MANY_ROWS_A_TICK))
        warning_at(sampler->diagnostics, (Span){0},
                   "%" PRIu64 " rows of '%s' make only %zu tick%s, so most were not checked%s", rows,
                   log->path, sampler->ticks, plural(sampler->ticks),
                   log->separator ? "; is --time-unit right?" : "");
}

/* One message that came early is a setting. Many are a source on another clock, which is then not checked. */
static void warn_of_stale_source(const Sampler *sampler)
{
    for (size_t i = 0; !sampler->is_one_table && i < sampler->how.held.count; i++) {
        const Column *column = sampler->how.held.at[i];
        if (column->values < 2 || column->latest >= sampler->start)
            continue;
        warning_at(sampler->diagnostics, (Span){0},
                   "all %" PRIu64
                   " values of '%s' in '%s' come before tick 0, so only the last was checked; is it on "
                   "the same clock as the rest?",
                   column->values, column->name, column->place.log->path);
        return;
    }
}

bool sampler_next(Sampler *sampler)
{
    if (!(sampler->started ? advance(sampler) : find_first_tick(sampler)))
        return false;
    for (; sampler->row && sampler->row->time <= sampler->now; read_row(sampler)) {
        offer_unread_values(sampler);
        hold_row(sampler);
        sampler->rows++;
    }
    if (has_failed(sampler))
        return false;
    if (!sampler->row && sampler->now > sampler->held_time) {
        offer_unread_values(sampler);
        warn_of_unseen_rows(sampler);
        warn_of_stale_source(sampler);
        return false;
    }
    mark_as_read(sampler);
    sampler->ticks++;
    return true;
}

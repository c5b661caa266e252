#include "logs/table_log.h"

#include "logs/spelling.h"
#include "logs/units.h"

#include <inttypes.h>

static Datum datum_in(const Table *table, size_t field)
{
    const char *text = table->fields.at[field];
    return *text ? (Datum){.kind = DATUM_TEXT, .text = text} : (Datum){0};
}

static Column column_at(TableLog *log, size_t field)
{
    return (Column){.name = log->table->header.at[field],
                    .field = field,
                    .datum = datum_in(log->table, field),
                    .place = {&log->log, (int64_t)log->table->line}};
}

Column *table_log_column(TableLog *log, size_t field)
{
    Arena *arena = log->table->diagnostics->arena;
    if (!log->columns[field]) {
        log->columns[field] = NEW(arena, Column);
        *log->columns[field] = column_at(log, field);
        PUSH(arena, log->stream.entries, ((Entry){.column = log->columns[field]}));
    }
    return log->columns[field];
}

const char *table_log_unit(const TableLog *log, size_t field)
{
    if (field < log->units.count && !is_no_unit(log->units.at[field]))
        return log->units.at[field];
    const char *unit = unit_in_name(log->table->diagnostics->arena, log->table->header.at[field]);
    return unit ? unit : "";
}

static bool needs_number(const TableLog *log, size_t field)
{
    return (log->columns[field] && log->columns[field]->holds_numbers) ||
           (log->stream.clock && log->clock.column.field == field);
}

/* It has no value, it could not be read as data, and it has a unit or lacks its time. So no row of data is
 * taken for one. */
static bool is_row_of_units(const TableLog *log)
{
    bool is_unreadable = false;
    bool has_unit = false;
    EACH (i, log->table->fields) {
        const char *text = log->table->fields.at[i];
        if (is_value(text) || starts_with_number(text))
            return false;
        is_unreadable |= *text && needs_number(log, i);
        has_unit |= looks_like_a_unit(text);
        has_unit |= log->stream.clock && log->clock.column.field == i && is_no_unit(text);
    }
    return is_unreadable && has_unit;
}

static void take_units(TableLog *log)
{
    const Table *table = log->table;
    Arena *arena = table->diagnostics->arena;
    const char *odd = NULL;
    EACH (i, table->fields) {
        const char *text = table->fields.at[i];
        odd = odd || !needs_number(log, i) || is_no_unit(text) || looks_like_a_unit(text) ? odd : text;
        PUSH(arena, log->units, without_brackets(arena, text));
    }
    if (odd)
        warning_at(table->diagnostics, (Span){0},
                   "line %zu of '%s' is read as a row of units, though it has '%s'", table->line, table->path,
                   odd);
}

static bool next_row(TableLog *log, bool skips_empty_rows)
{
    do {
        if (!table_next(log->table))
            return false;
    } while (skips_empty_rows && table_row_is_empty(log->table));
    return true;
}

bool table_log_next(TableLog *log, bool skips_empty_rows)
{
    bool has_row = next_row(log, skips_empty_rows);
    if (has_row && !log->has_started && is_row_of_units(log)) {
        take_units(log);
        has_row = next_row(log, skips_empty_rows);
    }
    log->has_started = true;
    log->stream.place.at = (int64_t)log->table->line;
    for (size_t i = 0; has_row && i < log->stream.entries.count; i++)
        log->stream.entries.at[i].datum = datum_in(log->table, log->stream.entries.at[i].column->field);
    return has_row;
}

/* The user's unit wins over that of the header, but not in silence. */
static void settle_unit(TableLog *log)
{
    Clock *clock = &log->clock;
    const char *written = table_log_unit(log, clock->column.field);
    const int64_t unit = written_time_unit(written);
    if (unit > 0 && clock->unit > 0 && unit != clock->unit)
        warning_at(log->table->diagnostics, (Span){0}, "'%s' has its times in '%s'; is --time-unit right?",
                   log->log.path, written);
    clock->unit = clock->unit > 0 ? clock->unit : unit;
}

static bool next_timed_row(Stream *stream)
{
    TableLog *log = (TableLog *)stream;
    Clock *clock = &log->clock;
    const bool is_first = !log->has_started;
    const int64_t last_time = stream->time;
    const int64_t last_line = stream->place.at;
    if (!table_log_next(log, true))
        return false;
    if (is_first)
        settle_unit(log);
    clock->column.datum = datum_in(log->table, clock->column.field);
    clock->column.place = stream->place;
    if (!read_time(log->reader, clock, &stream->time))
        return false;
    if (!is_first && stream->time < last_time)
        table_error(log->table, clock->column.field,
                    "the time '%s' is earlier than that of line %" PRId64 "; sort the rows by time",
                    clock->column.datum.text, last_line);
    return !log->table->failed;
}

void table_log_set_clock(TableLog *log, size_t field, int64_t unit)
{
    log->clock = (Clock){
        .column = column_at(log, field), .unit = unit, .number.arena = log->table->diagnostics->arena};
    log->stream.clock = &log->clock.column;
}

TableLog *table_log_open(FieldReader *reader, LineReader *lines, const char *path, Wanted wanted)
{
    Arena *arena = reader->diagnostics->arena;
    Table *table = table_open(reader->diagnostics, lines, path, wanted);
    if (!table)
        return NULL;
    TableLog *log = NEW(arena, TableLog);
    *log = (TableLog){.stream = {.next = next_timed_row, .place.log = &log->log},
                      .log = {.path = path, .separator = table->separator},
                      .table = table,
                      .reader = reader,
                      .columns = NEW_ARRAY(arena, Column *, table->header.count)};
    return log;
}

/* `--columns` */
#include "logs/logs.h"

#include <inttypes.h>
#include <string.h>

/* In the order in which they are tried. */
typedef enum Guess { GUESS_BOOL, GUESS_INT, GUESS_REAL, GUESS_TEXT } Guess;

typedef struct Tally {
    const char *path;
    uint64_t rows;
    int64_t first, last;
    unsigned ruled_out; /* a bit for each Guess */
} Tally;

typedef struct Listing {
    FILE *stream;
    bool names_logs;
    const Tally *tally;
} Listing;

/* Quoted where it must be, and never so that a spreadsheet takes it for a formula. */
static void print_text(FILE *stream, const char *text)
{
    Arena scratch = {0};
    text = printable(&scratch, text);
    const char *quote = strpbrk(text, ",\";\t") ? "\"" : "";
    fprintf(stream, "%s%s", quote, *text && strchr("=+-@\t", *text) ? "'" : "");
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', stream);
        fputc(*text, stream);
    }
    fputs(quote, stream);
    arena_release(&scratch);
}

static void print_row(const Listing *listing, const char *name, const char *type, const char *unit)
{
    const Tally *tally = listing->tally;
    const double seconds = (double)((uint64_t)tally->last - (uint64_t)tally->first) / NANOSECONDS;
    print_text(listing->stream, name);
    fprintf(listing->stream, ",%s,%" PRIu64 ",", type, tally->rows);
    if (seconds > 0)
        fprintf(listing->stream, (double)tally->rows < 1000 * seconds ? "%.4g" : "%.0f",
                (double)(tally->rows - 1) / seconds);
    fputc(',', listing->stream);
    print_text(listing->stream, unit);
    if (listing->names_logs) {
        fputc(',', listing->stream);
        print_text(listing->stream, tally->path);
    }
    fputc('\n', listing->stream);
}

static void count_rows(Tally *tally, uint64_t rows, int64_t first, int64_t last)
{
    tally->first = tally->rows == 0 || first < tally->first ? first : tally->first;
    tally->last = tally->rows == 0 || last > tally->last ? last : tally->last;
    tally->rows += rows;
}

static void guess_type(FieldReader *reader, const Column *column, Tally *tally)
{
    const Type *const types[] = {
        [GUESS_BOOL] = &type_bool, [GUESS_INT] = &type_int, [GUESS_REAL] = &type_real};
    Diagnostics *const heard = reader->diagnostics;
    /* 0 and 1 would do for a bool, but look like numbers. */
    tally->ruled_out |= (unsigned)!strchr("tTfF", column->datum.text[0]) << GUESS_BOOL;
    for (unsigned guess = 0; guess < GUESS_TEXT; guess++) {
        Value value;
        reader->diagnostics = &(Diagnostics){.arena = heard->arena};
        if (!(tally->ruled_out >> guess & 1) && !read_field(reader, column, types[guess], &value))
            tally->ruled_out |= 1U << guess;
    }
    reader->diagnostics = heard;
}

/* Words above nothing but words were data after all. */
static void reconsider_units(TableLog *log, Tally *tallies)
{
    EACH (i, log->units)
        if (log->stream.clock || (*log->units.at[i] && !(tallies[i].ruled_out >> GUESS_REAL & 1)))
            return;
    EACH (i, log->units)
        tallies[i].rows += *log->units.at[i] != '\0';
    log->units.count = 0;
}

static Tally *tally_table(Logs *logs, TableLog *log)
{
    Stream *stream = &log->stream;
    Tally *tallies = NEW_ARRAY(logs->diagnostics->arena, Tally, log->table->header.count);
    EACH (i, log->table->header) {
        table_log_column(log, i)->holds_numbers = true;
        tallies[i].path = log->log.path;
    }
    while (stream->clock ? stream->next(stream) : table_log_next(log, true)) {
        EACH (i, stream->entries) {
            Column *column = stream->entries.at[i].column;
            column->datum = stream->entries.at[i].datum;
            if (column->datum.kind == DATUM_NONE)
                continue;
            count_rows(&tallies[column->field], 1, stream->time, stream->time);
            guess_type(&logs->reader, column, &tallies[column->field]);
        }
    }
    reconsider_units(log, tallies);
    return tallies;
}

static const char *type_in_table(const TableLog *log, size_t field, const Tally *tally)
{
    static const char *const names[] = {"bool", "int", "real", "text"};
    unsigned guess = 0;
    while (tally->ruled_out >> guess & 1)
        guess++;
    return log->stream.clock && log->clock.column.field == field ? "time"
           : tally->rows > 0                                     ? names[guess]
                                                                 : "";
}

/* Columns of one name are told apart as --map tells them. */
static void print_table(Arena *arena, Listing *listing, const TableLog *log, const Tally *tallies)
{
    const Strings header = log->table->header;
    Map uses = {0};
    size_t *ranks = NEW_ARRAY(arena, size_t, header.count);
    EACH (i, header) {
        const size_t *before = map_get(&uses, header.at[i]);
        ranks[i] = before ? *before + 1 : 1;
        map_put(arena, &uses, header.at[i], &ranks[i]);
    }
    EACH (i, header) {
        const size_t *count = map_get(&uses, header.at[i]);
        const char *name = *header.at[i] && *count == 1 ? header.at[i]
                                                        : arena_format(arena, "%s#%zu", header.at[i],
                                                                       *header.at[i] ? ranks[i] : i + 1);
        listing->tally = &tallies[i];
        if (*header.at[i] || tallies[i].rows > 0)
            print_row(listing, name, type_in_table(log, i, &tallies[i]), table_log_unit(log, i));
    }
}

static void print_column(void *listing, const char *name, const Shape *shape)
{
    print_row(listing, name, shape->name, "");
}

static void print_topic(const Logs *logs, Listing *listing, const Topic *topic)
{
    Text name = {.arena = logs->diagnostics->arena};
    text_add(&name, topic->name);
    if (!topic->problem) {
        shape_list(topic->shape, &name, print_column, listing);
        return;
    }
    print_row(listing, topic->name, "unreadable", "");
    warning_at(logs->diagnostics, (Span){0}, "the topic '%s' cannot be read: %s", topic->name,
               topic->problem);
}

/* A topic that goes on in other channels or files is listed once. */
static void print_topics(const Logs *logs, Listing *listing)
{
    Arena *arena = logs->diagnostics->arena;
    Map tallies = {0};
    Topics firsts = {0};
    EACH (i, logs->recordings) {
        EACH (j, logs->recordings.at[i]->topics) {
            Topic *topic = logs->recordings.at[i]->topics.at[j];
            if (topic->messages == 0)
                continue;
            if (!map_get(&tallies, topic->name)) {
                map_put(arena, &tallies, topic->name,
                        arena_copy(arena, &(Tally){.path = topic->recording->log.path}, sizeof(Tally)));
                PUSH(arena, firsts, topic);
            }
            count_rows(map_get(&tallies, topic->name), topic->messages, topic->first, topic->last);
        }
    }
    EACH (i, firsts) {
        listing->tally = map_get(&tallies, firsts.at[i]->name);
        print_topic(logs, listing, firsts.at[i]);
    }
}

void logs_list(Logs *logs, FILE *stream)
{
    Arena *arena = logs->diagnostics->arena;
    Listing listing = {.stream = stream, .names_logs = logs->tables.count + logs->recordings.count > 1};
    const Tally **tallies = NEW_ARRAY(arena, const Tally *, logs->tables.count);
    EACH (i, logs->tables)
        tallies[i] = tally_table(logs, logs->tables.at[i]);
    if (logs->diagnostics->errors > 0)
        return;
    fprintf(stream, "column,type,rows,rate_hz,unit%s\n", listing.names_logs ? ",log" : "");
    EACH (i, logs->tables)
        print_table(arena, &listing, logs->tables.at[i], tallies[i]);
    print_topics(logs, &listing);
}

/* What every kind of log comes down to: columns, and rows that give some of them a value. */
#ifndef CBSA_LOGS_COLUMN_H
#define CBSA_LOGS_COLUMN_H

#include "base/diagnostics.h"
#include "base/text.h"

enum { NANOSECONDS = 1000000000 };

typedef enum DatumKind { DATUM_NONE, DATUM_TEXT, DATUM_WHOLE, DATUM_HUGE, DATUM_REAL } DatumKind;

/* A value as the log has it, before a variable gives it a type. */
typedef struct Datum {
    DatumKind kind;
    union {
        const char *text;
        int64_t whole;
        uint64_t huge; /* above INT64_MAX */
        double real;
    };
} Datum;

/* One file. */
typedef struct Log {
    const char *path;
    char separator;    /* 0 unless it is a table */
    char decimal_mark; /* the one that it is seen to use, or 0 */
    int64_t mark_line;
} Log;

typedef struct Place {
    Log *log;
    int64_t at; /* a line of a table, or else a time in nanoseconds */
} Place;

typedef struct Column {
    const char *name;
    size_t field; /* in a table, from 0 */
    bool holds_numbers;
    Datum datum;
    Place place;
    /* The sampler's own. */
    Text held;
    bool unread;
    uint64_t values;
    int64_t latest; /* the time of the last of them */
} Column;

typedef VEC(Column *) Columns;

typedef struct Entry {
    Column *column;
    Datum datum;
} Entry;

/* Rows in the order of their times. A row lasts until the next is read. */
typedef struct Stream {
    /* False at the end, or after an error. */
    bool (*next)(struct Stream *stream);
    int64_t time; /* in nanoseconds */
    Place place;
    VEC(Entry) entries;
    const Column *clock; /* where a table has its times; else NULL */
} Stream;

typedef VEC(Stream *) Streams;

bool same_datum(Datum left, Datum right);
const char *datum_text(Arena *arena, Datum datum);
const char *seconds_text(Arena *arena, int64_t nanoseconds);
/* "line 3", or "at 1.5 s" */
const char *place_text(Arena *arena, Place place);
/* Reports only the first error of a replay. `field` counts from 0, and matters only in a table. */
void error_at_place(Diagnostics *diagnostics, Place place, size_t field, const char *format, ...)
    PRINTF_LIKE(4, 5);

#endif

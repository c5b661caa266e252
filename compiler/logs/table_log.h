/* A table as a log: its columns, its row of units, and its rows as a stream. */
#ifndef CBSA_LOGS_TABLE_LOG_H
#define CBSA_LOGS_TABLE_LOG_H

#include "logs/table.h"
#include "logs/times.h"

typedef struct TableLog {
    Stream stream; /* has an entry for each column that is read; it needs a clock */
    Log log;
    Table *table;
    FieldReader *reader;
    Column **columns; /* for each field; NULL unless it is read */
    Strings units;    /* from its row of units, if any, once the first row is read */
    Clock clock;
    bool has_started;
} TableLog;

/* NULL after an error. */
TableLog *table_log_open(FieldReader *reader, LineReader *lines, const char *path, Wanted wanted);
/* From now on the field is read. */
Column *table_log_column(TableLog *log, size_t field);
/* `unit` is 0 where the user gave none. */
void table_log_set_clock(TableLog *log, size_t field, int64_t unit);
/* Reads the next row into the entries. False at the end, or after an error. */
bool table_log_next(TableLog *log, bool skips_empty_rows);
/* From the row of units or else the name; empty if there is none. */
const char *table_log_unit(const TableLog *log, size_t field);

#endif

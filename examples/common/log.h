/* A table with a row for each tick of a run. It becomes the CSV trace, and the pictures are drawn from it.
   Every row must give the same columns in the same order. Out of memory, the program ends with status 2. */
#ifndef EXAMPLES_LOG_H
#define EXAMPLES_LOG_H

#include <cbsa/cbsa.h>

#include <stdio.h>

enum { LOG_MAX_COLUMNS = 64 };

typedef struct {
    const char *name;
    const char *const *members; /* the words for 0, 1, ...; NULL for a number */
} LogColumn;

typedef struct {
    LogColumn columns[LOG_MAX_COLUMNS];
    size_t width, rows;
    double *cells;
    size_t count, capacity;
} Log;

/* Names are not copied. */
void log_number(Log *log, const char *name, double value);
void log_flag(Log *log, const char *name, bool value);
void log_controller(Log *log, const char *name, cbsa_controller value);
void log_member(Log *log, const char *name, unsigned value, const char *const *members);
void log_end_row(Log *log);

size_t log_column(const Log *log, const char *name);
double log_cell(const Log *log, size_t row, size_t column);
void log_write_csv(const Log *log, FILE *file);
void log_free(Log *log);

#endif

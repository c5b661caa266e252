#include "common/log.h"

#include <cbsa/trace.h>

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static void append(Log *log, LogColumn column, double value)
{
    if (log->rows == 0) {
        assert(log->width < LOG_MAX_COLUMNS);
        log->columns[log->width++] = column;
    }
    if (log->count == log->capacity) {
        log->capacity = 2 * log->capacity + 1024;
        double *cells = realloc(log->cells, log->capacity * sizeof *cells);
        if (!cells) {
            fputs("error: out of memory\n", stderr);
            exit(2);
        }
        log->cells = cells;
    }
    log->cells[log->count++] = value;
}

void log_number(Log *log, const char *name, double value)
{
    append(log, (LogColumn){name, NULL}, value);
}

void log_member(Log *log, const char *name, unsigned value, const char *const *members)
{
    append(log, (LogColumn){name, members}, value);
}

void log_flag(Log *log, const char *name, bool value)
{
    static const char *const members[] = {"false", "true"};
    log_member(log, name, value, members);
}

void log_controller(Log *log, const char *name, cbsa_controller value)
{
    static const char *const members[] = {[CBSA_AC] = "AC", [CBSA_BC] = "BC"};
    log_member(log, name, value, members);
}

void log_end_row(Log *log)
{
    log->rows++;
    assert(log->count == log->rows * log->width);
}

size_t log_column(const Log *log, const char *name)
{
    size_t column = 0;
    while (column < log->width && strcmp(log->columns[column].name, name) != 0)
        column++;
    assert(column < log->width);
    return column;
}

double log_cell(const Log *log, size_t row, size_t column)
{
    return log->cells[row * log->width + column];
}

void log_write_csv(const Log *log, FILE *file)
{
    fputs("tick", file);
    for (size_t column = 0; column < log->width; column++)
        fprintf(file, ",%s", log->columns[column].name);
    for (size_t row = 0; row < log->rows; row++) {
        fprintf(file, "\n%zu", row);
        for (size_t column = 0; column < log->width; column++) {
            const char *const *members = log->columns[column].members;
            const double value = log_cell(log, row, column);
            char text[CBSA_REAL_TEXT_SIZE];
            fprintf(file, ",%s", members ? members[(size_t)value] : cbsa_real_text(value, text));
        }
    }
    fputc('\n', file);
}

void log_free(Log *log)
{
    free(log->cells);
    *log = (Log){0};
}

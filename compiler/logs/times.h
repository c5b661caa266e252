/* The time stamps of a table: numbers, with or without their unit, or dates. */
#ifndef CBSA_LOGS_TIMES_H
#define CBSA_LOGS_TIMES_H

#include "logs/dates.h"
#include "logs/fields.h"

typedef struct Clock {
    Column column;
    int64_t unit; /* of a bare number, in nanoseconds; 0 if it is not known */
    int64_t first_line;
    TimeForm form; /* that the first line has */
    DateOrder order;
    Text number;
} Clock;

/* The length in nanoseconds of `s`, `ms`, `us` or `ns`; 0 for anything else. */
int64_t time_unit(const char *name);
/* The same for the spellings that logs have, such as `sec`. */
int64_t written_time_unit(const char *name);
/* Of the clock's column, to the nearest nanosecond. Reports, and returns false, where it cannot. */
bool read_time(FieldReader *reader, Clock *clock, int64_t *time);

#endif

/* Turns rows with time stamps into ticks: at each tick, a column has the last value written at or before it.
 */
#ifndef CBSA_LOGS_SAMPLER_H
#define CBSA_LOGS_SAMPLER_H

#include "logs/fields.h"

enum { MAX_GAP_TICKS = 1000000 };

typedef struct Sampling {
    size_t time_column;
    int64_t unit, tick;    /* in nanoseconds */
    int64_t excess, parts; /* the tick is longer by excess / parts of a nanosecond */
    Indices held;          /* the columns that are read */
    Indices awaited;       /* tick 0 is the first row by which each of these has a value */
    /* Is called, with the table's fields as they were after `line`, before a value that no tick has read is
       replaced, and at the end of the log. */
    void (*on_unread)(void *context, size_t line);
    void *context;
} Sampling;

typedef struct Sampler Sampler;

/* The length of `s`, `ms`, `us` or `ns` in nanoseconds; 0 for anything else. */
int64_t time_unit(const char *name);

Sampler *sampler_new(FieldReader *reader, Sampling sampling);
/* Puts the next tick's values in the table's fields. False after the last, or after an error. */
bool sampler_next(Sampler *sampler);

#endif

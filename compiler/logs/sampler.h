/* Merges streams by time, and turns their rows into ticks: at each tick, a column has the last value written
   at or before it. */
#ifndef CBSA_LOGS_SAMPLER_H
#define CBSA_LOGS_SAMPLER_H

#include "logs/column.h"

enum { MAX_GAP_TICKS = 1000000 };

typedef struct Sampling {
    int64_t tick;          /* in nanoseconds */
    int64_t excess, parts; /* the tick is longer by excess / parts of a nanosecond */
    Columns held;          /* the columns that are read */
    Columns awaited;       /* tick 0 is the first row by which each of these has a value */
    /* Is called, with the columns as they were after `row`, before a value that no tick has read is replaced,
       and at the end of the log. */
    void (*on_unread)(void *context, Place row);
    void *context;
} Sampling;

typedef struct Sampler Sampler;

/* Of rows with one time, those of an earlier stream come first. */
Sampler *sampler_new(Diagnostics *diagnostics, Streams streams, Sampling sampling);
/* Puts the next tick's values in the columns. False after the last, or after an error. */
bool sampler_next(Sampler *sampler);
/* The time of tick 0, in nanoseconds. */
int64_t sampler_start(const Sampler *sampler);

#endif

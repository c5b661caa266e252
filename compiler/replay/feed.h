/* Feeds a machine from a trace: its inputs, all that would come from C, and who is forced. */
#ifndef CBSA_REPLAY_FEED_H
#define CBSA_REPLAY_FEED_H

#include "logs/fields.h"
#include "replay/machine.h"

typedef struct Feed Feed;

typedef struct Trace {
    FILE *file;
    const char *path;
    Strings renames;         /* each VARIABLE=COLUMN */
    const char *time_column; /* NULL where each row is a tick */
    int64_t time_unit;       /* in nanoseconds */
} Trace;

/* NULL after an error. */
Feed *feed_open(Diagnostics *diagnostics, const Program *program, const Trace *trace);
Machine *feed_machine(const Feed *feed);
/* Runs the next tick. False at the end of the trace, or after an error. */
bool feed_tick(Feed *feed);

#endif

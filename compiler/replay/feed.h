/* Feeds a machine from a trace: its inputs, all that would come from C, and who is forced. */
#ifndef CBSA_REPLAY_FEED_H
#define CBSA_REPLAY_FEED_H

#include "logs/logs.h"
#include "replay/machine.h"

typedef struct Feed Feed;

typedef struct Trace {
    LogRequest logs;
    Strings renames; /* each VARIABLE=COLUMN */
    Strings rename_files;
} Trace;

/* NULL after an error. */
Feed *feed_open(Diagnostics *diagnostics, const Program *program, const Trace *trace);
Machine *feed_machine(const Feed *feed);
/* Whether the trace has time stamps; if so, and a tick has run, `*start` is that of tick 0. */
bool feed_start_time(const Feed *feed, int64_t *start);
/* Runs the next tick. False at the end of the trace, or after an error. */
bool feed_tick(Feed *feed);

#endif

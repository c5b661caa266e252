/* Feeds a machine from a trace: its inputs, all that would come from C, and who is forced. */
#ifndef CBSA_REPLAY_FEED_H
#define CBSA_REPLAY_FEED_H

#include "replay/fields.h"

typedef struct Feed Feed;

/* NULL after an error. */
Feed *feed_open(Diagnostics *diagnostics, const Program *program, FILE *file, const char *path);
Machine *feed_machine(const Feed *feed);
/* Runs the next row's tick. False at the end of the trace, or after an error. */
bool feed_tick(Feed *feed);

#endif

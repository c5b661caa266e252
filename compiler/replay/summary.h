/* For each clause, in how many ticks of a replay it was broken, and the first of them. */
#ifndef CBSA_REPLAY_SUMMARY_H
#define CBSA_REPLAY_SUMMARY_H

#include "base/diagnostics.h"
#include "replay/machine.h"

#include <stdio.h>

typedef struct Summary {
    const Machine *machine;
    bool *monitored;
    uint64_t *first_ticks;
} Summary;

Summary summary_new(Arena *arena, const Machine *machine);
/* After each tick. */
void summary_add_tick(const Summary *summary);
void summary_print(const Summary *summary, FILE *stream);

/* At the end of a log: each `responds` whose request has had no answer. */
void warn_of_open_requests(Diagnostics *diagnostics, const Machine *machine);

#endif

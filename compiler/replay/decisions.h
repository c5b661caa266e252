/* Each step of each Simplex instance in a replay, with its cause, as CSV. */
#ifndef CBSA_REPLAY_DECISIONS_H
#define CBSA_REPLAY_DECISIONS_H

#include "base/text.h"
#include "replay/machine.h"

#include <stdio.h>

typedef struct Decisions Decisions;

/* Observes `machine`. A header, and then a row for each decision, is added to `rows` unless that is NULL. */
Decisions *decisions_new(Arena *arena, Machine *machine, Text *rows);
/* How often each instance had each cause. */
void print_decision_counts(const Decisions *decisions, FILE *stream);

#endif

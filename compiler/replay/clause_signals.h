/* Which variables each check reads, whether now or in the past. */
#ifndef CBSA_REPLAY_CLAUSE_SIGNALS_H
#define CBSA_REPLAY_CLAUSE_SIGNALS_H

#include "replay/rows.h"

/* For each check, the positions in `signals` of the first `most` that it reads. */
const Indices *clause_signals(Arena *arena, const Machine *machine, Signals signals, size_t most);

#endif

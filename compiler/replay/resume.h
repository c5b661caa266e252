/* Starts a machine where a flight recording or a counterexample starts. */
#ifndef CBSA_REPLAY_RESUME_H
#define CBSA_REPLAY_RESUME_H

#include "logs/table_log.h"
#include "replay/machine.h"

void want_start_columns(Arena *arena, const Program *program, Strings *wanted);
/* The table is at its first row. Does nothing for a trace that starts from the initial state. */
void resume(Arena *arena, TableLog *log, Machine *machine);

#endif

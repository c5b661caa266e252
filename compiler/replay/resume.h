/* Starts a machine where a flight recording starts. */
#ifndef CBSA_REPLAY_RESUME_H
#define CBSA_REPLAY_RESUME_H

#include "core/columns.h"
#include "replay/fields.h"

/* The table is at its first row. Does nothing for a trace that starts from the initial state. */
void resume(FieldReader *reader, Machine *machine, StartColumns columns);

#endif

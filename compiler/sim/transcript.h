/* Writes down all that comes into a machine, as a trace for `cbsa run`. */
#ifndef CBSA_SIM_TRANSCRIPT_H
#define CBSA_SIM_TRANSCRIPT_H

#include "base/text.h"
#include "replay/machine.h"

typedef struct Transcript Transcript;

Transcript *transcript_new(Arena *arena, const Machine *machine);
/* After each answer, and after each tick. */
void transcript_note(Transcript *transcript, const Call *call, bool succeeded);
void transcript_add_row(Transcript *transcript);
const char *transcript_text(const Transcript *transcript);
/* One that had several results in a tick, of which a trace holds only the last; or NULL. */
const Call *transcript_lossy_call(const Transcript *transcript);

#endif

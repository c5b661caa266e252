/* The CSV that `cbsa run` prints. */
#ifndef CBSA_REPLAY_ROWS_H
#define CBSA_REPLAY_ROWS_H

#include "logs/fields.h"
#include "replay/machine.h"

/* A leaf of a variable whose values are known. */
typedef struct Signal {
    const char *name;
    const Type *type;
    const Value *value;
} Signal;

typedef VEC(Signal) Signals;

Signals machine_signals(Arena *arena, const Machine *machine);
/* Whether the machine found this check broken in the tick that it has just run. */
bool was_just_broken(const Machine *machine, size_t check);

void write_header(Text *text, Signals signals);
void write_row(Text *text, const Machine *machine, Signals signals);

#endif

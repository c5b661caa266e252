/* A whole replay in fixed memory, to be plotted. Its ticks fall into slots, each of which keeps its extremes,
   so that no spike is lost. When the slots run out, each two become one. */
#ifndef CBSA_REPLAY_HISTORY_H
#define CBSA_REPLAY_HISTORY_H

#include "replay/rows.h"

enum { MOST_PLOTTED_CLAUSES = 20, MOST_PLOTTED_SIGNALS = 8 };

typedef struct Slot {
    double low, high, last; /* of the finite values */
    bool has_finite, has_other;
} Slot;

typedef struct Curve {
    Signal signal;
    Slot *slots; /* NULL if no check reads it */
} Curve;

typedef struct Breach {
    size_t check;
    uint64_t first_tick;
    bool *slots; /* in which it was broken */
} Breach;

typedef struct History {
    Arena *arena;
    const Machine *machine;
    VEC(Curve) curves;
    const Indices *read;  /* for each check, its curves; one more than are plotted, if it has more */
    VEC(Breach) breaches; /* of the first clauses to be broken */
    size_t slots;
    uint64_t first_tick, ticks, ticks_a_slot;
} History;

History *history_new(Arena *arena, const Machine *machine, Signals signals);
/* After each tick. */
void history_add_tick(History *history);

#endif

/* What the values that no tick reads would have broken. Each is tried as the next tick's, and that is undone.
 */
#ifndef CBSA_REPLAY_BETWEEN_TICKS_H
#define CBSA_REPLAY_BETWEEN_TICKS_H

#include "logs/column.h"
#include "replay/machine.h"

typedef struct Misses Misses;

Misses *misses_new(Arena *arena, Machine *machine);
/* Before and after the trial tick. `ran` is false if the values of `row` could not be read. */
void trial_begin(Misses *misses);
void trial_end(Misses *misses, Place row, bool ran);
/* After each real tick: what that breaks as well has not been missed. */
void misses_after_tick(Misses *misses);
void warn_of_misses(Misses *misses, Diagnostics *diagnostics, bool has_one_log);

#endif

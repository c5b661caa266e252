/* What many runs add up to. */
#ifndef CBSA_SIM_TALLY_H
#define CBSA_SIM_TALLY_H

#include "sim/sim.h"
#include "sim/world.h"

typedef struct Tally Tally;

Tally *tally_new(Arena *arena, const Program *program, SimOptions options);
/* Before a run, after each of its ticks, and after it. */
void tally_begin_run(Tally *tally, const World *world, uint64_t seed);
void tally_add_tick(Tally *tally);
void tally_end_run(Tally *tally, Diagnostics *warnings);

/* The first run that broke anything, or else the one with the nearest miss. */
uint64_t tally_worst_seed(const Tally *tally);
/* Fills in the summary and the two flags. */
void tally_report(const Tally *tally, Diagnostics *warnings, SimResult *result);

/* Sampled in floating point, so a miss counts as a breach only beyond 1e-9 of the sizes involved. */
bool is_breach(Miss miss);

#endif

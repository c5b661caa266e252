/* Runs a system against simulated plants, contracts and controllers. */
#ifndef CBSA_SIM_SIM_H
#define CBSA_SIM_SIM_H

#include "core/program.h"

typedef struct SimOptions {
    uint64_t ticks, runs;
    uint64_t seed; /* of the first run; each other has the next */
    bool is_hostile, wants_trace, wants_plot, shows_progress;
} SimOptions;

/* The trace and the plot are of the run that comes nearest to harm. */
typedef struct SimResult {
    const char *summary, *warnings, *trace, *plot;
    bool is_broken;    /* a clause, in some run */
    bool is_cut_short; /* some run */
} SimResult;

/* False after an error. */
bool close_the_loop(Diagnostics *diagnostics, const Program *program, SimOptions options, SimResult *result);

#endif

/* Plays a run on core in exact arithmetic. That takes from a solver only what comes from outside, and owes
   nothing to slicing, folding or merging. */
#ifndef CBSA_KERNEL_PLAYBACK_H
#define CBSA_KERNEL_PLAYBACK_H

#include "base/grid.h"
#include "kernel/run.h"

/* The facts that a model leaves out. One of its runs is the unit's only if it keeps these too, with whatever
   else the parts write held still. */
typedef struct Remainder {
    Indices facts;
    Indices unmet; /* by the last run that was played */
} Remainder;

typedef struct Playback {
    const Run *run;
    const Check *check;
    uint64_t tick;
    bool only_then;       /* the check may fail at earlier ticks too */
    Remainder *remainder; /* or NULL */
    bool wants_trace, wants_path;
    bool as_hardware; /* each value from C, and each result that rounds, is its nearest double */
    /* What it showed. */
    Grid table;
    const char *trace;
    const char *moment, *path; /* as in a Counterexample, or NULL */
    bool keeps_facts;          /* through `tick`, and with `check` unbroken */
    bool breaks_sooner;
    uint64_t sooner_tick;
    Map last_tick; /* the value in `tick` of each of the transition's variables */
} Playback;

/* True if the run keeps the facts of its model, and breaks `check` at `tick`. */
bool play_back(Playback *playback);

#endif

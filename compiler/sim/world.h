/* One run of a system with its loop closed. */
#ifndef CBSA_SIM_WORLD_H
#define CBSA_SIM_WORLD_H

#include "sim/contract.h"
#include "sim/controller.h"
#include "sim/gauge.h"
#include "sim/transcript.h"

/* Why a run could not go on. */
typedef struct Stop {
    Span at;
    const char *why;
} Stop;

typedef struct World {
    Machine *machine;
    Dice dice;
    Easel easel;
    Contracts contracts;
    Contract *inputs, **contract_of;
    Controller **controller_of;
    Bodies bodies;
    Gauges gauges;
    Readings readings;
    Value *before;
    Transcript *transcript; /* or NULL */
    Stop stop;
    Whim quarry;         /* the gauge that hostile players are after */
    double margin, rise; /* its latest, and the latest change in that */
} World;

/* NULL after an error. */
World *world_new(Diagnostics *diagnostics, const Program *program, Chooser *chooser, Dice dice);
/* False if it had to stop; that tick then counts for nothing. */
bool world_tick(World *world);

#endif

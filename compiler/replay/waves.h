/* A replay as a value change dump (IEEE 1364), for waveform viewers. */
#ifndef CBSA_REPLAY_WAVES_H
#define CBSA_REPLAY_WAVES_H

#include "replay/rows.h"

typedef struct Waves Waves;

/* Writes the definitions. */
Waves *waves_open(Arena *arena, FILE *stream, const Machine *machine, Signals signals);
/* After each tick. */
void waves_add_tick(Waves *waves);
/* Gives the last tick its length. */
void waves_finish(const Waves *waves);

#endif

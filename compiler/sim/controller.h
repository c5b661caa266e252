/* Stands in for an untrusted call. A random one holds any values in their ranges for a while. A hostile one
   slams to a corner, creeps up to what the guard lets through, flails, or breaks down. */
#ifndef CBSA_SIM_CONTROLLER_H
#define CBSA_SIM_CONTROLLER_H

#include "replay/machine.h"
#include "sim/dice.h"

typedef struct Controller Controller;

Controller *controller_new(Arena *arena, const Machine *machine, const Call *call);
/* As an Answer. It says the same all through one tick. */
bool play_controller(Controller *controller, Dice *dice);

#endif

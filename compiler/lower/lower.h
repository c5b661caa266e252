/* Turns a unit of a checked spec into core, for one of several purposes. */
#ifndef CBSA_LOWER_LOWER_H
#define CBSA_LOWER_LOWER_H

#include "core/program.h"

/* A component with its code, or a system with its parts' contracts. Inputs start anywhere in their ranges. */
const Program *lower_for_proof(Arena *arena, const Spec *spec, const Unit *unit);
/* The same, with what steps compute rounded as doubles are. */
const Program *lower_for_proof_on_doubles(Arena *arena, const Spec *spec, const Unit *unit);

typedef enum Monitors { MONITORS_ALL, MONITORS_TRUSTED } Monitors;

/* A system with the code of all its parts, and with rounding accounted for. */
const Program *lower_for_execution(Arena *arena, const Spec *spec, const Unit *system, Monitors monitors);

#endif

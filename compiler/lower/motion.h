/* An `ode` as terms. */
#ifndef CBSA_LOWER_MOTION_H
#define CBSA_LOWER_MOTION_H

#include "plant/equations.h"
#include "sema/spec.h"

typedef struct Motion {
    const Clause *clause;
    Leaves states, disturbances; /* in the order of the equations' */
    Leaves inputs;
    Terms input_terms;
    Equations equations;
    Terms tolerances;    /* of each state, if they were asked for and there are any; they name the inputs */
    const char *problem; /* why what is held could not be separated; or NULL */
} Motion;

Motion read_motion(Arena *arena, const Spec *spec, const Unit *unit, const Clause *clause);
Motion read_motion_with_tolerances(Arena *arena, const Spec *spec, const Unit *unit, const Clause *clause);
Leaves states_of(Arena *arena, const Ode *ode);

#endif

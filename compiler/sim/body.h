/* One `ode` of a part that a machine runs, in floating point. */
#ifndef CBSA_SIM_BODY_H
#define CBSA_SIM_BODY_H

#include "lower/motion.h"
#include "plant/sketch.h"
#include "sim/dice.h"
#include "sim/reading.h"

typedef struct Body {
    const Machine *machine;
    const Scope *scope;
    Motion motion;
    const Sketcher *sketcher;
    Reading *tolerances;
    Formulas held;
    double *start;   /* of the period: `all_variables`, each disturbance at its middle */
    double *allowed; /* for each state, its tolerance in the period */
    double *path;    /* the states, before the first of the period's steps and after each */
    double *point, *room, *inputs;
    Whim *whims; /* for each state, and then each disturbance */
} Body;

typedef VEC(Body *) Bodies;

/* Those of every part. Reports each whose equations cannot be followed. */
Bodies bodies_of(Diagnostics *diagnostics, const Machine *machine);
/* Just before its part's step. */
void begin_period(const Body *body);
/* Draws disturbances and a miss within each tolerance, and sets the outputs. False if the solution is lost.
 */
bool move_body(const Body *body, Dice *dice);

#endif

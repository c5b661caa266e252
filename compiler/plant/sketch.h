/* Solutions in floating point, for simulations and pictures. No verdict rests on one. */
#ifndef CBSA_PLANT_SKETCH_H
#define CBSA_PLANT_SKETCH_H

#include "plant/equations.h"
#include "plant/formulas.h"

enum { SKETCH_HALVINGS = 5, SKETCH_STEPS = 1 << SKETCH_HALVINGS };

typedef struct Sketcher {
    const Equations *equations;
    Formulas rates;
    double step;            /* in seconds: one of a period's SKETCH_STEPS */
    const double *integral; /* for linear equations, the matrix that makes a step's move of the rates */
} Sketcher;

const Sketcher *sketcher_new(const Equations *equations);
/* Scratch space for `sketch_step`. */
double *sketch_room(Arena *arena, const Sketcher *sketcher);
/* `point` has `all_variables`, of which the states move. False if the solution cannot be followed. */
bool sketch_step(const Sketcher *sketcher, double *point, double *room);

#endif

/* Differential equations as terms. */
#ifndef CBSA_PLANT_EQUATIONS_H
#define CBSA_PLANT_EQUATIONS_H

#include "logic/enclosure.h"
#include "logic/interval.h"
#include "logic/normal_form.h"

typedef struct Disturbance {
    const Term *variable;
    Rational low, high;
} Disturbance;

typedef struct Equations {
    TermStore *store;
    Rational period; /* in seconds */
    Terms states;
    VEC(Disturbance) disturbances;
    Terms rates;      /* of the states */
    Terms conditions; /* that must hold all along a solution, such as that a divisor is not 0 */
    /* `separate_held` puts a variable for each real that depends on the inputs alone, and keeps what it
     * means. */
    Terms held, meanings;
    const Rational *initial;
    const Enclosure *held_ranges; /* where they are expected to be; nothing rests on that unchecked */
    bool has_tolerance;           /* so a period may start elsewhere than the last one ended */
} Equations;

/* Any other variable is an input. Returns why the equations cannot be enclosed, or NULL. */
const char *separate_held(Equations *equations);

/* False only if the two sides of the choice are equal where its condition turns. */
bool may_jump(Normaliser *normaliser, const Term *choice);

/* The states, the held values and the disturbances, in that order. */
Terms all_variables(const Equations *equations);
bool has_variable(TermStore *store, const Term *term);
/* In normal form. At the corner of an `abs`, a `min` or a `max` it is that of either side. */
const Term *derivative(Normaliser *normaliser, const Term *term, const Term *variable);
/* Of each term, along a solution with steady disturbances. In normal form. */
Terms rates_of_change(const Equations *equations, Terms values);
/* For each rate, a row of its derivatives by the states, or by the disturbances. */
Terms jacobian(const Equations *equations, bool by_disturbances);

Rational middle_of(Arena *arena, Disturbance disturbance);
Rational radius_of(Arena *arena, Disturbance disturbance);

#endif

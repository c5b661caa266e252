/* A trap is a set that has the initial state and that no solution can leave, whatever the disturbances do,
   while the held values stay in their ranges. trap.c and conserved.c decide what is one. The searches only
   propose. */
#ifndef CBSA_PLANT_TRAP_H
#define CBSA_PLANT_TRAP_H

#include "plant/private.h"

/* conserved.c: terms over the states whose rate of change is 0 for all inputs and disturbances. */
Terms conserved_quantities(const Equations *equations);

/* trap.c */
typedef struct Trapper {
    const Equations *equations;
    Terms changes;   /* of each conserved quantity, from its initial value */
    Formulas *faces; /* for each end of each state: the rate outwards, and then the changes */
    Formulas conditions;
    Interval *start; /* of all the variables: the initial state, and then the ranges */
    Interval *scratch;
    size_t *work_left; /* in additions, and not in time, so that the C and the proof find the same trap */
} Trapper;

Trapper trapper_of(const Equations *equations, Terms conserved);
/* Once the work has run out, nothing more is seen to hold. */
void renew_work(const Trapper *trapper);
/* `box` is like `start`. Face 2i is the low end of state i, and the next is its high end. */
bool face_holds(const Trapper *trapper, Interval *box, size_t face);
/* A side may be unbounded. It then says nothing of its state, and is not looked at. */
bool box_is_trap(const Trapper *trapper, Interval *box);

/* Of two states. The corners go round the centre anticlockwise. */
typedef struct Polygon {
    double centre[2];
    double (*corners)[2];
    size_t count;
} Polygon;

/* Bounds on the two states, or NULL if it is not seen to be a trap. */
const Interval *polygon_trap_bounds(const Trapper *trapper, const Polygon *polygon);

/* box_trap_search.c: bounds on the states, of which any may be unbounded. */
Interval *find_box_trap(const Trapper *trapper);
/* polygon_search.c: one with no corners, if none is found. */
Polygon guess_polygon(const Trapper *trapper);

#endif

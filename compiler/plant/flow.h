/* What is true of every solution of some equations over one period, whatever the disturbances do within it.
   docs/plants.md gives the reasons. */
#ifndef CBSA_PLANT_FLOW_H
#define CBSA_PLANT_FLOW_H

#include "logic/enclosure.h"
#include "plant/sketch.h"

/* From the start of a period to its end, or to any moment in it. For every solution, the choices and the
   slacks have values with which `fact` holds. Each other term is over those, the states and the held values.
 */
typedef struct Advance {
    const Term *moment;    /* in seconds; NULL for the end */
    size_t stretches;      /* equal parts of the advance, each with a choice for each disturbance: its mean */
    Terms choices, slacks; /* a slack for each state, and one to spare */
    Terms solution;        /* a variable for each state */
    const Term *fact;
    /* Near the solution in which each disturbance stays at its choice; and where it `is_exact`, that
     * solution. */
    Terms nominal;
    const bool *is_exact;
    Terms arguments; /* for `advance_enclose` */
    const struct LinearPlant *linear;
    const struct Series *series;
    const Sketcher *sketcher;
} Advance;

/* `holds` is true of the states at every moment, for as long as the inputs have always been usual. */
typedef struct History {
    const Term *inputs_are_usual, *holds;
    const Interval *box; /* or NULL: bounds on all the states, within which the rates are defined */
} History;

typedef struct Flow {
    const char *problem; /* why there is no enclosure; and then there is nothing else */
    const Term *exists;  /* of the start: enough for a solution to exist, and for the facts to say anything */
    const Interval *widest; /* or NULL: the bounds on the states and the held values that `exists` asks for */
    Advance whole, part;
    History history;
    /* With no choice left: each state ends within its reach of its centre. */
    Terms centres, reaches;
    Terms magnitudes; /* of all that is added up in each centre, which is what its rounding goes by */
} Flow;

/* `part` is made only if some state `is_watched`, and speaks only of those. */
const Flow *flow_of(const Equations *equations, const bool *is_watched, bool for_proof);
/* With `values` in the states' places. */
const Term *history_at(const Equations *equations, const History *history, Terms values);

/* Bounds the solution that `nominal` is near. It changes nothing in the advance. False if it cannot. */
bool advance_enclose(Arena *arena, const Advance *advance, const Enclosure *arguments, Enclosure *solution);

#endif

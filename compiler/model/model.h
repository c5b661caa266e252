/* What the engines work on: some goals and some facts of a unit, with the schedule resolved, as a system that
   takes one kind of step.

   Folded, a step is a whole hyperperiod, each tick with its own phase. Phased, a step is the shortest stretch
   in which anything happens, and a counter for each period is part of the state. */
#ifndef CBSA_MODEL_MODEL_H
#define CBSA_MODEL_MODEL_H

#include "model/transition.h"

enum { MOST_FOLDED_TICKS = 5000 };
/* In ticks. An int need not be shown to fit for longer: at one tick a nanosecond, this is 146 years. */
#define LONGEST_RUN (INT64_C(1) << 62)

typedef enum Schedule { SCHEDULE_FOLDED, SCHEDULE_PHASED } Schedule;

/* Positions among the program's checks, in ascending order. */
typedef struct Slice {
    Indices facts, goals;
} Slice;

typedef struct StepInput {
    const Term *variable;
    const Input *source;
    uint64_t offset;
} StepInput;

/* Counts the steps since its period was last due, from 1 to `steps`, at which it is due again. */
typedef struct Phase {
    const Term *variable;
    int64_t steps;
} Phase;

typedef struct Model {
    const Transition *transition;
    TermStore *store;
    Slice slice;
    Schedule schedule;
    uint64_t ticks_per_step;
    VEC(uint64_t) offsets; /* the ticks within a step at which anything happens */
    States states;
    States merged; /* states that always equal another, or a constant; `next` is that term */
    VEC(StepInput) inputs;
    VEC(Phase) phases;
    const Term *elapsed; /* where a goal is that an int fits, the state that counts ticks; else NULL */
    Terms starts;        /* the variables in the states' initial values */
    const Term *start;   /* and what is known of them */
    Events events;
    Events tick_events; /* the same before the schedule was resolved */
    bool nonlinear, opaque;
    bool hides_products; /* its unrollings are linear, and allow more runs */
} Model;

/* How many ticks of the slice's hyperperiod have something due, or `most` + 1 if that is more. */
size_t active_ticks(const Transition *transition, Slice slice, size_t most);
const Model *model_new(const Transition *transition, Slice slice, Schedule schedule);
const Model *model_without_products(const Model *model);

/* Formulas over the unit's states as formulas over the model's, less those that need another variable. */
Terms model_adopt(const Model *model, Terms formulas);

uint64_t common_divisor(uint64_t a, uint64_t b);

#endif

/* One tick of a unit as formulas over its state, what comes from outside, and which periods are due. */
#ifndef CBSA_MODEL_TRANSITION_H
#define CBSA_MODEL_TRANSITION_H

#include "model/execute.h"

typedef struct State {
    const Term *variable, *initial, *next;
    const Cell *cell; /* NULL for the prover's own: `at_start`, and the phases */
    size_t leaf;
} State;

typedef struct Input {
    const Term *variable;
    Origin origin;
    const Term *nominal; /* or NULL */
} Input;

/* The events of a tick come in order, and a goal may use only the facts before it. */
typedef struct Event {
    const Term *holds;
    const Check *check; /* NULL for a fact that holds by the language's rules */
    bool is_goal;
    uint64_t offset; /* in ticks, within a model's step */
    bool is_enclosure;
} Event;

typedef VEC(State) States;
typedef VEC(Event) Events;

typedef struct Due {
    const Term *variable;
    const Term *phase; /* the counter that a phased model keeps for it */
    uint32_t period;
} Due;

/* A fact that can always be met, and matters only where `result` does: that an `extern fun` is pure, or that
   a rounding error is within its bound. */
typedef struct SideFact {
    const Term *result;
    size_t event;
} SideFact;

typedef struct Transition {
    TermStore *store;
    const Program *program;
    States states;
    const Term *at_start; /* the state that is true before the first tick only */
    const Term *elapsed;  /* the state in which a model counts ticks, if it must */
    VEC(Input) inputs;
    VEC(Input) starts; /* the inputs' initial values, which are anything within their types */
    VEC(Due) dues;
    Events events;
    VEC(SideFact) side_facts;
    Indices *events_of;   /* for each check */
    Indices *leaves_read; /* for each check, by its condition */
    Map variables_by_name, states_by_variable, inputs_by_variable, inputs_by_origin;
} Transition;

const Transition *transition_of(Arena *arena, const Program *program);

/* Each is NULL for a variable of another kind. */
const State *transition_state(const Transition *transition, const Term *variable);
const Input *transition_input(const Transition *transition, const Term *variable);
const Input *transition_input_of(const Transition *transition, Origin origin);

/* Appends the terms under `root`, and under the next values of the states among them, to the present visit.
 */
void visit_cone(const Transition *transition, const Term *root, Terms *found);
/* Extends the present visit to the side facts of the results in it, and appends their events to `chosen`. */
void visit_side_facts(const Transition *transition, Terms *cone, Indices *chosen);

#endif

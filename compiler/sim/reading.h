/* Some expressions of a part, followed in floating point beside a machine that runs it. */
#ifndef CBSA_SIM_READING_H
#define CBSA_SIM_READING_H

#include "lower/excerpt.h"
#include "model/transition.h"
#include "plant/formulas.h"
#include "replay/machine.h"

typedef struct Reading {
    const Machine *machine;
    const Scope *scope;
    Excerpt excerpt;
    const Transition *transition;
    Terms variables; /* the transition's states, inputs and dues; a position among them is a slot */
    double *values;  /* for each slot */
    Formulas next;   /* of the states */
    double *next_values, *scratch;
    bool has_memory;
} Reading;

typedef VEC(Reading *) Readings;

double value_as_double(const Type *scalar, Value value);
Value value_of_double(const Type *scalar, double number);
/* One leaf of a variable, as the machine has it now. */
Value *machine_leaf(const Machine *machine, const Scope *scope, Leaf leaf);
double leaf_as_double(const Machine *machine, const Scope *scope, Leaf leaf);

/* Before the first tick. */
Reading *reading_new(Arena *arena, const Machine *machine, const Scope *scope, Variables locals,
                     Quotes quotes);
size_t reading_slot(const Reading *reading, Leaf leaf);
const Term *reading_term(const Reading *reading, size_t quote, size_t leaf);

/* Takes the part's variables, and what is due, from the machine. */
void reading_load(const Reading *reading);
void reading_evaluate(const Reading *reading);
/* As last evaluated. */
double reading_result(const Reading *reading, size_t quote, size_t leaf);
/* At the end of the part's slot, in every tick. */
void reading_remember(const Reading *reading);

#endif

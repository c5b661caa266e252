/* Terms as a list of steps, to be evaluated many times: on intervals, rounding outwards, or roughly on
   doubles. Truth is 1 and falsehood 0. A value that may be undefined is unbounded. */
#ifndef CBSA_PLANT_FORMULAS_H
#define CBSA_PLANT_FORMULAS_H

#include "logic/interval.h"
#include "logic/term.h"

typedef struct Formulas {
    VEC(struct Instruction) steps; /* the first are the variables */
    size_t variables;
    Indices results;
    size_t cost; /* of one evaluation on intervals, in additions */
} Formulas;

Formulas formulas_of(TermStore *store, Terms variables, Terms results);

bool formulas_read(const Formulas *formulas, size_t variable);

/* `scratch` has room for each step. */
void formulas_enclose(const Formulas *formulas, const Interval *box, Interval *scratch, Interval *results);
void formulas_estimate(const Formulas *formulas, const double *point, double *scratch, double *results);
/* Tighter, from at most so many pieces of the box. */
Interval *formulas_ranges(Arena *arena, const Formulas *formulas, const Interval *box, size_t pieces);

#endif

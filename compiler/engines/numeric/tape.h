/* Evaluates a fixed set of terms in floating point, and gives derivatives. A formula's value is its margin:
   above 0 where it holds, and the further from 0 the more its reals would have to move to turn it. */
#ifndef CBSA_ENGINES_NUMERIC_TAPE_H
#define CBSA_ENGINES_NUMERIC_TAPE_H

#include "base/map.h"
#include "logic/term.h"

/* The margin of what no real can turn. */
#define TAPE_CERTAIN 1e300

typedef struct Tape {
    Terms terms; /* operands first */
    struct TapeStep *steps;
    Map slots;
} Tape;

Tape *tape_new(TermStore *store, Terms roots);
/* SIZE_MAX for a term that is not under the roots. */
size_t tape_slot(const Tape *tape, const Term *term);
/* `values` has a place for each slot, and those of the variables are set. */
void tape_run(const Tape *tape, double *values);
/* Given the derivatives of something by some slots, adds those by all that they depend on. */
void tape_run_back(const Tape *tape, const double *values, double *derivatives);
double tape_value_of(Sort sort, Rational value);

#endif

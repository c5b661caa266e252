/* Evaluates a fixed set of terms again and again, exactly, without making new terms. An opaque term is 0. */
#ifndef CBSA_LOGIC_EVALUATOR_H
#define CBSA_LOGIC_EVALUATOR_H

#include "base/map.h"
#include "logic/term.h"

typedef struct Evaluator {
    Terms terms; /* operands first */
    mpq_ptr *values;
    struct Operands *operands;
    Map slots;
} Evaluator;

Evaluator *evaluator_new(TermStore *store, Terms roots);
/* Where the value of a term under the roots is kept, and a variable's is set; NULL for any other term. */
mpq_ptr evaluator_slot(const Evaluator *evaluator, const Term *term);
void evaluator_set(const Evaluator *evaluator, const Term *variable, Rational value);
/* False if a number grew too long to be worth following. */
bool evaluator_run(const Evaluator *evaluator);
bool evaluator_holds(const Evaluator *evaluator, const Term *formula);

#endif

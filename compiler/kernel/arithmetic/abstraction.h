/* A case as a linear problem that allows more: each product, quotient and function is a variable, of which
   some true facts are known. Lemmas add to those. */
#ifndef CBSA_KERNEL_ARITHMETIC_ABSTRACTION_H
#define CBSA_KERNEL_ARITHMETIC_ABSTRACTION_H

#include "kernel/arithmetic/cases.h"
#include "solver/solver.h"

typedef struct Abstraction {
    Case whole;
    Normaliser normaliser;
    Terms conjuncts; /* the case's, without their extremes */
    Terms linear;    /* all that the solver is told */
    Solver *solver;
    Terms undescribed;
    Map abstracts, lifted;
    bool is_boolean;  /* even each comparison of reals is a variable, so all arithmetic is left to lemmas */
    bool is_detailed; /* it has few functions, so more is said of each */
} Abstraction;

/* With no `z3`, it has no solver. */
Abstraction *abstraction_new(Z3 *z3, const Case *whole);
Abstraction *boolean_abstraction_new(Z3 *z3, const Case *whole);
void abstraction_free(Abstraction *abstraction);
void abstraction_add(Abstraction *abstraction, const Term *true_formula);
/* For a term in normal form. */
const Term *abstracted(Abstraction *abstraction, const Term *term);
Satisfiability abstraction_check(Abstraction *abstraction, const Term *normal_formula, unsigned milliseconds);

/* function_facts.c. Each adds to `facts`. */
void describe_atom(TermStore *store, const Term *atom, Terms *facts);
void relate_functions(Normaliser *normaliser, Terms uses, Terms *facts);

#endif

/* An arithmetic lemma says that some comparisons of reals cannot all hold. It is stated over variables of its
   own, and checked in a store of its own, so the same text always gives the same problem. */
#ifndef CBSA_KERNEL_ARITHMETIC_LEMMA_H
#define CBSA_KERNEL_ARITHMETIC_LEMMA_H

#include "logic/normal_form.h"
#include "logic/term_text.h"
#include "solver/solver.h"

/* One comparison, with the variables that the equations define written out. */
typedef struct Given {
    Constraint constraint;
    Indices equations; /* those that were put into it */
    bool is_used;
} Given;

typedef struct Problem {
    TermStore *store;
    Normaliser normaliser;
    Map variables; /* by name */
    Terms literals;
    VEC(Given) givens;
} Problem;

/* Reads the comparisons. */
Problem *problem_read(Arena *arena, Words *words);
/* The lemma then rests on it. */
Constraint use_given(Problem *problem, size_t place);

/* Each reads the rest of a lemma, and returns whether it is right. */
bool check_squares(Problem *problem, Words *words);
bool check_boxes(Problem *problem, Words *words);
Satisfiability ask_solver(Problem *problem, Z3 *z3, unsigned milliseconds);

Terms used_literals(const Problem *problem);
/* The terms in `text`, with `values` for the variables v0, v1 and so on; none after a fault. */
Terms lemma_instances(const char *text, Sort sort, TermStore *store, Terms values);
/* Reads a whole lemma, and returns what it says of `values`; NULL unless it is right. With no `z3`, one that
 * only Z3 can check is taken as right. */
const Term *checked_lemma(Words *words, TermStore *store, Terms values, Z3 *z3, unsigned milliseconds);

#endif

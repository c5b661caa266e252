/* Finds the certificate for one query. Z3 solves its linear abstraction; the comparisons that hold in that
   solution are then shown to be impossible by a lemma, which is added; and so on until the abstraction has no
   solution. */
#ifndef CBSA_ENGINES_NUMERIC_ARGUE_H
#define CBSA_ENGINES_NUMERIC_ARGUE_H

#include "engines/numeric/searches.h"
#include "kernel/arithmetic/abstraction.h"

typedef struct Arguer {
    Z3 *z3;
    TermStore *store;
    size_t effort;           /* every allowance grows with it; at 0, only the quick searches are tried */
    Map answers;             /* by the text of a problem */
    bool is_slow;            /* Z3 was, on a linear case of the present query */
    const Term *plant_claim; /* where there is a plant: that the claim of the present query fails */
    Abstraction *stuck;      /* the last that had a solution which was not ruled out */
} Arguer;

Outcome argue_query(Arguer *arguer, Terms query, Text *text);
void arguer_free(Arguer *arguer);

/* comparisons.c: those that make the abstraction's solution one, over variables v0, v1 and so on. */
typedef struct Comparisons {
    Terms literals;
    size_t certain;    /* so many of them, the first, hold in every solution */
    Terms values;      /* that the variables stand for */
    double *point;     /* and what the solution gives them; NULL if all is linear */
    const Term *split; /* or NULL: a condition that is better made a case of its own */
    bool is_shallow;
} Comparisons;

/* If shallow, a sine, cosine or tanh of other functions is only a number in [-1, 1]. */
Comparisons comparisons_of(Abstraction *abstraction, bool is_shallow);

/* lemma_search.c: lemmas that rule the comparisons out. */
typedef struct Lemmas {
    Text text;
    Terms statements;
} Lemmas;

Outcome find_lemmas(Arguer *arguer, const Comparisons *comparisons, Lemmas *lemmas);

/* implied_bounds.c: guesses, each a literal of the problem's store. */
/* What the linear givens imply of each variable. */
Terms linear_bounds(Problem *problem);
/* Where there are rounding errors, the ranges of the products and functions. Z3 bounds the errors by those.
 */
Terms atom_bounds(Problem *problem);
/* What a given that is an ellipsoid implies of each variable that has no bounds. */
Terms ellipsoid_bounds(Problem *problem);
/* The same of one `sum <= 0`, for each of its `variables`; NULL if it is no ellipsoid. */
Interval *ellipsoid_box(Arena *arena, Linear sum, Terms *variables);
/* Two quadratic inequalities between `x` and the function of it, for `x` in the range. */
Terms function_envelope(TermStore *store, Op op, const Term *x, Interval range);

#endif

/* Rewrites terms so that those which are equal as polynomials become one term, inside functions too. A
   comparison of reals becomes `sum <= c`, `sum < c` or `sum == c`, or the negation of one, and the sum's
   first factor is positive. */
#ifndef CBSA_LOGIC_NORMAL_FORM_H
#define CBSA_LOGIC_NORMAL_FORM_H

#include "base/map.h"
#include "logic/polynomial.h"

/* Set `store`, and zero the rest. */
typedef struct Normaliser {
    TermStore *store;
    Map images, terms, polynomials;
} Normaliser;

/* Before any other use. No term may lead back to itself through the images. */
void normaliser_replace(Normaliser *normaliser, const Term *from, const Term *to);

const Term *normal(Normaliser *normaliser, const Term *term);
/* The same, but the formula itself, or what it negates, is not replaced. */
const Term *normal_inside(Normaliser *normaliser, const Term *formula);
Linear polynomial_of(Normaliser *normaliser, const Term *real);

bool compares_reals(const Term *formula);
/* Of such a comparison, or of the negation of one that is no equation. */
Constraint literal_constraint(Normaliser *normaliser, const Term *literal);
const Term *constraint_literal(TermStore *store, Constraint constraint);

/* extremes.c: `abs(x) <= 1` becomes `x <= 1 and -x <= 1`, and so for min and max. The formula must be normal.
 */
const Term *without_extremes(Normaliser *normaliser, Map *memo, const Term *formula);
/* 1 if the choice is the larger of its two sides, -1 if it is the smaller, and else 0. */
int extreme_kind(Normaliser *normaliser, const Term *choice);

#endif

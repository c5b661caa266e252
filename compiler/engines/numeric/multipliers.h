/* What the searches for sums of squares share: products of givens, each with a form of unknown factors. */
#ifndef CBSA_ENGINES_NUMERIC_MULTIPLIERS_H
#define CBSA_ENGINES_NUMERIC_MULTIPLIERS_H

#include "engines/numeric/searches.h"

typedef struct Multiplier {
    Indices givens;
    Linear product;
    bool is_negated; /* an equation may be used either way round */
    bool is_strict;
    Terms basis;      /* monomials */
    Rational *matrix; /* by rows, once it is found; NULL if the product is not used */
} Multiplier;

typedef VEC(Multiplier) Multipliers;

typedef struct Polynomials {
    Problem *problem;
    TermStore *store;
    Arena *arena;
    Terms atoms;
    Map scales;                /* about how large each atom gets */
    Indices linear, nonlinear; /* givens */
    Multipliers multipliers;
} Polynomials;

Polynomials polynomials_of(Problem *problem);
double scale_of(const Polynomials *polynomials, const Term *monomial);
/* Its largest summand, with each atom at its scale. */
double magnitude_of(const Polynomials *polynomials, Linear polynomial);
/* With the constant as that of the monomial NULL. */
typedef VEC(Summand) Summands;
Summands summands_of(Arena *arena, Linear polynomial);
/* Those up to that degree, in the atoms; 1 comes first. */
Terms monomials_to(const Polynomials *polynomials, size_t degree);

/* SIZE_MAX stands for no given. An empty basis is 1. */
void add_multiplier(Polynomials *polynomials, size_t first, size_t second, Terms basis);
Linear multiplied_out(const Polynomials *polynomials, const Multiplier *multiplier);
/* Changes the factors of one entry a little, so that the total has no monomial but those in `allowed`. */
bool cancel_exactly(Polynomials *polynomials, const Map *allowed);
/* Adds the certificate only if the kernel takes it. */
bool write_multipliers(const Polynomials *polynomials, Text *text);

#endif

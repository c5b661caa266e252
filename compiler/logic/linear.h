/* Linear sums over terms, and constraints that compare one with 0. */
#ifndef CBSA_LOGIC_LINEAR_H
#define CBSA_LOGIC_LINEAR_H

#include "logic/term.h"

/* A leaf is a variable, or any other term that is no sum and no constant multiple. */
typedef struct Summand {
    const Term *leaf;
    Rational factor;
} Summand;

typedef struct Linear {
    VEC(Summand) summands; /* by the ids of their leaves; no factor is 0 */
    Rational constant;
} Linear;

typedef enum Relation { AT_MOST_ZERO, BELOW_ZERO, IS_ZERO, IS_MULTIPLE } Relation;

typedef struct Constraint {
    Linear sum;
    Relation relation;
    Rational modulus; /* of which the sum is a multiple */
} Constraint;

typedef VEC(Constraint) Constraints;

Linear linear_constant(Rational value);
Linear linear_of(Arena *arena, const Term *term);
/* `a + factor * b` */
Linear linear_add(Arena *arena, Linear a, Rational factor, Linear b);
Linear linear_scale(Arena *arena, Rational factor, Linear a);
/* NULL if the sum has no such leaf. */
Rational linear_factor(Linear sum, const Term *leaf);
bool linear_is_over_integers(Linear sum);
/* The positive number that makes the factors whole and coprime. */
Rational linear_whole_scale(Arena *arena, Linear sum);
const Term *linear_term(TermStore *store, Linear sum, Sort sort);

/* Whether a literal is an inequality, its negation, or an equation of numbers. */
bool is_constraint(const Term *literal);
Constraint constraint_of(Arena *arena, const Term *literal);
/* The same in lowest terms; over the integers, with whole numbers only and never strict. */
Constraint constraint_reduce(Arena *arena, Constraint constraint);
/* Constraints that differ only in scale give one term. */
const Term *constraint_term(TermStore *store, Constraint constraint);

#endif

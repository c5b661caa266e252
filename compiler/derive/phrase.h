/* Regions as expressions of the language. */
#ifndef CBSA_DERIVE_PHRASE_H
#define CBSA_DERIVE_PHRASE_H

#include "logic/linear.h"
#include "regions/region.h"
#include "sema/type.h"

typedef struct Vocabulary {
    const Logic *logic;
    Map names; /* of variables */
    Map calls; /* by its text, the variable that stands for a call */
} Vocabulary;

void name_variable(Vocabulary *vocabulary, const Term *variable, const char *name);
bool can_name(const Vocabulary *vocabulary, const Term *term);

/* Each takes only what `can_name` accepts. */
const char *phrase_term(const Vocabulary *vocabulary, const Term *term);
/* In parentheses, if a product would need them. */
const char *phrase_factor(const Vocabulary *vocabulary, const Term *term);
const char *phrase_literal(const Vocabulary *vocabulary, const Term *literal);
const char *phrase_region(const Vocabulary *vocabulary, Region region);
const char *phrase_complement(const Vocabulary *vocabulary, Region region);
/* A constraint's sum, in the scale in which it is phrased. */
Linear phrased_sum(Arena *arena, Constraint constraint);
const char *phrase_number(Arena *arena, Rational value);

#endif

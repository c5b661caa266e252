/* The errors in a plant's facts grow with a *size*: a variable that is at most the largest of several moves.
   Each move is a case of every lemma, unless the size is first shown to be below some number. */
#ifndef CBSA_ENGINES_NUMERIC_SIZES_H
#define CBSA_ENGINES_NUMERIC_SIZES_H

#include "kernel/arithmetic/cases.h"

typedef struct Size {
    const Term *largest;  /* of the moves */
    const Term *is_small; /* a guess */
    Terms others;         /* the variables that are not in it, and have no bounds */
} Size;

typedef VEC(Size) Sizes;

/* Those for whose moves the case has bounds. One that nothing else names goes to `idle`. */
Sizes sizes_in(const Case *whole, Terms *idle);
/* A moment between ticks, which only the finest facts name; and each state at one that `claim` does not name.
 */
Terms needless_in(const Case *whole, const Term *claim);

#endif

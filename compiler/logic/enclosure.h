/* Rigorous bounds on terms that have no variable but did not fold, because a root, a sine or a cosine is
   irrational. Truth is [1, 1], falsehood [0, 0], and doubt [0, 1]. */
#ifndef CBSA_LOGIC_ENCLOSURE_H
#define CBSA_LOGIC_ENCLOSURE_H

#include "base/map.h"
#include "logic/term.h"

/* Both are NULL where nothing is known. */
typedef struct Enclosure {
    Rational low, high;
} Enclosure;

/* `memo` serves any number of calls on one store. */
Enclosure enclose(Arena *arena, Map *memo, const Term *term);
bool surely_is(Arena *arena, Map *memo, const Term *term, bool truth);
/* Of OP_SIN or OP_COS, with a width of a few units in the last of `bits` binary places. */
Enclosure enclose_wave(Arena *arena, Op op, Enclosure argument, long bits);

#endif

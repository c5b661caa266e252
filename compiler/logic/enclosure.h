/* Rigorous bounds on terms that have no variable but did not fold, because a function's value is irrational.
 * Truth is [1, 1], falsehood [0, 0], and doubt [0, 1]. */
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
/* Each must come before the memo is used on what it bears on. The precision is 256 bits unless it is set. */
void enclose_with_precision(Arena *arena, Map *memo, long bits);
void enclose_as(Arena *arena, Map *memo, const Term *variable, Enclosure bounds);

/* Of a root or a transcendental function, rounded outwards to `bits` binary digits. */
Enclosure enclose_function(Arena *arena, Op op, Enclosure argument, long bits);
Enclosure enclosure_sum(Arena *arena, Enclosure a, Enclosure b);
Enclosure enclosure_product(Arena *arena, Enclosure a, Enclosure b);
Enclosure enclosure_shortened(Arena *arena, Enclosure exact, long bits);

#endif

/* exp(At) and its integral from 0, for a span of time, its half, its quarter and so on. The shortest comes
   from the series, and each other from doubling, so any stiffness costs only its logarithm. */
#ifndef CBSA_PLANT_EXPONENTIAL_H
#define CBSA_PLANT_EXPONENTIAL_H

#include "plant/balls.h"

typedef struct Level {
    Rational seconds;
    Balls growth, integral;
    const double *most; /* of each entry of the growth, in size, at any time within the span */
} Level;

typedef struct Exponential {
    Balls a;
    Level *levels; /* the whole span first */
    size_t count;
} Exponential;

/* NULL if its numbers overflow. */
const Exponential *exponential_of(Arena *arena, Balls a, Rational seconds);

/* One of the pieces that the span is cut into. Each pair of matrices is for its start and its end. */
typedef struct Piece {
    Rational start;
    const Level *level;
    Balls growth[2], integral[2];
} Piece;

typedef VEC(Piece) Pieces;

/* How far the piece is from fine enough: it is halved if that is above the tolerance. */
typedef double Coarseness(const void *context, Arena *arena, const Piece *piece);

/* At least 2^`halvings` pieces. The tolerance grows from 1 until there are at most `most`. */
Pieces cut_span(Arena *arena, const Exponential *exponential, size_t halvings, size_t most,
                Coarseness *coarseness, const void *context);

/* How far exp(As) X can be from its chord, for s within the piece's length, given its second derivative at 0.
 */
double *bends_of(Arena *arena, const Piece *piece, Balls second_derivative);

#endif

/* Matrices of balls: a middle of 384 bits, and a radius that covers every rounding. An entry that is 0 for
   want of any path to it stays exactly 0. */
#ifndef CBSA_PLANT_BALLS_H
#define CBSA_PLANT_BALLS_H

#include "logic/enclosure.h"

typedef struct Balls {
    size_t rows, columns;
    struct Ball *entries; /* by rows */
} Balls;

Balls balls_zero(Arena *arena, size_t rows, size_t columns);
Balls balls_identity(Arena *arena, size_t size);
Balls balls_of(Arena *arena, size_t rows, size_t columns, const Enclosure *entries);

Balls balls_sum(Arena *arena, Balls a, Balls b);
Balls balls_product(Arena *arena, Balls a, Balls b);
Balls balls_scaled(Arena *arena, Balls a, Rational factor);
void balls_widen(Balls a, size_t entry, double radius);

/* Each takes an entry's position by rows. The size is at least its absolute value, and may be infinite. */
double ball_size(Balls a, size_t entry);
Enclosure ball_enclosure(Arena *arena, Balls a, size_t entry);
bool balls_are_finite(Balls a);

/* At least the exact value of `rounded`, a sum of up to 10,000 products of a few doubles that are not
   negative. A product that underflows must have been made up for. */
double rounded_up(double rounded);
/* At least the product of two doubles that are not negative; and 0 only if one is. */
double product_up(double a, double b);

#endif

/* Exact numbers: GMP rationals owned by an arena. */
#ifndef CBSA_BASE_RATIONAL_H
#define CBSA_BASE_RATIONAL_H

#include "base/arena.h"

#include <gmp.h>
#include <stdbool.h>
#include <stdint.h>

typedef mpq_srcptr Rational;

enum { MAX_LITERAL_DIGITS = 400, MAX_LITERAL_EXPONENT = 400 };

mpq_ptr rational_new(Arena *arena);
Rational rational_of(Arena *arena, int64_t value);
/* Reads digits[.digits][e[+-]digits]; NULL past the limits above. */
Rational rational_parse_decimal(Arena *arena, const char *text);
/* Below pi, by less than 1e-60. */
Rational rational_near_pi(Arena *arena);

/* The finite `value` to so many significant decimal digits. */
Rational rational_near(Arena *arena, double value, int digits);

bool rational_is_whole(Rational value);
bool rational_to_int64(Rational value, int64_t *result);
/* Rounds to nearest, ties to even, as a C compiler does with a literal. */
double rational_to_double(Rational value);
/* Exactly; it must be finite. */
Rational rational_of_double(Arena *arena, double value);
/* The same as a rational; NULL beyond the largest double. */
Rational rational_nearest_double(Arena *arena, Rational value);
bool rational_is_double(Rational value);
size_t rational_bits(Rational value);

void rational_floor(mpq_ptr result, Rational value);
/* Euclidean division of whole numbers: the remainder is never negative. The divisor is not 0. */
void rational_div(mpq_ptr result, Rational dividend, Rational divisor);
void rational_mod(mpq_ptr result, Rational dividend, Rational divisor);
/* False where the root is irrational. The value is not negative. */
bool rational_sqrt(mpq_ptr result, Rational value);

/* A decimal where a short exact one exists, else a fraction, else "~" and a rounded decimal. */
const char *rational_text(Arena *arena, Rational value);

#endif

/* Small square matrices of doubles, by rows. */
#ifndef CBSA_ENGINES_NUMERIC_MATRIX_H
#define CBSA_ENGINES_NUMERIC_MATRIX_H

#include "base/arena.h"

/* NULL unless the symmetric matrix is positive definite. */
double *definite_inverse(Arena *arena, const double *matrix, size_t size);
double *matrix_product(Arena *arena, const double *a, const double *b, size_t size);
/* About the largest size of an eigenvalue. */
double spectral_radius(Arena *arena, const double *matrix, size_t size);

#endif

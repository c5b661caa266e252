#include "engines/numeric/matrix.h"

#include <math.h>

double *definite_inverse(Arena *arena, const double *matrix, size_t size)
{
    double *m = arena_copy(arena, matrix, size * size * sizeof(double));
    for (size_t k = 0; k < size; k++) {
        const double pivot = m[k * size + k];
        if (!(pivot > 1e-13 * matrix[k * size + k]) || !(pivot > 0))
            return NULL;
        m[k * size + k] = 1;
        for (size_t j = 0; j < size; j++)
            m[k * size + j] /= pivot;
        for (size_t i = 0; i < size; i++) {
            const double factor = i == k ? 0 : m[i * size + k];
            m[i * size + k] = i == k ? m[i * size + k] : 0;
            for (size_t j = 0; j < size; j++)
                m[i * size + j] -= factor * m[k * size + j];
        }
    }
    return m;
}

double *matrix_product(Arena *arena, const double *a, const double *b, size_t size)
{
    double *product = NEW_ARRAY(arena, double, size *size);
    for (size_t i = 0; i < size; i++)
        for (size_t k = 0; k < size; k++)
            for (size_t j = 0; j < size; j++)
                product[i * size + j] += a[i * size + k] * b[k * size + j];
    return product;
}

/* It is the limit of the n-th root of the size of the n-th power. */
double spectral_radius(Arena *arena, const double *matrix, size_t size)
{
    enum { SQUARINGS = 24 };
    double *power = arena_copy(arena, matrix, size * size * sizeof(double));
    double logarithm = 0;
    for (int round = 0; round < SQUARINGS; round++) {
        double largest = 0;
        for (size_t i = 0; i < size * size; i++)
            largest = fmax(largest, fabs(power[i]));
        if (largest == 0)
            return 0;
        for (size_t i = 0; i < size * size; i++)
            power[i] /= largest;
        logarithm += ldexp(log(largest), -round);
        power = matrix_product(arena, power, power, size);
    }
    return exp(logarithm);
}

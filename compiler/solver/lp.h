/* Linear programs in floating point, by GLPK. Their answers are only guesses. */
#ifndef CBSA_SOLVER_LP_H
#define CBSA_SOLVER_LP_H

#include "base/arena.h"

typedef struct Lp Lp;

/* It lives as long as the arena. At first every row is empty, and every column is 0. */
Lp *lp_new(Arena *arena, size_t rows, size_t columns);
/* A limit may be infinite. */
void lp_set_row(Lp *lp, size_t row, const double *factors, double low, double high);
void lp_set_column(Lp *lp, size_t column, double low, double high, double cost);
/* False if there is no least cost. It starts from the last solution. */
bool lp_minimise(Lp *lp);
/* After that: goes on with no tolerances, which is slower. */
bool lp_polish(Lp *lp);
double lp_value(const Lp *lp, size_t column);
double lp_dual(const Lp *lp, size_t row);

#endif

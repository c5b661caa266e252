/* Nonlinear formulas as linear ones that allow more. It suits claims with room to spare, such as that a
   product does not overflow, on which Z3's exact methods spend their time in very long numbers. */
#ifndef CBSA_SOLVER_LINEARISE_H
#define CBSA_SOLVER_LINEARISE_H

#include "solver/solver.h"

/* True only if `formulas` cannot all hold. */
bool is_linearly_impossible(Z3 *z3, TermStore *store, Terms formulas, unsigned milliseconds);

#endif

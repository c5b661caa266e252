/* Nonlinear formulas as linear ones that allow more. It suits claims with room to spare, such as that a
   product does not overflow, on which Z3's exact methods spend their time in very long numbers. */
#ifndef CBSA_PROVE_LINEARISE_H
#define CBSA_PROVE_LINEARISE_H

#include "prove/solver.h"

/* True only if `formulas` cannot all hold. */
bool is_linearly_impossible(Z3 *z3, TermStore *store, Terms formulas, unsigned milliseconds);

#endif

/* Between terms and Z3's. */
#ifndef CBSA_SOLVER_Z3_TERMS_H
#define CBSA_SOLVER_Z3_TERMS_H

#include "base/map.h"
#include "solver/solver.h"

#include <z3.h>

struct Z3 {
    Z3_context context;
    Z3_sort sorts[3];
};

Z3_ast to_z3(const Z3 *z3, TermStore *store, const Term *term);
/* Bound variable i becomes `bound.at[i]`. NULL for what terms cannot say. */
const Term *from_z3(const Z3 *z3, TermStore *store, Z3_ast ast, Terms bound, Map *memo);

#endif

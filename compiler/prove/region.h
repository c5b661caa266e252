/* Sets of values as unions of cubes: quantifier elimination and simplification, in linear arithmetic. Used only
   in worker processes, which end if Z3 cannot decide a question. */
#ifndef CBSA_PROVE_REGION_H
#define CBSA_PROVE_REGION_H

#include "prove/cube.h"

typedef VEC(Cube) Region;

/* A solver in whose solution `formula` holds, for the caller to free; NULL if there is none. */
Solver *find_solution(const Logic *logic, const Term *formula);
bool is_possible(const Logic *logic, const Term *formula);

const Term *region_term(TermStore *store, Region region);
/* A region over `kept` that holds wherever `context` and `formula` do. If `context` names only kept variables,
   then within it the region is exactly where some values of the others satisfy `formula`. */
Region region_project(const Logic *logic, const Term *context, const Term *formula, Terms kept);
/* The same set within `context`, with no literal and no cube to spare. */
Region region_simplify(const Logic *logic, const Term *context, Region region);

#endif

/* Sets of values as unions of cubes: quantifier elimination and simplification, in linear arithmetic. Used
   only in worker processes, which end if Z3 cannot decide a question. */
#ifndef CBSA_REGIONS_REGION_H
#define CBSA_REGIONS_REGION_H

#include "regions/cube.h"

typedef VEC(Cube) Region;

/* A solver in whose solution `formula` holds, for the caller to free; NULL if there is none. */
Solver *find_solution(const Logic *logic, const Term *formula);
bool is_possible(const Logic *logic, const Term *formula);

const Term *region_term(TermStore *store, Region region);
/* A region over `kept` that holds wherever `context` and `formula` do. If the two share only kept variables,
   then within `context` the region is exactly where some values of the others satisfy `formula`. */
Region region_project(const Logic *logic, const Term *context, const Term *formula, Terms kept);
/* With `most` cubes, the result may be only a part of that region. */
Region region_project_some(const Logic *logic, const Term *context, const Term *formula, Terms kept,
                           size_t most);
/* The same set within `context`, with no literal and no cube to spare. */
Region region_simplify(const Logic *logic, const Term *context, Region region);
/* Elimination over the integers leaves quotients and remainders, which neither people nor solvers like. This
   simplifies, and puts bounds on single variables in their place where that is about as short. */
Region region_tidy(const Logic *logic, const Term *context, Region region);

#endif

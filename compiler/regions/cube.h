/* Conjunctions of literals, guided by a solver's last solution: the two halves of model-based projection. */
#ifndef CBSA_REGIONS_CUBE_H
#define CBSA_REGIONS_CUBE_H

#include "base/map.h"
#include "solver/solver.h"

/* Each literal is a Boolean variable, its negation, or a linear constraint. */
typedef Terms Cube;

/* Linear arithmetic over one store. */
typedef struct Logic {
    Z3 *z3;
    TermStore *store;
    Map enums; /* the Type of each variable that is an enum; literals only ever compare one with a member */
} Logic;

bool terms_contain(Terms terms, const Term *term);
Terms variables_of(TermStore *store, const Term *term);

/* A cube that holds in the solution and implies `formula`, which must hold in it too. */
Cube implicant(const Logic *logic, Solver *solved, const Term *formula);
/* A cube over `kept` that holds in the solution, and implies that some values of the other variables satisfy
   `cube`. For one `cube` there are finitely many results. */
Cube project_cube(const Logic *logic, Solver *solved, Cube cube, Terms kept);

#endif

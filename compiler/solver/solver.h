/* Satisfiability, by Z3. Used only in worker processes: Z3 can crash or overstay a timeout. */
#ifndef CBSA_SOLVER_SOLVER_H
#define CBSA_SOLVER_SOLVER_H

#include "logic/term.h"

typedef enum Satisfiability { UNSATISFIABLE, SATISFIABLE, UNDECIDED } Satisfiability;

enum { NO_TIME_LIMIT = 0 };

typedef struct Z3 Z3;
typedef struct Solver Solver;

/* One for a process. A store's terms may go to solvers of one Z3 only. */
Z3 *z3_start(Arena *arena);

/* No term given to a solver may be opaque. */
Solver *solver_new(Z3 *z3, TermStore *store);
void solver_free(Solver *solver);
void solver_assert(Solver *solver, const Term *formula);
/* Whether the assertions, `formula` and the Boolean variables in `switches` can all hold. */
Satisfiability solver_check(Solver *solver, const Term *formula, Terms switches, unsigned milliseconds);

bool solver_has_solution(const Solver *solver);
/* In the solution that the last satisfiable check found, whatever was checked since. An irrational value is
 * approximated. In a nonlinear problem, only what the checked formula depends on has a meaningful value. */
bool solver_holds(Solver *solver, const Term *formula);
const Term *solver_value(Solver *solver, const Term *term);

#endif

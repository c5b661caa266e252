/* Looks for the earliest run that breaks each of some goals. A goal leaves the search once it is broken, or
   once nothing can be said of some step. */
#ifndef CBSA_ENGINES_METHODS_BOUNDED_SEARCH_H
#define CBSA_ENGINES_METHODS_BOUNDED_SEARCH_H

#include "engines/engine.h"

typedef struct Search {
    Session *session;
    Unrolling *base;
    Indices goals;
    size_t cleared; /* the goals hold for this many steps */
    bool refutes;   /* runs go to the kernel */
    unsigned milliseconds;
    Indices *unmet; /* where the model leaves facts out: gets those that a run did not keep */
} Search;

void search_to(Search *search, size_t steps);
/* Whether a goal is left, and room to unroll further. */
bool has_work(const Search *search);

/* readable_run.c: leaves the solver at a run that breaks `occasion`, with few fallbacks forced and round
 * numbers. */
bool solve_simply(const Search *search, const Occasion *occasion);

/* solved_run.c: the first `steps` steps of the solution that `solver` has found for an unrolling from the
 * start. */
Run *run_of(Solver *solver, const Unrolling *unrolling, size_t steps);
/* The same for an unrolling that takes up the run at `first_tick`. */
void run_extend(Run *run, Solver *solver, const Unrolling *unrolling, size_t steps, uint64_t first_tick);

#endif

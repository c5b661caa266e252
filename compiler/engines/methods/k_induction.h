#ifndef CBSA_ENGINES_METHODS_K_INDUCTION_H
#define CBSA_ENGINES_METHODS_K_INDUCTION_H

#include "engines/methods/bounded_search.h"
#include "kernel/arithmetic/abstraction.h"

typedef struct Induction {
    Search search;
    Unrolling *step;
    Proof proof; /* all that is known so far */
    unsigned milliseconds;
    bool wants_lemmas; /* even once no goal is left */
    bool shares;       /* its lemmas, with other jobs */
} Induction;

Induction *induction_new(Session *session, const Model *model, bool refutes, unsigned milliseconds);
void induction_free(Induction *induction);
/* Adds to the proof the largest set of open goals and `candidates` that is inductive at `depth`. */
void induct(Induction *induction, size_t depth, Terms candidates);

/* lemma_rounds.c: the cheap families of guesses, or all of them, as long as any goal is open. */
void induct_with_guesses(Induction *induction, bool all);
/* describe_state.c: the state before step `frame` as far as it bears on `goal`, in the solution of the
 * abstraction, or if that is NULL of the unrolling. */
Grid describe_state(const Unrolling *unrolling, size_t frame, const Check *goal, Abstraction *abstraction);

#endif

/* The engines, each in the file of its name, and what of them an audit uses too. */
#ifndef CBSA_ENGINES_ENGINES_H
#define CBSA_ENGINES_ENGINES_H

#include "engines/engine.h"

void run_cached(Session *session);
void run_local(Session *session);
void run_induction(Session *session);
void run_induction_on_other_schedule(Session *session);
void run_spacer(Session *session);
void run_deep_search(Session *session);
void run_retry(Session *session);
void run_numeric(Session *session);
void run_numeric_on_linear(Session *session);
void run_simulation(Session *session);

/* local.c */
void prove_locally(Session *session, size_t goal);
/* spacer.c: an invariant that, with what `known` has, implies `goal`. False if none is found. */
bool find_invariant(Z3 *z3, const Proof *known, size_t goal, Terms *lemmas);
/* numeric.c: tries the model's goals, with an effort of 1, 4 and so on. */
void prove_numerically(Session *session, const Model *model, size_t most_effort);
/* The same, only in the way of an earlier proof that has a certificate. */
void prove_numerically_again(Session *session, const Model *model, const Proof *before);
/* simulation.c: whether it finds a run of so many ticks that keeps the model's facts. */
bool simulates_for(Session *session, const Model *model, size_t ticks);
/* retry.c: tries the open goals from the facts of `slice`, with the lemmas of an earlier proof. */
void prove_again(Session *session, const Proof *before, Slice slice, unsigned milliseconds);

#endif

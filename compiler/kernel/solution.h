/* In a run that is played back, an `ode` follows a true solution, and not just its enclosure. */
#ifndef CBSA_KERNEL_SOLUTION_H
#define CBSA_KERNEL_SOLUTION_H

#include "kernel/inexact.h"
#include "model/execute.h"

/* For each state, a term that stands for its very value; NULL if that cannot be bounded. */
const Term *const *true_solution(Inexact *inexact, const Executor *executor, const Call *call);

#endif

/* Turns evidence into theorems. The kernel makes its own formulas from the program, and takes from an engine
   only plain data: a proof as text, or the values that come into a run. */
#ifndef CBSA_KERNEL_KERNEL_H
#define CBSA_KERNEL_KERNEL_H

#include "kernel/run.h"
#include "kernel/theorem.h"
#include "solver/solver.h"

typedef struct Kernel Kernel;

Kernel *kernel_new(Arena *arena, Z3 *z3, const Program *program);

/* Whether `goal` may be proved from `fact`, given its `by`. */
bool may_use(const Check *goal, const Check *fact);

/* NULL unless the proof is right. The theorem has those of its goals that may use all of its facts. */
const Theorem *confirm_proof(Kernel *kernel, const char *proof, unsigned milliseconds);

typedef struct Refutation {
    const Run *run;
    size_t goal;
    uint64_t tick;
    bool wants_trace;
    Indices
        unmet; /* set by the kernel: facts that the run's model left out, and that the run does not keep */
} Refutation;

/* NULL unless the run keeps every fact that the goal may use, and first breaks the goal at that tick. */
const Theorem *confirm_refutation(Kernel *kernel, Refutation *refutation);

#endif

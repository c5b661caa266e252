/* What the kernel has confirmed about the goals of one program: that they hold wherever some facts do, or
   that a run breaks one. Nothing outside the kernel can make a Theorem, or change one. */
#ifndef CBSA_KERNEL_THEOREM_H
#define CBSA_KERNEL_THEOREM_H

#include "base/grid.h"
#include "core/program.h"

typedef struct Theorem Theorem;

/* The last line of a trace that could not hold its whole run. */
#define SEVERAL_RESULTS_NOTE "# A call has several results in one tick. Only the last is here.\n"

typedef struct Counterexample {
    uint64_t tick;
    Grid table;
    const char *trace;    /* the run as CSV, if that was asked for */
    bool not_on_hardware; /* with true rounding, the same inputs keep the goal */
    const char *moment;   /* if it is broken between ticks, the seconds since its tick; else empty */
    /* A line for each state and disturbance of a plant: its name, and then pairs of a time and a value. */
    const char *path;
} Counterexample;

/* Each is false for a NULL theorem. */
bool theorem_proves(const Theorem *theorem, const Check *goal);
bool theorem_refutes(const Theorem *theorem, const Check *goal);

/* Positions among the program's checks. */
Indices theorem_goals(Arena *arena, const Theorem *theorem);
Indices theorem_facts(Arena *arena, const Theorem *theorem);
/* As the cache stores it; NULL for a refutation. */
const char *theorem_proof(const Theorem *theorem);
/* NULL for a proof. */
const Counterexample *theorem_counterexample(const Theorem *theorem);

/* For the way from a worker to its parent. The message has a checksum over its content and its program, so
   one that is changed, made up or taken for another program's opens as NULL. */
Strings theorem_seal(Arena *arena, const Theorem *theorem);
const Theorem *theorem_open(Arena *arena, const Program *program, Strings message);

#endif

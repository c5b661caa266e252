#ifndef CBSA_TESTS_UNIT_EVIDENCE_H
#define CBSA_TESTS_UNIT_EVIDENCE_H

#include "kernel/kernel.h"

/* `C.low` is first broken at tick 4, and `C.never_negative` needs `C.small` and a lemma. */
#define COUNTER                                                                           \
    "component C every 1 { input x: int; output n: int; assume small: 0 <= x and x <= 1;" \
    "guarantee never_negative: n != -1; guarantee low: n < 5; step { n := n + x; } }"
#define N_IS_NATURAL "int 0\nvar n\nle 0 1\nlemmas 2\n"
#define NO_LEMMA "lemmas\n"

/* Checks are given by their ids. */
typedef struct Claimed {
    const char *facts, *goals, *lemmas;
    size_t depth;
    const char *scope; /* NULL for the goals */
} Claimed;

static inline const char *proof_text(Arena *arena, const Program *program, Claimed claimed)
{
    return arena_format(
        arena, "cbsa-proof 1\nschedule 0\ndepth %zu\nfacts %s\nscope %s\ngoals %s\n%s", claimed.depth,
        indices_to_text(arena, checks_named(arena, program, claimed.facts)),
        indices_to_text(arena, checks_named(arena, program, claimed.scope ? claimed.scope : claimed.goals)),
        indices_to_text(arena, checks_named(arena, program, claimed.goals)), claimed.lemmas);
}

static inline const Theorem *confirmed(Arena *arena, const Program *program, Claimed claimed)
{
    return confirm_proof(kernel_new(arena, the_z3(), program), proof_text(arena, program, claimed),
                         NO_TIME_LIMIT);
}

#endif

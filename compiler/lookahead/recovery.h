/* What a look-ahead is about, as terms: a plant, its baseline, and what they must keep. */
#ifndef CBSA_LOOKAHEAD_RECOVERY_H
#define CBSA_LOOKAHEAD_RECOVERY_H

#include "plant/equations.h"

#include <cbsa/lookahead.h>

typedef struct Recovery {
    TermStore *store;
    const char *problem; /* why it cannot be followed; and then nothing else counts */
    Terms states, commands;
    VEC(Disturbance) disturbances;
    /* Of the states, the commands that act and the disturbances. There may be no tolerances. */
    Terms rates, tolerances, keeps;
    Terms laws, law_tolerances; /* for each command; in these, a state stands for its reading */
    const Rational *noise;
    const Term *assumed; /* whenever a period of the plant starts */
    Rational seconds;    /* of such a period */
    size_t periods, delay, pending;
    bool plant_first;
    const double *start; /* as the runtime takes its arguments */
} Recovery;

/* The states, the commands and the disturbances, in that order. */
Terms recovery_variables(const Recovery *recovery);

/* Rounded outwards. */
cbsa_span span_of_rationals(Rational low, Rational high);

/* Appends the formulas of which `formula` is the conjunction. */
void add_conjuncts(Arena *arena, Terms *conjuncts, const Term *formula);
/* Narrows the bounds of each state that `formula` bounds, in doubles that are rounded `outwards` or inwards.
   Returns whether it says no more than that. */
bool narrow_bounds(const Recovery *recovery, const Term *formula, bool outwards, cbsa_span *bounds);
/* For each state; an end is infinite where nothing is assumed. */
cbsa_span *assumed_bounds(Arena *arena, const Recovery *recovery);

/* Changes, almost surely, with the plant's equations and timing. Specs store it, so it must stay as it is. */
int64_t plant_fingerprint(const Recovery *recovery);

#endif

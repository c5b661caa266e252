/* Candidate lemmas: formulas over a model's states. None is believed until induction has confirmed it. */
#ifndef CBSA_ENGINES_LEMMAS_GUESS_H
#define CBSA_ENGINES_LEMMAS_GUESS_H

#include "kernel/induction.h"

/* A state that a run reached: a value for each of the model's states. */
typedef VEC(const Rational *) Samples;

typedef struct Guesser {
    const Model *model;
    TermStore *store;
    const Term *at_start;
    Samples samples;
    Terms formulas;   /* what the clauses say, as far as the state can tell it */
    Terms predicates; /* the Booleans, the modes, and the comparisons in those formulas and in the code */
    size_t premises, flags; /* the predicates start with the clauses' premises; `flags` counts the Booleans
                               and modes too */
    Terms constants;
} Guesser;

/* Ranges, enums' members, what the phases know of each other, and the growth of counters. */
Terms guess_from_types(const Model *model);

const Guesser *guesser_new(const Model *model);
/* The clauses, single predicates, and bounds on each number. */
Terms guess_simple(const Guesser *guesser);
Terms guess_implications(const Guesser *guesser);
/* drift.c: how far a quantity can have moved since a slow period was last due. */
Terms guess_drift(const Guesser *guesser);
/* growth.c: how fast each int with no range can grow, for a model that counts ticks. */
void guess_growth(const Model *model, Terms *guesses);
/* regions.c: the sides of the boxes over which a plant's equations were bounded. */
Terms guess_regions(const Model *model);
/* sums.c: sums and differences of a few numbers that are never above 0. */
Terms guess_sums(const Guesser *guesser);
/* affine.c: the linear equalities that hold in all states, and in those of each mode. */
Terms guess_equalities(const Guesser *guesser, Z3 *z3, const Proof *known);

/* samples.c: the states of some random runs. */
Samples simulate(const Model *model, Terms constants);
/* predicates.c: fills in `formulas`, `predicates`, `flags` and `constants`. */
void collect_predicates(Guesser *guesser);
/* Those of `candidates` that every sample satisfies, each weakened to hold at the start as well. */
Terms plausible(const Guesser *guesser, Terms candidates);

#endif

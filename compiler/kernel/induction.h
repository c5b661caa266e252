/* A proof by k-induction, stated so that two plain queries confirm it. Whatever found it is not trusted.

   The claims are the `goals`, each wherever it is checked, and the `lemmas`, on the state between steps.
   Base: from the start, no claim fails in the first `depth` steps.
   Step: from any state, if the claims hold for `depth` steps, none fails in the next. */
#ifndef CBSA_KERNEL_INDUCTION_H
#define CBSA_KERNEL_INDUCTION_H

#include "model/unroll.h"

enum { DEEPEST_PROOF = 1024 };

typedef struct Proof {
    const Model *model;
    size_t depth;
    Indices goals;
    Terms lemmas;
    const char *certificate; /* NULL where Z3 is to decide the two queries unaided */
} Proof;

/* Unsatisfiable, together with the unrolling's definitions, if that half of the proof is right. */
const Term *proof_base_fails(const Proof *proof, Unrolling *from_start);
const Term *proof_step_fails(const Proof *proof, Unrolling *from_anywhere);
bool proof_is_valid(const Proof *proof, Z3 *z3, unsigned milliseconds);

/* For each lemma: it is false before step `frame`, which is reached. */
Terms lemmas_fail_at(Unrolling *unrolling, size_t frame, Terms lemmas);
/* One of the `goals` fails in step `frame`. */
const Term *goals_fail_at(Unrolling *unrolling, size_t frame, Indices goals);

/* proof_text.c */
const char *proof_to_text(const Proof *proof);
/* False if `text` is not a well-formed proof about this unit. It may still be a wrong one. `likely`, if not
   NULL, is used rather than built again where it is the proof's model. */
bool proof_from_text(const Transition *transition, const char *text, const Model *likely, Proof *proof);

#endif

/* Joins the theorems of a spec's units. A theorem about a system takes its parts' guarantees as facts; its
   goal is proved only if those are, in their own units, and the system keeps the parts' assumptions. */
#ifndef CBSA_KERNEL_CHAIN_H
#define CBSA_KERNEL_CHAIN_H

#include "kernel/theorem.h"

typedef enum Status {
    STATUS_PROVED,
    STATUS_REFUTED,
    STATUS_UNKNOWN,
    STATUS_CONDITIONAL,
    STATUS_VACUOUS,
    STATUS_TRUSTED,
    STATUS_COUNT
} Status;

typedef struct ProofChain ProofChain;
typedef struct Verdict Verdict;

/* Lowers each unit of the spec. */
ProofChain *chain_new(Arena *arena, const Spec *spec, bool on_doubles);
/* In the order of the spec's units. */
Programs chain_programs(const ProofChain *chain);
/* NULL for a check that is no obligation, but only a fact. */
const Verdict *chain_verdict(const ProofChain *chain, const Check *check);
/* The obligations that must be proved or trusted before `fact` may be relied on in `program`. */
Checks grounds_of(const ProofChain *chain, const Program *program, const Check *fact);

/* A theorem that is not about `goal`, in the chain's own program, counts as none. */
void chain_enter(ProofChain *chain, const Check *goal, const Theorem *theorem);
/* Until this is called after the last entry, a goal with a proof is conditional. */
void chain_close(ProofChain *chain);

/* Never vacuous: whether the facts allow any run is not the kernel's question. */
Status verdict_status(const Verdict *verdict);

#endif

#ifndef CBSA_TESTS_UNIT_SAMPLES_H
#define CBSA_TESTS_UNIT_SAMPLES_H

#include "logic/term.h"

/* A random term, and its value by the language's own arithmetic. */
typedef struct Sample {
    const Term *term;
    Rational value;
} Sample;

typedef struct Sampler {
    TermStore *store;
    uint64_t seed;
    Sample variables[3];
} Sampler;

static inline Sample applied(Sampler *sampler, Op op, Sample a, Sample b)
{
    const bool unary = op == OP_NOT || op == OP_NEGATE || op == OP_ABS;
    const Rational value = op_evaluate(sampler->store->arena,
                                       op == OP_AND  ? OP_MIN
                                       : op == OP_OR ? OP_MAX
                                                     : op,
                                       a.value, b.value);
    return (Sample){term_apply(sampler->store, op, a.term, unary ? NULL : b.term),
                    value ? value : rational_of(sampler->store->arena, 0)};
}

#endif

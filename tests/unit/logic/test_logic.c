#include "unit.h"

#include "kernel/induction.h"
#include "logic/enclosure.h"
#include "logic/purify.h"
#include "samples.h"

#include <math.h>

static Sample sample_truth(Sampler *sampler, int depth);

static Sample chosen(Sampler *sampler, Sample condition, Sample yes, Sample no)
{
    return (Sample){term_if(sampler->store, condition.term, yes.term, no.term),
                    mpq_sgn(condition.value) ? yes.value : no.value};
}

static Sample sample_number(Sampler *sampler, int depth)
{
    static const Op ops[] = {OP_ADD, OP_SUBTRACT, OP_MULTIPLY, OP_DIV, OP_MOD, OP_NEGATE,
                             OP_ABS, OP_MIN,      OP_MAX,      OP_IF,  OP_IF,  OP_IF};
    const uint64_t pick = next_random(&sampler->seed) % 60;
    if (depth <= 0) {
        const Term *constant = term_number(sampler->store, SORT_INT, (int64_t)(pick % 5) - 2);
        return pick < 30 ? sampler->variables[pick % 3] : (Sample){constant, constant->value};
    }
    const Sample a = sample_number(sampler, depth - 1 - (int)(pick % 2));
    const Sample b = sample_number(sampler, depth - 1 - (int)(pick % 3));
    return ops[pick / 5] == OP_IF ? chosen(sampler, sample_truth(sampler, depth - 2), a, b)
                                  : applied(sampler, ops[pick / 5], a, b);
}

static Sample sample_truth(Sampler *sampler, int depth)
{
    static const Op ops[] = {OP_EQ, OP_NE, OP_LT, OP_LE, OP_GT, OP_GE, OP_AND, OP_OR, OP_NOT, OP_EQ, OP_IF};
    const size_t pick = next_random(&sampler->seed) % (depth <= 0 ? 6 : COUNT_OF(ops));
    const Sample a = pick < 6 ? sample_number(sampler, depth - 1) : sample_truth(sampler, depth - 1);
    const Sample b = pick < 6 ? sample_number(sampler, depth - 1) : sample_truth(sampler, depth - 1);
    return ops[pick] == OP_IF ? chosen(sampler, sample_truth(sampler, depth - 1), a, b)
                              : applied(sampler, ops[pick], a, b);
}

static void simplification_keeps_the_value(void **arena)
{
    Sampler sampler = {.store = term_store_new(*arena), .seed = 1};
    for (size_t i = 0; i < COUNT_OF(sampler.variables); i++)
        sampler.variables[i].term = term_variable(sampler.store, SORT_INT, "x");
    for (int round = 0; round < 10000; round++) {
        rewrite_begin(sampler.store);
        for (size_t i = 0; i < COUNT_OF(sampler.variables); i++) {
            const Term *value =
                term_number(sampler.store, SORT_INT, (int64_t)(next_random(&sampler.seed) % 9) - 4);
            sampler.variables[i].value = value->value;
            rewrite_set(sampler.store, sampler.variables[i].term, value);
        }
        const Sample sample = round % 2 ? sample_number(&sampler, 4) : sample_truth(&sampler, 4);
        assert_true(mpq_equal(rewrite(sampler.store, sample.term)->value, sample.value));
    }
}

static const Term *real_constant(TermStore *store, double value)
{
    mpq_ptr exact = rational_new(store->arena);
    mpq_set_d(exact, value);
    return term_constant(store, SORT_REAL, exact);
}

static void irrational_values_are_enclosed(void **arena)
{
    TermStore *store = term_store_new(*arena);
    Map memo = {0};
    const Term *root = term_apply(store, OP_SQRT, real_constant(store, 2), NULL);
    const Term *wave = term_apply(store, OP_SIN, root, NULL);
    assert_true(
        surely_is(*arena, &memo, term_apply(store, OP_LT, wave, real_constant(store, 0.98776594600)), true));
    assert_true(
        surely_is(*arena, &memo, term_apply(store, OP_LT, wave, real_constant(store, 0.98776594599)), false));
    const Term *twice = term_apply(store, OP_SQRT, real_constant(store, 8), NULL);
    const Term *undecidable = term_apply(store, OP_EQ, term_apply(store, OP_ADD, root, root), twice);
    assert_false(surely_is(*arena, &memo, undecidable, true) || surely_is(*arena, &memo, undecidable, false));
}

static void what_is_known_of_sine_and_cosine_is_true(void **arena)
{
    TermStore *store = term_store_new(*arena);
    for (int kind = 0; kind < 2; kind++) {
        Terms known = {0};
        Purifier purifier = {.store = store, .prefix = "", .known = &known};
        const Term *x = term_variable(store, SORT_REAL, "x");
        const Term *y = purify(&purifier, term_apply(store, kind ? OP_SIN : OP_COS, x, NULL));
        assert_true(known.count >= 4);
        for (int i = -70000; i <= 70000; i += i > -32000 && i < 32000 ? 7 : 1001) {
            rewrite_begin(store);
            rewrite_set(store, x, real_constant(store, i / 10000.0));
            rewrite_set(store, y, real_constant(store, kind ? sin(i / 10000.0) : cos(i / 10000.0)));
            assert_ptr_equal(rewrite(store, term_all(store, known)), store->yes);
        }
    }
}

RUN_TESTS("logic", TEST(simplification_keeps_the_value), TEST(irrational_values_are_enclosed),
          TEST(what_is_known_of_sine_and_cosine_is_true))

#include "unit.h"

#include "logic/enclosure.h"
#include "logic/interval.h"
#include "logic/normal_form.h"
#include "samples.h"

#include <math.h>

static Sample sample_real(Sampler *sampler, int depth)
{
    static const Op ops[] = {OP_ADD, OP_SUBTRACT, OP_MULTIPLY, OP_NEGATE, OP_ABS, OP_MIN, OP_MAX, OP_ADD};
    const uint64_t pick = next_random(&sampler->seed) % 80;
    if (depth <= 0) {
        const Term *constant = term_number(sampler->store, SORT_REAL, (int64_t)(pick % 5) - 2);
        return pick < 50 ? sampler->variables[pick % 3] : (Sample){constant, constant->value};
    }
    const Sample a = sample_real(sampler, depth - 1);
    return applied(sampler, ops[pick / 10], a, sample_real(sampler, depth - 1 - (int)(pick % 2)));
}

static Sampler sampler_of_reals(Arena *arena)
{
    Sampler sampler = {.store = term_store_new(arena), .seed = 2};
    for (size_t i = 0; i < COUNT_OF(sampler.variables); i++)
        sampler.variables[i].term = term_variable(sampler.store, SORT_REAL, "x");
    return sampler;
}

static void choose_values(Sampler *sampler)
{
    for (size_t i = 0; i < COUNT_OF(sampler->variables); i++)
        sampler->variables[i].value =
            rational_of(sampler->store->arena, (int64_t)(next_random(&sampler->seed) % 7) - 3);
}

static Rational value_of(const Sampler *sampler, const Term *term)
{
    rewrite_begin(sampler->store);
    for (size_t i = 0; i < COUNT_OF(sampler->variables); i++)
        rewrite_set(sampler->store, sampler->variables[i].term,
                    term_constant(sampler->store, SORT_REAL, sampler->variables[i].value));
    return rewrite(sampler->store, term)->value;
}

static void the_normal_form_keeps_the_truth_with_extremes_or_without(void **arena)
{
    static const Op comparisons[] = {OP_EQ, OP_NE, OP_LT, OP_LE, OP_GT, OP_GE};
    Sampler sampler = sampler_of_reals(*arena);
    for (size_t round = 0; round < 3000; round++) {
        choose_values(&sampler);
        const Sample left = sample_real(&sampler, 3);
        const Sample sample = applied(&sampler, comparisons[round % 6], left, sample_real(&sampler, 2));
        Normaliser normaliser = {.store = sampler.store};
        const Term *formula = normal(&normaliser, sample.term);
        assert_true(mpq_equal(value_of(&sampler, formula), sample.value));
        assert_true(
            mpq_equal(value_of(&sampler, without_extremes(&normaliser, &(Map){0}, formula)), sample.value));
    }
}

static void an_enclosure_holds_the_value(void **arena)
{
    Sampler sampler = sampler_of_reals(*arena);
    for (size_t round = 0; round < 3000; round++) {
        choose_values(&sampler);
        Map memo = {0};
        for (size_t i = 0; i < COUNT_OF(sampler.variables); i++) {
            const Rational value = sampler.variables[i].value;
            const Rational room = rational_of(*arena, (int64_t)(next_random(&sampler.seed) % 3));
            enclose_as(*arena, &memo, sampler.variables[i].term,
                       round % 2 ? (Enclosure){value, op_evaluate(*arena, OP_ADD, value, room)}
                                 : (Enclosure){op_evaluate(*arena, OP_SUBTRACT, value, room), value});
        }
        const Sample sample = sample_real(&sampler, 4);
        const Enclosure bounds = enclose(*arena, &memo, sample.term);
        assert_true(mpq_cmp(bounds.low, sample.value) <= 0 && mpq_cmp(sample.value, bounds.high) <= 0);
    }
}

static Rational exactly(Arena *arena, double value)
{
    mpq_ptr exact = rational_new(arena);
    mpq_set_d(exact, value);
    return exact;
}

static void assert_inside(Arena *arena, Enclosure exact, Interval interval)
{
    assert_true(isinf(interval.low) || mpq_cmp(exactly(arena, interval.low), exact.high) <= 0);
    assert_true(isinf(interval.high) || mpq_cmp(exact.low, exactly(arena, interval.high)) <= 0);
}

static double random_double(uint64_t *seed)
{
    const double share = (double)(next_random(seed) >> 11) * 0x1p-52 - 1;
    return ldexp(share, (int)(next_random(seed) % 16) - 10);
}

static void intervals_of_doubles_round_outwards(void **arena)
{
    static const Op functions[] = {OP_SQRT, OP_SIN, OP_COS, OP_EXP, OP_LOG, OP_ATAN, OP_TANH};
    uint64_t seed = 3;
    for (size_t round = 0; round < 7000; round++) {
        const double x = random_double(&seed);
        const double y = random_double(&seed);
        const Interval around = {x - (double)(round % 2) * fabs(y), x + (round % 3 ? 0 : fabs(y))};
        const Rational a = exactly(*arena, x);
        const Rational sum = op_evaluate(*arena, OP_ADD, a, exactly(*arena, y));
        const Rational product = op_evaluate(*arena, OP_MULTIPLY, a, exactly(*arena, y));
        const Rational reciprocal = op_evaluate(*arena, OP_DIVIDE, rational_of(*arena, 1), a);
        assert_inside(*arena, (Enclosure){sum, sum}, interval_add(around, interval_point(y)));
        assert_inside(*arena, (Enclosure){product, product}, interval_multiply(around, interval_point(y)));
        assert_inside(*arena, (Enclosure){reciprocal, reciprocal}, interval_reciprocal(around));
        const Enclosure value = enclose_function(*arena, functions[round % 7], (Enclosure){a, a}, 200);
        if (value.low)
            assert_inside(*arena, value, interval_function(functions[round % 7], around));
    }
}

RUN_TESTS("logic", TEST(the_normal_form_keeps_the_truth_with_extremes_or_without),
          TEST(an_enclosure_holds_the_value), TEST(intervals_of_doubles_round_outwards))

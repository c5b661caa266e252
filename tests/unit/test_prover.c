#include "unit.h"

#include "prove/enclosure.h"
#include "prove/linearise.h"
#include "prove/proof.h"
#include "syntax/parse.h"

#include <math.h>
#include <string.h>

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

static Sample sample_truth(Sampler *sampler, int depth);

static Sample applied(Sampler *sampler, Op op, Sample a, Sample b)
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

static void a_stored_proof_is_read_only_if_it_is_well_formed(void **arena)
{
    const char text[] =
        "tick 1 ms; component C every 1 { output n: int; guarantee g: n != -1; step { n := n + 1; } }";
    Diagnostics diagnostics = {.arena = *arena};
    const char *problem = NULL;
    const Source *source = source_from_bytes(*arena, "c.cbsa", text, strlen(text), &problem);
    const Spec *spec = spec_check(&diagnostics, source, parse_source(&diagnostics, source), (SpecRequest){0});
    const Transition *transition = transition_of(*arena, lower_for_proof(*arena, spec, spec->units.at[0]));
    const char *const good =
        "cbsa-proof 1\nschedule 0\ndepth 0\nfacts \nscope 0\ngoals 0\nint 0\nvar n\nle 0 1\nlemmas 2\n";
    Proof proof;
    assert_true(proof_from_text(transition, good, NULL, &proof));
    assert_string_equal(proof_to_text(&proof), good);
    const char *const edits[][2] = {{"scope 0", "scope "}, {"goals 0", "goals 7"}, {"var n", "var m"},
                                    {"le 0 1", "le 0 2"},  {"le 0 1", "and 0 1"},  {"lemmas 2", "lemmas 1"},
                                    {"int 0", "int 1/0"},  {"proof 1", "proof 2"}};
    for (size_t i = 0; i < COUNT_OF(edits); i++) {
        const char *at = strstr(good, edits[i][0]);
        const char *bad =
            arena_format(*arena, "%.*s%s%s", (int)(at - good), good, edits[i][1], at + strlen(edits[i][0]));
        assert_false(proof_from_text(transition, bad, NULL, &proof));
    }
}

static Sample sample_polynomial(Sampler *sampler, int depth)
{
    static const Op ops[] = {OP_MULTIPLY, OP_MULTIPLY, OP_MULTIPLY, OP_ADD, OP_SUBTRACT, OP_DIVIDE};
    if (depth == 0)
        return sampler->variables[next_random(&sampler->seed) % COUNT_OF(sampler->variables)];
    const Sample a = sample_polynomial(sampler, depth - 1);
    const Sample b = sample_polynomial(sampler, (int)(next_random(&sampler->seed) % (uint64_t)depth));
    const Op op = ops[next_random(&sampler->seed) % COUNT_OF(ops)];
    return applied(sampler, op == OP_DIVIDE && a.term->sort == SORT_INT ? OP_DIV : op, a, b);
}

/* Each variable lies in a narrow range that ends at its value, which is where a false fact would cut. */
static Terms around_a_point(Sampler *sampler, Sort sort)
{
    TermStore *store = sampler->store;
    Terms formulas = {0};
    for (size_t i = 0; i < COUNT_OF(sampler->variables); i++) {
        const Term *scale = term_number(store, sort, 1 + (int64_t)(next_random(&sampler->seed) % 40));
        const Term *value = term_number(store, sort, (int64_t)(next_random(&sampler->seed) % 21) - 10);
        value = sort == SORT_REAL ? term_apply(store, OP_DIVIDE, value, scale) : value;
        const Term *variable = term_variable(store, sort, "x");
        const Term *distance = i % 2 ? term_apply(store, OP_SUBTRACT, variable, value)
                                     : term_apply(store, OP_SUBTRACT, value, variable);
        sampler->variables[i] = (Sample){variable, value->value};
        PUSH(store->arena, formulas, term_apply(store, OP_GE, distance, term_number(store, sort, 0)));
        PUSH(store->arena, formulas, term_apply(store, OP_LE, distance, term_number(store, sort, 1)));
    }
    return formulas;
}

static void linearising_rules_out_only_what_is_impossible(void **arena)
{
    static Arena lasting;
    Z3 *z3 = z3_start(&lasting);
    Sampler sampler = {.store = term_store_new(*arena), .seed = 5};
    TermStore *store = sampler.store;
    size_t ruled_out = 0;
    for (size_t trial = 0; trial < 100; trial++) {
        const Sort sort = trial % 4 ? SORT_REAL : SORT_INT;
        Terms formulas = around_a_point(&sampler, sort);
        const Sample sample = sample_polynomial(&sampler, 2);
        PUSH(store->arena, formulas,
             term_apply(store, OP_EQ, sample.term, term_constant(store, sort, sample.value)));
        assert_false(is_linearly_impossible(z3, store, formulas, 30));
        LAST(formulas) = term_apply(store, OP_GT, sample.term, term_number(store, sort, 1000000));
        ruled_out += sample.term->nonlinear && is_linearly_impossible(z3, store, formulas, 300);
    }
    assert_in_range(ruled_out, 40, 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(simplification_keeps_the_value),
        TEST(irrational_values_are_enclosed),
        TEST(what_is_known_of_sine_and_cosine_is_true),
        TEST(linearising_rules_out_only_what_is_impossible),
        TEST(a_stored_proof_is_read_only_if_it_is_well_formed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#include "unit.h"

#include "samples.h"
#include "solver/horn.h"
#include "solver/linearise.h"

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
    Z3 *z3 = the_z3();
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

static void division_by_zero_is_zero_for_the_solver_too(void **arena)
{
    TermStore *store = term_store_new(*arena);
    const Term *zero = term_number(store, SORT_INT, 0);
    const Term *x = term_variable(store, SORT_INT, "x");
    const Term *y = term_variable(store, SORT_INT, "y");
    Solver *solver = solver_new(the_z3(), store);
    solver_assert(solver, term_apply(store, OP_EQ, y, zero));
    for (Op op = OP_DIV; op <= OP_MOD; op++)
        assert_int_equal(solver_check(solver, term_apply(store, OP_NE, term_apply(store, op, x, y), zero),
                                      (Terms){0}, NO_TIME_LIMIT),
                         UNSATISFIABLE);
    assert_int_equal(solver_check(solver, term_apply(store, OP_NE, x, zero), (Terms){0}, NO_TIME_LIMIT),
                     SATISFIABLE);
    solver_free(solver);
}

static void a_horn_invariant_is_found_only_where_there_is_one(void **arena)
{
    TermStore *store = term_store_new(*arena);
    const Term *zero = term_number(store, SORT_INT, 0);
    const Term *n = term_variable(store, SORT_INT, "n");
    const Term *next = term_apply(store, OP_ADD, n, term_number(store, SORT_INT, 1));
    Reachability counter = {{&n, 1, 1}, store->yes, &zero, store->yes, NULL, &n, &next};
    counter.fails = term_apply(store, OP_EQ, n, term_number(store, SORT_INT, -3));
    assert_non_null(find_horn_invariant(the_z3(), store, &counter));
    counter.fails = term_apply(store, OP_EQ, n, term_number(store, SORT_INT, 3));
    assert_null(find_horn_invariant(the_z3(), store, &counter));
}

RUN_TESTS("solver", TEST(linearising_rules_out_only_what_is_impossible),
          TEST(division_by_zero_is_zero_for_the_solver_too),
          TEST(a_horn_invariant_is_found_only_where_there_is_one))

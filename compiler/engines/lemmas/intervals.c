#include "engines/lemmas/law.h"

#include "model/unroll.h"

#include <math.h>

enum {
    STEPS = 2,
    MOST_PASSES = 4,
    MOST_WIDENINGS = 12,
    HALVINGS = 10,
    MOST_REALS = 40,
    QUERY_MS = 300,
    DIGITS = 6
};

/* Two steps, from the start or from anywhere. */
typedef struct Runs {
    Unrolling *unrolling;
    Abstraction *abstraction;
} Runs;

static void assume(Runs runs, const Term *lemma)
{
    for (size_t frame = 0; frame <= STEPS; frame++)
        abstraction_add(runs.abstraction, unrolling_at(runs.unrolling, frame, (Terms){&lemma, 1, 1}).at[0]);
}

static Runs runs_of(Z3 *z3, const Model *model, bool from_start)
{
    Runs runs = {.unrolling = unrolling_new(model, from_start, NULL, "")};
    runs.unrolling->keeps_functions = true;
    unroll_to(runs.unrolling, STEPS);
    Terms formulas = {0};
    terms_append(model->store->arena, &formulas, runs.unrolling->definitions);
    PUSH(model->store->arena, formulas, runs.unrolling->frames.at[STEPS].reached);
    const Case whole = case_of(model->store, formulas);
    runs.abstraction = abstraction_new(z3, &whole);
    return runs;
}

static const Term *at(Runs runs, size_t frame, const Term *term)
{
    return case_apply(&runs.abstraction->whole,
                      unrolling_at(runs.unrolling, frame, (Terms){&term, 1, 1}).at[0]);
}

static const Term *bound_of(const Model *model, const Term *real, Rational limit)
{
    TermStore *store = model->store;
    return term_implies(store, is_started(model),
                        term_apply(store, OP_LE, real, term_constant(store, SORT_REAL, limit)));
}

/* If it is not kept, this raises `*reached` to a value that breaks it. */
static bool is_kept(Runs runs, const Term *real, Rational limit, double *reached)
{
    const Model *model = runs.unrolling->model;
    const Term *bound = bound_of(model, real, limit);
    const Term *held = term_and(model->store, at(runs, 0, bound), at(runs, 1, bound));
    const Term *value = abstracted(runs.abstraction, at(runs, STEPS, real));
    const Satisfiability result = abstraction_check(
        runs.abstraction, term_and(model->store, held, term_not(model->store, at(runs, STEPS, bound))),
        QUERY_MS);
    if (result == SATISFIABLE)
        *reached = fmax(*reached, mpq_get_d(solver_value(runs.abstraction->solver, value)->value));
    return result == UNSATISFIABLE;
}

static const Term *find_bound(Runs start, Runs step, const Term *real)
{
    const Model *model = step.unrolling->model;
    Arena *arena = model->store->arena;
    const Rational first = upper_bound(start.abstraction, at(start, 1, real));
    const Rational second = first ? upper_bound(start.abstraction, at(start, 2, real)) : NULL;
    if (!second)
        return NULL;
    Rational limit = op_evaluate(arena, OP_MAX, first, second);
    double low = mpq_get_d(limit);
    double reached = low;
    for (int round = 0; !is_kept(step, real, limit, &reached); round++) {
        if (round == MOST_WIDENINGS)
            return NULL;
        low = mpq_get_d(limit);
        limit = rational_near(arena, low + (reached - low) * pow(3, round) + 1e-5 * fabs(reached), DIGITS);
        reached = mpq_get_d(limit);
    }
    for (int round = 0; round < HALVINGS && low < mpq_get_d(limit); round++) {
        const Rational middle = rational_near(arena, (low + mpq_get_d(limit)) / 2, DIGITS);
        if (is_kept(step, real, middle, &reached))
            limit = middle;
        else
            low = mpq_get_d(middle);
    }
    return bound_of(model, real, limit);
}

Terms guess_intervals(Z3 *z3, const Model *model, Terms known)
{
    TermStore *store = model->store;
    Terms sides = {0};
    for (size_t i = 0; i < model->states.count && sides.count < (size_t)2 * MOST_REALS; i++) {
        if (model->states.at[i].variable->sort == SORT_REAL) {
            PUSH(store->arena, sides, model->states.at[i].variable);
            PUSH(store->arena, sides, term_apply(store, OP_NEGATE, model->states.at[i].variable, NULL));
        }
    }
    const Runs start = runs_of(z3, model, true);
    const Runs step = runs_of(z3, model, false);
    EACH (i, known)
        assume(step, known.at[i]);
    Terms bounds = {0};
    for (size_t pass = 0, before = SIZE_MAX; pass < MOST_PASSES && before != bounds.count; pass++) {
        before = bounds.count;
        EACH (i, sides) {
            const Term *bound = sides.at[i] ? find_bound(start, step, sides.at[i]) : NULL;
            if (!bound)
                continue;
            sides.at[i] = NULL;
            assume(step, bound);
            PUSH(store->arena, bounds, bound);
        }
    }
    abstraction_free(start.abstraction);
    abstraction_free(step.abstraction);
    return bounds;
}

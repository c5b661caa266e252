/* A run is easier to believe if little in it is forced, and easier to read if its numbers are round. */
#include "engines/methods/bounded_search.h"

#include "base/clock.h"

enum {
    MOST_FORCED_TRIED = 16,
    MOST_ROUNDED = 300,
    MOST_ROUNDED_AT_ONCE = 40,
    WISH_MS = 200,
    ROUND_ENOUGH = 100
};

static bool is_granted(const Search *search, const Term *wish, unsigned milliseconds)
{
    return solver_holds(search->base->solver, wish) ||
           unrolling_check(search->base, wish, (Terms){0}, milliseconds) == SATISFIABLE;
}

static const Term *force_little(const Search *search, const Term *wish, Terms unforced)
{
    TermStore *store = search->base->model->store;
    const Term *plainly = term_and(store, wish, term_all(store, unforced));
    if (is_granted(search, plainly, search->milliseconds))
        return plainly;
    for (size_t i = 0, tries = 0; i < unforced.count && tries < MOST_FORCED_TRIED; i++) {
        if (solver_holds(search->base->solver, unforced.at[i]))
            continue;
        Terms so_far = {0};
        EACH (j, unforced)
            if (j == i || solver_holds(search->base->solver, unforced.at[j]))
                PUSH(store->arena, so_far, unforced.at[j]);
        tries += !is_granted(search, term_and(store, wish, term_all(store, so_far)), WISH_MS);
    }
    EACH (i, unforced)
        if (solver_holds(search->base->solver, unforced.at[i]))
            wish = term_and(store, wish, unforced.at[i]);
    return wish;
}

static const Term *are_multiples(TermStore *store, Terms reals, int64_t per_unit)
{
    Terms whole = {0};
    EACH (i, reals) {
        const Term *scaled =
            term_apply(store, OP_MULTIPLY, term_number(store, SORT_REAL, per_unit), reals.at[i]);
        PUSH(store->arena, whole,
             term_apply(store, OP_EQ, scaled,
                        term_apply(store, OP_TO_REAL, term_apply(store, OP_FLOOR, scaled, NULL), NULL)));
    }
    return term_all(store, whole);
}

static const Term *nearest_multiple(TermStore *store, const Term *value, int64_t per_unit)
{
    const Term *unit = term_number(store, SORT_REAL, per_unit);
    const Term *half =
        term_apply(store, OP_DIVIDE, term_number(store, SORT_REAL, 1), term_number(store, SORT_REAL, 2));
    const Term *raised = term_apply(store, OP_ADD, term_apply(store, OP_MULTIPLY, unit, value), half);
    return term_apply(store, OP_DIVIDE,
                      term_apply(store, OP_TO_REAL, term_apply(store, OP_FLOOR, raised, NULL), NULL), unit);
}

/* Rougher than asking for all at once, but the solver needs no integers for it. */
static void round_one_by_one(const Search *search, const Term *wish, Terms reals)
{
    TermStore *store = search->base->model->store;
    const double deadline = seconds_now() + WISH_MS / 1000.0;
    for (size_t i = 0; i < reals.count && seconds_now() < deadline; i++) {
        const Term *value = solver_value(search->base->solver, reals.at[i]);
        for (int64_t per_unit = 10; per_unit <= ROUND_ENOUGH; per_unit *= 10) {
            const Term *rounded = term_and(
                store, wish, term_apply(store, OP_EQ, reals.at[i], nearest_multiple(store, value, per_unit)));
            if (is_granted(search, rounded, WISH_MS)) {
                wish = rounded;
                break;
            }
        }
    }
}

static void round_off(const Search *search, const Term *wish, Terms reals)
{
    const Model *model = search->base->model;
    if (model->nonlinear || model->opaque || reals.count > MOST_ROUNDED ||
        solver_holds(search->base->solver, are_multiples(model->store, reals, ROUND_ENOUGH)))
        return;
    Satisfiability result = reals.count > MOST_ROUNDED_AT_ONCE ? UNDECIDED : UNSATISFIABLE;
    for (int64_t per_unit = 1; per_unit <= ROUND_ENOUGH && result == UNSATISFIABLE; per_unit *= 10)
        result = unrolling_check(search->base,
                                 term_and(model->store, wish, are_multiples(model->store, reals, per_unit)),
                                 (Terms){0}, WISH_MS);
    if (result != SATISFIABLE)
        round_one_by_one(search, wish, reals);
}

bool solve_simply(const Search *search, const Occasion *occasion)
{
    const Unrolling *base = search->base;
    const Model *model = base->model;
    Arena *arena = model->store->arena;
    if (!is_granted(search, occasion->fails, search->milliseconds))
        return false;
    Terms unforced = {0};
    Terms reals = {0};
    EACH (i, model->starts)
        if (model->starts.at[i]->sort == SORT_REAL)
            PUSH(arena, reals, model->starts.at[i]);
    for (size_t frame = 0; frame <= occasion->tick / model->ticks_per_step; frame++) {
        EACH (i, model->inputs) {
            const Origin origin = model->inputs.at[i].source->origin;
            const Term *input = base->frames.at[frame].inputs[i];
            if (origin.instance)
                PUSH(arena, unforced, term_not(model->store, input));
            else if (input->sort == SORT_REAL && !(origin.call && origin.call->kind == CALL_ROUNDING))
                PUSH(arena, reals, input);
        }
    }
    round_off(search, force_little(search, occasion->fails, unforced), reals);
    return true;
}

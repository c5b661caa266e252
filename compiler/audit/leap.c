/* Reaches what lies behind a counter or a steady drain, at any depth.

   The solver finds a stretch of steps that a run takes twice, each value moving by the same amount both
   times. With those amounts, the n-th repeat is a formula in n alone, and the first n at which it fails says
   how far the run can go on so. The search then takes up from any of those repeats. */
#include "audit/inquiries.h"

#include "engines/methods/bounded_search.h"

enum {
    QUERY_MS = 500,
    STEPS_BEFORE = 2,
    STEPS_AFTER = 6,
    LONGEST_STRETCH = 4,
    MOST_LEAPS = 4,
    MOST_TRIES = 48,
    MOST_WISHES = 48
};

typedef struct Leaper {
    Z3 *z3;
    const Model *model;
    TermStore *store;
    Indices goals;
    const Term *repeats; /* the variable n */
    Run *run;
    uint64_t found_at;
    size_t tries;
} Leaper;

/* Steps that may be repeated, as found in the solution for `approach`. */
typedef struct Stretch {
    Unrolling *approach;
    size_t steps;
    uint64_t first_tick; /* of `approach` */
} Stretch;

static bool leap_from(Leaper *leaper, Terms states, uint64_t tick, size_t leaps);

static const Term *equal(TermStore *store, const Term *a, const Term *b)
{
    return term_apply(store, OP_EQ, a, b);
}

static const Term *moves_steadily(TermStore *store, const Term *first, const Term *second, const Term *third)
{
    if (first->sort == SORT_BOOL)
        return term_and(store, equal(store, first, second), equal(store, second, third));
    return equal(store, term_apply(store, OP_SUBTRACT, second, first),
                 term_apply(store, OP_SUBTRACT, third, second));
}

static const Frame *frame_of(Stretch stretch, size_t repeat, size_t step)
{
    return &stretch.approach->frames.at[STEPS_BEFORE + repeat * stretch.steps + step];
}

static const Term *is_repeated(const Leaper *leaper, Stretch stretch)
{
    TermStore *store = leaper->store;
    unroll_to(stretch.approach, STEPS_BEFORE + 3 * stretch.steps);
    Terms all = {0};
    PUSH(store->arena, all, frame_of(stretch, 3, 0)->reached);
    for (size_t step = 0; step < stretch.steps; step++) {
        const Frame *const at[] = {frame_of(stretch, 0, step), frame_of(stretch, 1, step),
                                   frame_of(stretch, 2, step)};
        EACH (i, leaper->model->states)
            PUSH(store->arena, all,
                 moves_steadily(store, at[0]->states[i], at[1]->states[i], at[2]->states[i]));
        EACH (i, leaper->model->inputs)
            PUSH(store->arena, all,
                 moves_steadily(store, at[0]->inputs[i], at[1]->inputs[i], at[2]->inputs[i]));
    }
    return term_all(store, all);
}

/* An input that drifts for no reason would soon leave its range. */
static void hold_inputs_still(const Leaper *leaper, Stretch stretch, const Term *wanted)
{
    const size_t count = leaper->model->inputs.count;
    for (size_t i = 0, wishes = 0; i < stretch.steps * count && wishes < MOST_WISHES; i++) {
        const Term *still = equal(leaper->store, frame_of(stretch, 0, i / count)->inputs[i % count],
                                  frame_of(stretch, 1, i / count)->inputs[i % count]);
        const Term *wish = term_and(leaper->store, wanted, still);
        const bool is_so = solver_holds(stretch.approach->solver, still);
        wishes += !is_so;
        if (is_so || unrolling_check(stretch.approach, wish, (Terms){0}, QUERY_MS) == SATISFIABLE)
            wanted = wish;
    }
}

/* What is `first` in the stretch and `second` in its first repeat, in the n-th. */
static const Term *drifting(const Leaper *leaper, Stretch stretch, const Term *first, const Term *second)
{
    TermStore *store = leaper->store;
    const Term *start = solver_value(stretch.approach->solver, first);
    if (start->sort == SORT_BOOL)
        return start;
    const Term *pace = term_apply(store, OP_SUBTRACT, solver_value(stretch.approach->solver, second), start);
    const Term *repeats =
        start->sort == SORT_INT ? leaper->repeats : term_apply(store, OP_TO_REAL, leaper->repeats, NULL);
    return term_apply(store, OP_ADD, start, term_apply(store, OP_MULTIPLY, pace, repeats));
}

static Terms drifting_states(const Leaper *leaper, Stretch stretch, size_t step)
{
    Terms states = {0};
    EACH (i, leaper->model->states)
        PUSH(leaper->store->arena, states,
             drifting(leaper, stretch, frame_of(stretch, 0, step)->states[i],
                      frame_of(stretch, 1, step)->states[i]));
    return states;
}

static const Term *repeat_is_a_run(const Leaper *leaper, Stretch stretch)
{
    const Model *model = leaper->model;
    TermStore *store = leaper->store;
    Terms all = {0};
    for (size_t step = 0; step < stretch.steps; step++) {
        const Terms before = drifting_states(leaper, stretch, step);
        const Terms after = drifting_states(leaper, stretch, step + 1);
        rewrite_begin(store);
        EACH (i, model->states)
            rewrite_set(store, model->states.at[i].variable, before.at[i]);
        EACH (i, model->inputs)
            rewrite_set(store, model->inputs.at[i].variable,
                        drifting(leaper, stretch, frame_of(stretch, 0, step)->inputs[i],
                                 frame_of(stretch, 1, step)->inputs[i]));
        EACH (i, model->events)
            if (!model->events.at[i].is_goal)
                PUSH(store->arena, all, rewrite(store, model->events.at[i].holds));
        EACH (i, model->states)
            PUSH(store->arena, all, equal(store, rewrite(store, model->states.at[i].next), after.at[i]));
    }
    return term_all(store, all);
}

static Unrolling *unrolling_from(const Leaper *leaper, Terms states)
{
    Unrolling *unrolling = unrolling_new(leaper->model, states.count == 0, leaper->z3, "");
    EACH (i, states)
        PUSH(leaper->store->arena, unrolling->definitions,
             equal(leaper->store, unrolling->frames.at[0].states[i], states.at[i]));
    return unrolling;
}

static Terms after_repeats(const Leaper *leaper, Terms states, int64_t repeats)
{
    Terms values = {0};
    rewrite_begin(leaper->store);
    rewrite_set(leaper->store, leaper->repeats, term_number(leaper->store, SORT_INT, repeats));
    EACH (i, states)
        PUSH(leaper->store->arena, values, rewrite(leaper->store, states.at[i]));
    return values;
}

/* Returns the repeats after which a few more steps break the goal, with `onward` solved for them; or -1. */
static int64_t repeats_to_goal(const Leaper *leaper, Unrolling *onward, int64_t most)
{
    Terms fail = {0};
    for (size_t step = 0; step < STEPS_AFTER; step++)
        PUSH(leaper->store->arena, fail, goals_fail_at(onward, step, leaper->goals));
    return unrolling_least(onward, term_any(leaper->store, fail), leaper->repeats, most, QUERY_MS);
}

static void finish_run(Leaper *leaper, const Unrolling *onward, uint64_t tick)
{
    run_extend(leaper->run, onward->solver, onward, STEPS_AFTER, tick);
    for (size_t step = STEPS_AFTER; step-- > 0;) {
        const Occasions occasions = onward->frames.at[step].occasions;
        for (size_t i = occasions.count; i-- > 0;)
            if (solver_holds(onward->solver, occasions.at[i].fails))
                leaper->found_at = tick + occasions.at[i].tick;
    }
}

static bool leap_along(Leaper *leaper, Stretch stretch, size_t leaps)
{
    TermStore *store = leaper->store;
    const uint64_t from = stretch.first_tick + STEPS_BEFORE * leaper->model->ticks_per_step;
    const uint64_t ticks = stretch.steps * leaper->model->ticks_per_step;
    const int64_t longest = from < LONGEST_RUN ? (int64_t)((LONGEST_RUN - from) / ticks) : 0;
    const Terms states = drifting_states(leaper, stretch, 0);
    Unrolling *onward = unrolling_from(leaper, states);
    const Term *ends =
        term_or(store, purify(&onward->purifier, term_not(store, repeat_is_a_run(leaper, stretch))),
                equal(store, leaper->repeats, term_number(store, SORT_INT, longest)));
    const int64_t most = unrolling_least(onward, ends, leaper->repeats, longest, QUERY_MS);
    const int64_t needed = most < 0 ? -1 : repeats_to_goal(leaper, onward, most);
    const int64_t repeats = needed < 0 ? most : needed;
    const Leap leap = {from, from + (uint64_t)repeats * ticks, after_repeats(leaper, states, repeats)};
    if (stretch.first_tick == 0)
        leaper->run = run_of(stretch.approach->solver, stretch.approach, STEPS_BEFORE);
    else
        run_extend(leaper->run, stretch.approach->solver, stretch.approach, STEPS_BEFORE, stretch.first_tick);
    const size_t earlier_leaps = leaper->run->leaps.count;
    if (repeats > 0)
        PUSH(store->arena, leaper->run->leaps, leap);
    if (needed >= 0)
        finish_run(leaper, onward, leap.to);
    solver_free(onward->solver);
    if (needed >= 0 ||
        (most > STEPS_AFTER && most < longest && leap_from(leaper, leap.states, leap.to, leaps + 1)))
        return true;
    leaper->run->leaps.count = earlier_leaps;
    return false;
}

/* Tries each number of the state, upwards and downwards. */
static bool leap_by(Leaper *leaper, Stretch stretch, size_t leaps)
{
    static const Op ways[] = {OP_LT, OP_GT};
    TermStore *store = leaper->store;
    const Term *repeated = is_repeated(leaper, stretch);
    for (size_t i = 0; i < COUNT_OF(ways) * leaper->model->states.count && leaper->tries < MOST_TRIES; i++) {
        const Term *first = frame_of(stretch, 0, 0)->states[i / 2];
        if (first->sort == SORT_BOOL)
            continue;
        const Term *wanted = term_and(
            store, repeated, term_apply(store, ways[i % 2], first, frame_of(stretch, 1, 0)->states[i / 2]));
        if (unrolling_check(stretch.approach, wanted, (Terms){0}, QUERY_MS) != SATISFIABLE)
            continue;
        leaper->tries++;
        hold_inputs_still(leaper, stretch, wanted);
        if (leap_along(leaper, stretch, leaps))
            return true;
    }
    return false;
}

/* With no `states`, from the start. */
static bool leap_from(Leaper *leaper, Terms states, uint64_t tick, size_t leaps)
{
    Stretch stretch = {.approach = unrolling_from(leaper, states), .first_tick = tick};
    bool found = false;
    for (stretch.steps = 1; stretch.steps <= LONGEST_STRETCH && leaps < MOST_LEAPS && !found; stretch.steps++)
        found = leap_by(leaper, stretch, leaps);
    solver_free(stretch.approach->solver);
    return found;
}

Run *leap_to(Z3 *z3, const Model *model, size_t goal, uint64_t *tick)
{
    Leaper leaper = {.z3 = z3,
                     .model = model,
                     .store = model->store,
                     .goals = {&goal, 1, 1},
                     .repeats = term_variable(model->store, SORT_INT, "repeats")};
    const bool found = leap_from(&leaper, (Terms){0}, 0, 0);
    *tick = leaper.found_at;
    return found ? leaper.run : NULL;
}

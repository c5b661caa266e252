
#include "engines/methods/bounded_search.h"

#include <stdlib.h>

/* How often a wrong sine or cosine in a run is corrected before giving up. */
enum { MOST_CORRECTIONS = 24, MOST_SEARCHED_TERMS = 12000000 };

bool has_work(const Search *search)
{
    return search->goals.count > 0 && search->base->model->store->count < MOST_SEARCHED_TERMS;
}

static Satisfiability any_fails(const Search *search, const Occasion *occasions, size_t count)
{
    TermStore *store = search->base->model->store;
    Terms fail = {0};
    for (size_t i = 0; i < count; i++)
        PUSH(store->arena, fail, occasions[i].fails);
    return unrolling_check(search->base, term_any(store, fail), (Terms){0}, search->milliseconds);
}

static size_t first_failing(const Search *search, const Occasion *occasions, size_t count)
{
    size_t first = 0;
    while (first + 1 < count && !solver_holds(search->base->solver, occasions[first].fails))
        first++;
    return first;
}

/* The solver's solution breaks one of `occasions`. Returns the first that any run breaks, or NULL. */
static const Occasion *find_earliest(const Search *search, Occasions occasions)
{
    size_t safe = 0;
    size_t broken = first_failing(search, occasions.at, occasions.count);
    for (size_t tried = broken; safe < broken; tried = (broken - safe + 1) / 2) {
        const Satisfiability result = any_fails(search, occasions.at + safe, tried);
        if (result == UNDECIDED)
            return NULL;
        if (result == SATISFIABLE)
            broken = safe + first_failing(search, occasions.at + safe, tried);
        else
            safe += tried;
    }
    return &occasions.at[broken];
}

static bool correct_waves(Unrolling *base)
{
    bool corrected = false;
    EACH (i, base->purifier.stand_ins) {
        const StandIn wave = base->purifier.stand_ins.at[i];
        if (op_is_transcendental(wave.term->op)) {
            pin_function(&base->purifier, wave, solver_value(base->solver, wave.term->operands[0]));
            corrected = true;
        }
    }
    return corrected;
}

/* Returns whether to go on searching for this goal. */
static bool pursue(Search *search, Occasions own, size_t *corrections)
{
    const size_t goal = own.at[0].check->index;
    if (!search->refutes)
        return false;
    const Occasion *earliest = find_earliest(search, own);
    if (!earliest || !solve_simply(search, earliest))
        return false;
    const size_t steps = (size_t)(earliest->tick / search->base->model->ticks_per_step) + 1;
    Refutation refutation = {
        .run = run_of(search->base->solver, search->base, steps), .goal = goal, .tick = earliest->tick};
    const bool refuted = report_run(search->session, &refutation);
    if (search->unmet)
        *search->unmet = refutation.unmet;
    if (refuted || search->unmet)
        return false;
    if (++corrections[goal] <= MOST_CORRECTIONS && correct_waves(search->base))
        return true;
    report_stuck(
        search->session, goal,
        arena_format(search->base->model->store->arena,
                     "the solver's run to tick %llu was not confirmed in exact arithmetic; it may rest on an "
                     "irrational number, a wrong value of a function such as sin or exp, or an extern fun "
                     "that is not pure",
                     (unsigned long long)earliest->tick),
        (Grid){0});
    return false;
}

static Occasions occasions_of(const Search *search, Indices goals, size_t steps)
{
    Occasions found = {0};
    for (size_t frame = search->cleared; frame < steps; frame++) {
        const Occasions all = search->base->frames.at[frame].occasions;
        EACH (i, all)
            if (indices_contain(goals, all.at[i].check->index))
                PUSH(search->base->model->store->arena, found, all.at[i]);
    }
    return found;
}

static void search_among(Search *search, Indices goals, size_t steps, size_t *corrections)
{
    TermStore *store = search->base->model->store;
    while (goals.count > 0) {
        const Occasions occasions = occasions_of(search, goals, steps);
        const Satisfiability result = any_fails(search, occasions.at, occasions.count);
        for (size_t i = 0; result == UNSATISFIABLE && i < occasions.count; i++)
            PUSH(store->arena, search->base->definitions, term_not(store, occasions.at[i].fails));
        for (size_t i = 0; result == UNDECIDED && i < goals.count; i++)
            drop_goal(&search->goals, goals.at[i]);
        if (result != SATISFIABLE)
            return;
        size_t goal = occasions.at[first_failing(search, occasions.at, occasions.count)].check->index;
        if (!pursue(search, occasions_of(search, (Indices){&goal, 1, 1}, steps), corrections)) {
            drop_goal(&search->goals, goal);
            drop_goal(&goals, goal);
        }
    }
}

void search_to(Search *search, size_t steps)
{
    if (steps <= search->cleared || search->goals.count == 0)
        return;
    const Model *model = search->base->model;
    unroll_to(search->base, steps);
    size_t *corrections = NEW_ARRAY(model->store->arena, size_t, LAST(search->goals) + 1);
    size_t *goals = arena_copy(model->store->arena, search->goals.at, search->goals.count * sizeof(size_t));
    /* Nonlinear solvers do badly on a disjunction of unrelated questions. */
    const size_t together = model->nonlinear ? 1 : search->goals.count;
    for (size_t first = 0, count = search->goals.count; first < count; first += together)
        search_among(search, (Indices){goals + first, together, together}, steps, corrections);
    search->cleared = steps;
    if (search->refutes && !search->unmet && search->goals.count > 0 && (steps > 2 || model->nonlinear))
        send_news(
            search->session,
            (News){.kind = NEWS_SEARCHED, .goals = search->goals, .tick = steps * model->ticks_per_step});
}

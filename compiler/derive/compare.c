#include "derive/solve.h"

#include "base/clock.h"
#include "base/text.h"

/* For a run to a state in which the written condition is too cautious. */
enum { MOST_SEARCHED_STEPS = 100, SEARCH_SECONDS = 3 };

static const Term *state_is(const Game *game, Solver *solved, bool after)
{
    TermStore *store = game->logic.store;
    Terms values = {0};
    EACH (i, game->states) {
        const State *state = &game->states.at[i];
        const Term *value = after ? state->next : state->variable;
        value = value->sort == SORT_BOOL ? term_number(store, SORT_BOOL, solver_holds(solved, value))
                                         : solver_value(solved, value);
        PUSH(store->arena, values, term_apply(store, OP_EQ, state->variable, value));
    }
    return term_all(store, values);
}

/* Walks from the start down the layers, and returns a state of the first. */
static const Term *walk(const Game *game, Closure closure, const Term *step)
{
    TermStore *store = game->logic.store;
    Solver *solved = find_solution(&game->logic, term_and(store, game->start, LAST(closure.layers)));
    const Term *here = state_is(game, solved, false);
    solver_free(solved);
    for (size_t i = closure.layers.count - 1; i-- > 0;) {
        if (is_possible(&game->logic, term_and(store, here, closure.layers.at[i])))
            continue;
        const Term *onwards = term_and(store, step, game_next(game, closure.layers.at[i]));
        solved = find_solution(&game->logic, term_and(store, here, onwards));
        here = state_is(game, solved, true);
        solver_free(solved);
    }
    return here;
}

/* The values of all that either condition reads. */
static const char *describe(const Solution *solution, Solver *solved)
{
    const Game *game = solution->game;
    TermStore *store = game->logic.store;
    Terms read = {0};
    visit_begin(store);
    visit(store, game->written, &read);
    visit(store, solution->risky, &read);
    Terms shown = {0};
    Strings values = {0};
    EACH (i, game->readable) {
        const Sight sight = game->readable.at[i];
        const Terms variables = variables_of(store, sight.value);
        bool wanted = false;
        EACH (j, variables)
            wanted |= terms_contain(read, variables.at[j]) && !terms_contain(shown, variables.at[j]);
        if (!wanted)
            continue;
        if (variables.count == 1)
            PUSH(store->arena, shown, variables.at[0]);
        const Term *value = sight.value->sort == SORT_BOOL
                                ? term_number(store, SORT_BOOL, solver_holds(solved, sight.value))
                                : solver_value(solved, sight.value);
        PUSH(store->arena, values,
             arena_format(store->arena, "%s = %s", sight.name,
                          type_value_text(store->arena, sight.type, value->value)));
    }
    return values.count > 0 ? join(store->arena, values, ", ") : "any state";
}

/* The least threshold on `sum` that still covers `needed`, or false if there is none. */
static bool least_threshold(const Logic *logic, const Term *needed, Linear sum, Constraint *least)
{
    TermStore *store = logic->store;
    Arena *arena = store->arena;
    const Sort sort = linear_is_over_integers(sum) ? SORT_INT : SORT_REAL;
    Terms kept = {0};
    PUSH(arena, kept, term_variable(store, sort, "sum"));
    const Term *tie = term_apply(store, OP_EQ, kept.at[0], linear_term(store, sum, sort));
    const Region values = region_project(logic, store->yes, term_and(store, needed, tie), kept);
    /* It is the highest of the upper bounds in the region, if that covers all of it. */
    EACH (i, values) {
        EACH (j, values.at[i]) {
            Constraint bound = constraint_reduce(arena, constraint_of(arena, values.at[i].at[j]));
            const Rational factor = linear_factor(bound.sum, kept.at[0]);
            bound.relation = bound.relation == IS_ZERO ? AT_MOST_ZERO : bound.relation;
            const Term *covers = constraint_term(store, bound);
            if (!factor || mpq_sgn(factor) < 0 ||
                is_possible(logic, term_and(store, region_term(store, values), term_not(store, covers))) ||
                (least->sum.constant && mpq_cmp(bound.sum.constant, least->sum.constant) < 0))
                continue;
            *least = bound;
        }
    }
    return least->sum.constant != NULL;
}

/* How far one inequality of the written condition can move while the rest stays. */
static bool add_margin(Text *text, const Solution *solution, const View *view, Region written, size_t moved)
{
    const Logic *logic = &solution->game->logic;
    TermStore *store = logic->store;
    Arena *arena = store->arena;
    const Term *literal = written.at[moved].at[0];
    Terms needs = {0};
    EACH (i, written)
        if (i != moved)
            PUSH(arena, needs, term_not(store, term_all(store, written.at[i])));
    PUSH(arena, needs, region_term(store, solution->condition));
    PUSH(arena, needs,
         term_and(store, solution->situation, term_and(store, solution->view.ties, view->ties)));
    const Linear sum = phrased_sum(arena, constraint_of(arena, literal));
    Constraint least = {0};
    if (!least_threshold(logic, term_all(store, needs), sum, &least) || mpq_sgn(least.sum.constant) <= 0)
        return false;
    const Rational margin = least.sum.constant;
    least.sum = linear_add(arena, sum, rational_of(arena, 1), linear_constant(margin));
    text_format(text, "  the threshold in '%s' can move by %s, to '%s'\n",
                phrase_literal(&view->vocabulary, literal), phrase_number(arena, margin),
                phrase_literal(&view->vocabulary, constraint_term(store, least)));
    return true;
}

static bool is_the_written(const Game *game, const View *view, Region region)
{
    TermStore *store = game->logic.store;
    const Term *seems_written = term_and(store, view->ties, region_term(store, region));
    return !is_possible(&game->logic, term_and(store, seems_written, term_not(store, game->written)));
}

static void add_margins(Text *text, const Solution *solution)
{
    Game *game = solution->game;
    TermStore *store = game->logic.store;
    View view = view_for(game, game->readable, game->written, true);
    Region written = view_project(&view, store->yes, game->written, SIZE_MAX);
    if (!is_the_written(game, &view, written)) {
        view = view_for(game, game->readable, game->written, false);
        written = view_project(&view, store->yes, game->written, SIZE_MAX);
        /* With a memory projected away, the thresholds would not be the user's. */
        if (!is_the_written(game, &view, written))
            return;
    }
    written = region_simplify(&game->logic, view.ties, written);
    size_t moves = 0;
    EACH (i, written)
        if (written.at[i].count == 1 && is_constraint(written.at[i].at[0]) &&
            written.at[i].at[0]->op != OP_EQ)
            moves += add_margin(text, solution, &view, written, i);
    if (moves > 1)
        text_add(text, "  make only one of these moves, then compare again: together they may be unsafe\n");
}

Judgement judge_written(const Solution *solution)
{
    const Game *game = solution->game;
    TermStore *store = game->logic.store;
    const Term *stays = term_not(store, region_term(store, solution->condition));
    const Term *needless = term_and(store, term_and(store, solution->situation, solution->view.ties),
                                    term_and(store, game->written, stays));
    if (!is_possible(&game->logic, needless))
        return (Judgement){false, ""};
    Closure closure = {.ending = ENDING_OPEN};
    const Term *step =
        term_and(store, term_implies(store, game->written, game->forced), game_goes_well(game));
    if (!game->written->nonlinear)
        closure = close_backwards(game, (Search){solution->known, needless, step, MOST_SEARCHED_STEPS,
                                                 seconds_now() + SEARCH_SECONDS, NULL, NULL});
    if (closure.ending == ENDING_CLOSED)
        return (Judgement){false, "  it differs only in states that no run reaches\n"};
    const bool reached = closure.ending == ENDING_AT_START;
    Solver *solved = find_solution(
        &game->logic, term_and(store, needless, reached ? walk(game, closure, step) : store->yes));
    Text text = {.arena = store->arena};
    text_format(&text, "  it gives up control needlessly at %s\n", describe(solution, solved));
    solver_free(solved);
    if (!reached)
        text_add(&text, "  that state is recoverable and keeps the assumptions; a run to it was not found\n");
    if (!game->written->nonlinear)
        add_margins(&text, solution);
    return (Judgement){true, text_string(&text)};
}

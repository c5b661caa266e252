#include "derive/solve.h"

#include "base/text.h"
#include "derive/fold.h"

enum { MOST_CUBES_OF_HISTORY = 32 };

/* The situations in which the condition holds. */
static const Term *switches(const Solution *solution)
{
    TermStore *store = solution->game->logic.store;
    const Term *seen = term_and(store, solution->situation, solution->view.ties);
    return term_and(store, seen, region_term(store, solution->condition));
}

static bool loses_nothing(const Solution *solution)
{
    const Logic *logic = &solution->game->logic;
    return !is_possible(logic,
                        term_and(logic->store, switches(solution), term_not(logic->store, solution->risky)));
}

static bool try_view(Solution *solution, const Term *background, bool only_variables)
{
    Game *game = solution->game;
    solution->view = view_for(game, game->sights, term_and(game->logic.store, background, solution->risky),
                              only_variables);
    solution->condition = view_project(&solution->view, background, solution->risky, SIZE_MAX);
    return loses_nothing(solution);
}

/* All that held in the last step, the invariants included, narrows down what is hidden in this one. */
static bool try_history(Solution *solution)
{
    Game *game = solution->game;
    TermStore *store = game->logic.store;
    const Term *last_step = after_step(game, term_and(store, solution->known, game_goes_well(game)));
    Solution informed = *solution;
    informed.situation = term_and(store, solution->situation, term_or(store, game->start, last_step));
    informed.view = view_for(game, game->sights, term_and(store, informed.situation, solution->risky), false);
    informed.condition =
        view_project(&informed.view, informed.situation, solution->risky, MOST_CUBES_OF_HISTORY);
    solution->cut_short = informed.condition.count == MOST_CUBES_OF_HISTORY;
    if (solution->cut_short)
        return false;
    const Term *gained =
        term_and(store, switches(solution), term_not(store, region_term(store, informed.condition)));
    if (is_possible(&game->logic,
                    term_and(store, gained, term_and(store, informed.situation, informed.view.ties))))
        *solution = informed;
    return loses_nothing(&informed);
}

static const State *state_of(const Game *game, const Term *variable)
{
    EACH (i, game->states)
        if (game->states.at[i].variable == variable)
            return &game->states.at[i];
    return NULL;
}

/* Returns whether only inputs are unseen. */
static bool list_unseen(Solution *solution)
{
    const Game *game = solution->game;
    Arena *arena = game->logic.store->arena;
    const Terms variables = variables_of(game->logic.store, solution->risky);
    bool only_inputs = true;
    EACH (i, variables) {
        if (view_shows(&solution->view, variables.at[i]))
            continue;
        const State *state = state_of(game, variables.at[i]);
        const char *name = state && state->cell ? leaf_name(arena, state->cell, state->leaf, 0) : NULL;
        PUSH(arena, solution->unseen, name ? name : variables.at[i]->name);
        solution->unseen_memory |=
            state && (!state->cell || (!state->cell->ghost && state->cell->kind == CELL_MEMORY));
        only_inputs &= !state;
    }
    return only_inputs;
}

static Region simplified(const Solution *solution, Region condition)
{
    const Logic *logic = &solution->game->logic;
    return region_tidy(logic, term_and(logic->store, solution->situation, solution->view.ties), condition);
}

static size_t literal_count(Region region)
{
    size_t count = 0;
    EACH (i, region)
        count += region.at[i].count;
    return count;
}

/* Values that show a guarantee broken already, unless a hidden input excuses them, can only arise where it
   does. To stay there would be safe, but nobody would lengthen a condition in order to. */
static void switch_in_doubt(Solution *solution)
{
    const Game *game = solution->game;
    TermStore *store = game->logic.store;
    const Term *background =
        term_and(store, solution->known, term_and(store, game_early_facts(game), game->decides));
    const Term *broken = term_and(store, solution->risky, term_not(store, game_early_goals(game)));
    Region wider = view_project(&solution->view, background, broken, SIZE_MAX);
    EACH (i, solution->condition)
        PUSH(store->arena, wider, solution->condition.at[i]);
    wider = simplified(solution, wider);
    if (literal_count(wider) > 0 && literal_count(wider) < literal_count(solution->condition))
        solution->condition = wider;
}

/* The cheaper ways come first, and give the plainer conditions. */
static void find_condition(Solution *solution, bool chosen)
{
    const Term *nothing = solution->game->logic.store->yes;
    const bool exact = (!chosen && try_view(solution, nothing, true)) || try_view(solution, nothing, false) ||
                       try_view(solution, solution->situation, false) || try_history(solution);
    solution->condition = simplified(solution, solution->condition);
    if (!exact && list_unseen(solution))
        switch_in_doubt(solution);
}

Solution solve(Game *game, bool chosen, double deadline)
{
    const Logic *logic = &game->logic;
    TermStore *store = logic->store;
    Solution solution = {.game = game, .known = known_of_states(game)};
    solution.lost = close_or_guess(game, baseline_search(game, solution.known, deadline), &solution.guessed);
    if (solution.lost.ending != ENDING_CLOSED)
        return solution;
    const Term *lost = region_term(store, solution.lost.region);
    solution.situation = term_and(store, term_and(store, solution.known, term_not(store, lost)),
                                  term_and(store, game_early_facts(game), game->decides));
    const Region risky =
        region_project(logic, solution.situation, game_goes_wrong(game, lost, false), game->early);
    solution.risky = region_term(store, region_simplify(logic, solution.situation, risky));
    find_condition(&solution, chosen);
    return solution;
}

const char *phrase_condition(const Solution *solution)
{
    Vocabulary vocabulary = solution->view.vocabulary;
    return phrase_region(&vocabulary,
                         fold_region(&vocabulary, solution->game->readable, solution->condition));
}

const char *phrase_recoverable(const Solution *solution)
{
    const Game *game = solution->game;
    TermStore *store = game->logic.store;
    Vocabulary vocabulary = {.logic = &game->logic};
    const Term *later = solution->known;
    EACH (i, game->states) {
        const State *state = &game->states.at[i];
        const char *name = state->cell ? leaf_name(store->arena, state->cell, state->leaf, 1) : NULL;
        if (name)
            name_variable(&vocabulary, state->variable, name);
        else if (state->variable == game->at_start || (state->cell && is_first_instant(state->cell)))
            later = term_and(store, later, term_not(store, state->variable));
    }
    const Region lost = region_simplify(&game->logic, later, solution->lost.region);
    /* What no clause can name is left for the prover to find. */
    Region named = {0};
    EACH (i, lost)
        if (can_name(&vocabulary, term_all(store, lost.at[i])))
            PUSH(store->arena, named, lost.at[i]);
    return phrase_complement(&vocabulary, fold_region(&vocabulary, game->readable, named));
}

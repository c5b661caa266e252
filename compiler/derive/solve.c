#include "derive/solve.h"

#include "base/text.h"

enum { MOST_ROUNDS = 2000 };

static void see(Game *game, View *view, Sight sight)
{
    TermStore *store = game->logic.store;
    const Term *variable = sight.value;
    if (variable->op != OP_VARIABLE) {
        variable = term_variable(store, sight.value->sort, sight.name);
        view->ties = term_and(store, view->ties, term_apply(store, OP_EQ, variable, sight.value));
        if (sight.type->kind == TYPE_ENUM)
            map_put_pair(store->arena, &game->logic.enums, variable, 0, sight.type);
    }
    PUSH(store->arena, view->variables, variable);
    name_variable(&view->vocabulary, variable, sight.name);
}

/* A value that is worked out from others tells nothing where those are seen, or have no bearing on `subject`. */
static bool is_telling(const View *view, const Term *value, Terms subject)
{
    const Terms variables = variables_of(view->vocabulary.logic->store, value);
    EACH (i, variables)
        if (terms_contain(subject, variables.at[i]) && !terms_contain(view->variables, variables.at[i]))
            return true;
    return false;
}

View view_for(Game *game, Sights sights, const Term *subject, bool only_variables)
{
    TermStore *store = game->logic.store;
    View view = {.vocabulary.logic = &game->logic, .ties = store->yes};
    EACH (i, sights) {
        const Sight sight = sights.at[i];
        if ((sight.is_variable || !only_variables) && sight.value->op == OP_VARIABLE &&
            !terms_contain(view.variables, sight.value))
            see(game, &view, sight);
    }
    EACH (i, game->stand_ins) {
        const StandIn stand_in = game->stand_ins.at[i];
        if (!terms_contain(view.variables, stand_in.variable) && can_name(&view.vocabulary, stand_in.term))
            see(game, &view,
                (Sight){.name = phrase_factor(&view.vocabulary, stand_in.term), .value = stand_in.variable});
    }
    const Terms variables = variables_of(store, subject);
    Terms tied = {0};
    EACH (i, sights) {
        const Sight sight = sights.at[i];
        if ((sight.is_variable || !only_variables) && !terms_contain(tied, sight.value) &&
            is_telling(&view, sight.value, variables)) {
            see(game, &view, sight);
            PUSH(store->arena, tied, sight.value);
        }
    }
    return view;
}

/* Sets the condition to where `subject` may hold, for all that the view shows. Returns whether that leaves no
   situation in which it switches without risk. */
static bool try_view(Solution *solution, const Term *subject, bool only_variables)
{
    const Logic *logic = &solution->game->logic;
    TermStore *store = logic->store;
    const View view = solution->view = view_for(solution->game, solution->game->sights, subject, only_variables);
    const Term *seen = term_and(store, solution->situation, view.ties);
    solution->condition = region_project(logic, store->yes, term_and(store, subject, view.ties), view.variables);
    const Term *switches = term_and(store, seen, region_term(store, solution->condition));
    return !is_possible(logic, term_and(store, switches, term_not(store, solution->risky)));
}

static const State *state_of(const Game *game, const Term *variable)
{
    EACH (i, game->states)
        if (game->states.at[i].variable == variable)
            return &game->states.at[i];
    return NULL;
}

static void list_unseen(Solution *solution)
{
    const Game *game = solution->game;
    Arena *arena = game->logic.store->arena;
    const Terms variables = variables_of(game->logic.store, solution->risky);
    EACH (i, variables) {
        if (terms_contain(solution->view.variables, variables.at[i]))
            continue;
        const State *state = state_of(game, variables.at[i]);
        const char *name = state && state->cell ? leaf_name(arena, state->cell, state->leaf, 0) : NULL;
        PUSH(arena, solution->unseen, name ? name : variables.at[i]->name);
        solution->sees_past &= !state || (state->cell && (state->cell->ghost || state->cell->kind != CELL_MEMORY));
    }
}

/* What is hidden is narrowed down by the facts of this step, and by all that held in the last. */
static void find_condition(Solution *solution, bool chosen)
{
    Game *game = solution->game;
    TermStore *store = game->logic.store;
    if ((!chosen && try_view(solution, solution->risky, true)) || try_view(solution, solution->risky, false))
        return;
    const Term *last_step = after_step(game, term_and(store, solution->known, game_goes_well(game)));
    solution->situation = term_and(store, solution->situation, term_or(store, game->start, last_step));
    if (!try_view(solution, term_and(store, solution->risky, solution->situation), false))
        list_unseen(solution);
}

Solution solve(Game *game, bool chosen)
{
    const Logic *logic = &game->logic;
    TermStore *store = logic->store;
    Solution solution = {.game = game, .known = known_of_states(game), .sees_past = true};
    solution.lost =
        close_backwards(game, solution.known, term_and(store, game->forced, game_goes_wrong(game, store->no, true)),
                        term_and(store, game->forced, game_goes_well(game)), MOST_ROUNDS);
    if (solution.lost.ending != ENDING_CLOSED)
        return solution;
    const Term *lost = region_term(store, solution.lost.region);
    solution.situation = term_and(store, term_and(store, solution.known, term_not(store, lost)),
                                  term_and(store, game_early_facts(game), game->decides));
    const Region risky = region_project(logic, solution.situation, game_goes_wrong(game, lost, false), game->early);
    solution.risky = region_term(store, region_simplify(logic, solution.situation, risky));
    find_condition(&solution, chosen);
    solution.condition =
        region_simplify(logic, term_and(store, solution.situation, solution.view.ties), solution.condition);
    return solution;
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
    return phrase_complement(&vocabulary, named);
}

#include "derive/closure.h"

/* Drops the facts that can fail after `premise`, and returns whether there were any. */
static bool drop_failing(const Game *game, Terms *facts, const Term *premise, bool after)
{
    TermStore *store = game->logic.store;
    const Term *all = term_all(store, *facts);
    Solver *solved =
        find_solution(&game->logic, term_and(store, premise, term_not(store, after ? game_next(game, all) : all)));
    if (!solved)
        return false;
    EACH (i, *facts)
        if (!solver_holds(solved, after ? game_next(game, facts->at[i]) : facts->at[i]))
            facts->at[i] = store->yes;
    solver_free(solved);
    return true;
}

const Term *known_of_states(const Game *game)
{
    TermStore *store = game->logic.store;
    Terms facts = {0};
    EACH (i, game->type_facts)
        PUSH(store->arena, facts, game->type_facts.at[i]);
    while (drop_failing(game, &facts, game->start, false))
        continue;
    while (drop_failing(game, &facts, term_and(store, term_all(store, facts), game_goes_well(game)), true))
        continue;
    return term_all(store, facts);
}

Closure close_backwards(const Game *game, const Term *known, const Term *seed, const Term *step, size_t rounds)
{
    const Logic *logic = &game->logic;
    TermStore *store = logic->store;
    Closure closure = {.ending = ENDING_OPEN};
    size_t tidy_size = 0;
    for (const Term *entering = seed; closure.layers.count < rounds;) {
        const Term *outside = term_and(store, known, term_not(store, region_term(store, closure.region)));
        const Region found = region_project(logic, outside, entering, game->state_variables);
        if (found.count == 0) {
            closure.ending = ENDING_CLOSED;
            closure.region = region_simplify(logic, known, closure.region);
            break;
        }
        const Region fresh = region_simplify(logic, outside, found);
        EACH (i, fresh)
            PUSH(store->arena, closure.region, fresh.at[i]);
        if (closure.region.count > tidy_size + tidy_size / 2 + 1) {
            closure.region = region_simplify(logic, known, closure.region);
            tidy_size = closure.region.count;
        }
        PUSH(store->arena, closure.layers, region_term(store, closure.region));
        if (is_possible(logic, term_and(store, game->start, region_term(store, fresh)))) {
            closure.ending = ENDING_AT_START;
            break;
        }
        entering = term_and(store, step, game_next(game, region_term(store, fresh)));
    }
    return closure;
}

const Term *after_step(Game *game, const Term *step)
{
    TermStore *store = game->logic.store;
    Terms nodes = {0};
    visit_begin(store);
    visit(store, step, &nodes);
    EACH (i, game->states)
        visit(store, game->states.at[i].next, &nodes);
    rewrite_begin(store);
    EACH (i, nodes) {
        if (nodes.at[i]->op != OP_VARIABLE)
            continue;
        const Term *earlier = term_variable(store, nodes.at[i]->sort, nodes.at[i]->name);
        const Type *type = map_get_pair(&game->logic.enums, nodes.at[i], 0);
        rewrite_set(store, nodes.at[i], earlier);
        if (type)
            map_put_pair(store->arena, &game->logic.enums, earlier, 0, type);
    }
    const Term *after = rewrite(store, step);
    EACH (i, game->states) {
        const State *state = &game->states.at[i];
        after = term_and(store, after, term_apply(store, OP_EQ, state->variable, rewrite(store, state->next)));
    }
    return after;
}

#include "derive/closure.h"

#include "base/clock.h"
#include "logic/linear.h"

/* Drops the facts that can fail after `premise`, and returns whether there were any. */
static bool drop_failing(const Game *game, Terms *facts, const Term *premise, bool after)
{
    TermStore *store = game->logic.store;
    const Term *all = term_all(store, *facts);
    Solver *solved = find_solution(
        &game->logic, term_and(store, premise, term_not(store, after ? game_next(game, all) : all)));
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

Search baseline_search(const Game *game, const Term *known, double deadline)
{
    TermStore *store = game->logic.store;
    return (Search){.known = known,
                    .seed = term_and(store, game->forced, game_goes_wrong(game, store->no, true)),
                    .step = term_and(store, game->forced, game_goes_well(game)),
                    .deadline = deadline};
}

Closure close_backwards(const Game *game, Search search)
{
    const Term *known = search.known;
    const Logic *logic = &game->logic;
    TermStore *store = logic->store;
    Closure closure = {.ending = ENDING_OPEN};
    size_t tidy_size = 0;
    for (const Term *entering = search.seed;
         closure.layers.count < search.rounds && seconds_now() < search.deadline;) {
        const Term *outside = term_and(store, known, term_not(store, region_term(store, closure.region)));
        const Region found = region_project(logic, outside, entering, game->state_variables);
        if (found.count == 0) {
            closure.ending = ENDING_CLOSED;
            closure.region = region_tidy(logic, known, closure.region);
            break;
        }
        const Region fresh = region_simplify(logic, outside, found);
        EACH (i, fresh)
            PUSH(store->arena, closure.region, fresh.at[i]);
        if (closure.region.count > tidy_size + tidy_size / 2 + 1) {
            closure.region = region_tidy(logic, known, closure.region);
            tidy_size = closure.region.count;
        }
        PUSH(store->arena, closure.layers, region_term(store, closure.region));
        if (is_possible(logic, term_and(store, game->start, region_term(store, fresh)))) {
            closure.ending = ENDING_AT_START;
            break;
        }
        const Term *frontier = region_term(store, fresh);
        entering = search.enters ? search.enters(search.context, frontier)
                                 : term_and(store, search.step, game_next(game, frontier));
    }
    return closure;
}

/* Each inequality of `region`, with its bound moved out to a whole number and then by `slack`. */
static void add_guesses(TermStore *store, Region region, int64_t slack, Terms *guesses)
{
    Arena *arena = store->arena;
    EACH (i, region) {
        EACH (j, region.at[i]) {
            if (!is_constraint(region.at[i].at[j]) || region.at[i].at[j]->op == OP_EQ)
                continue;
            Constraint bound = constraint_of(arena, region.at[i].at[j]);
            bound.sum.constant =
                op_evaluate(arena, OP_SUBTRACT, op_evaluate(arena, OP_FLOOR, bound.sum.constant, NULL),
                            rational_of(arena, slack));
            const Term *guess = constraint_term(store, bound);
            if (!terms_contain(*guesses, guess))
                PUSH(arena, *guesses, guess);
        }
    }
}

/* A region that grows for ever either creeps up to a limit, or runs off along some variable. */
static Terms guess_beyond(const Game *game, const Term *outside, const Term *frontier)
{
    const Logic *logic = &game->logic;
    TermStore *store = logic->store;
    Terms guesses = {0};
    const Region faces = region_project(logic, outside, frontier, game->state_variables);
    add_guesses(store, faces, 0, &guesses);
    EACH (i, game->state_variables) {
        const Terms one = {&game->state_variables.at[i], 1, 1};
        const Region values = region_project(logic, store->yes, term_and(store, outside, frontier), one);
        add_guesses(store, region_simplify(logic, store->yes, values), 0, &guesses);
    }
    add_guesses(store, faces, 1, &guesses);
    return guesses;
}

/* Whether a move in the direction of `guess` never leads out of `region`. */
static bool leads_deeper(const Game *game, const Term *known, const Term *region, const Term *guess)
{
    TermStore *store = game->logic.store;
    const Linear sum = constraint_of(store->arena, guess).sum;
    rewrite_begin(store);
    EACH (i, sum.summands) {
        const Term *leaf = sum.summands.at[i].leaf;
        const Term *move = term_number(store, leaf->sort, -mpq_sgn(sum.summands.at[i].factor));
        rewrite_set(store, leaf, term_apply(store, OP_ADD, leaf, move));
    }
    const Term *escapes = rewrite(store, term_and(store, known, term_not(store, region)));
    return !is_possible(&game->logic, term_and(store, term_and(store, known, region), escapes));
}

static Closure close_by_guessing(const Game *game, Search search, Closure open)
{
    enum { EXACT_STEPS = 10, ROUNDS_FOR_A_GUESS = 6 };
    TermStore *store = game->logic.store;
    if (open.layers.count < 2)
        return open;
    const size_t depth = open.layers.count > EXACT_STEPS ? EXACT_STEPS : open.layers.count - 1;
    const Term *outside = term_and(store, search.known, term_not(store, open.layers.at[depth - 1]));
    const Terms guesses = guess_beyond(game, outside, open.layers.at[depth]);
    search.rounds = ROUNDS_FOR_A_GUESS;
    EACH (i, guesses) {
        if (!leads_deeper(game, search.known, open.layers.at[depth], guesses.at[i]))
            continue;
        /* At the start the memory of an input may hold anything, and so meet any guess. */
        const Term *guess = term_and(store, term_not(store, game->at_start), guesses.at[i]);
        search.seed = term_or(store, open.layers.at[depth], guess);
        const Closure closure = close_backwards(game, search);
        if (closure.ending == ENDING_CLOSED)
            return closure;
    }
    return open;
}

Closure close_or_guess(const Game *game, Search search, bool *guessed)
{
    enum { MOST_ROUNDS = 2000 };
    Search exact = search;
    exact.rounds = MOST_ROUNDS;
    exact.deadline = (seconds_now() + search.deadline) / 2;
    const Closure closure = close_backwards(game, exact);
    *guessed = closure.ending == ENDING_OPEN;
    return *guessed ? close_by_guessing(game, search, closure) : closure;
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
        after =
            term_and(store, after, term_apply(store, OP_EQ, state->variable, rewrite(store, state->next)));
    }
    return after;
}

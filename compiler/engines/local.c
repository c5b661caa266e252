/* Tries a goal on the facts near it, and then on more. In a large system this keeps each proof small. Leaving
   facts out only allows more runs, so a proof stands for the whole. A counterexample does so only if it keeps
   the other facts too. */
#include "engines/engines.h"

#include "engines/lemmas/guess.h"
#include "engines/methods/k_induction.h"

enum { WIDEST_RADIUS = 4, MOST_LOCAL_FACTS = 4000, DEEPEST = 3, QUERY_MS = 1000, MOST_COMPANIONS = 12 };

/* Replaying a whole system is dear, so it is given up where it keeps failing. */
enum { MOST_REPLAYS = 4, MOST_FRUITLESS_GOALS = 3 };

/* For each variable, the facts that say something about it and the goals that do. */
typedef struct Neighbours {
    Map facts_about, goals_about;
    Terms *variables_of; /* each check's */
    size_t fruitless_goals;
} Neighbours;

typedef struct Region {
    Slice slice;
    Terms variables;
    size_t explored;
    Map has;
} Region;

static const Cell *cell_of(const Transition *transition, const Term *variable)
{
    const State *state = transition_state(transition, variable);
    const Input *input = transition_input(transition, variable);
    return state ? state->cell : input ? input->origin.cell : NULL;
}

static bool is_written_by(const Transition *transition, const Term *variable, const Scope *scope)
{
    const Input *input = transition_input(transition, variable);
    return input && input->origin.call && input->origin.call->scope == scope;
}

static void link(Arena *arena, Map *about, const Term *variable, size_t check)
{
    Indices *checks = map_get_pair(about, variable, 0);
    checks = checks ? checks : NEW(arena, Indices);
    PUSH(arena, *checks, check);
    map_put_pair(arena, about, variable, 0, checks);
}

/* A part's guarantee is about its outputs, so a region grows upstream only, and not to every reader of a
 * wire. */
static void link_check(const Transition *transition, Neighbours *neighbours, const Check *check)
{
    TermStore *store = transition->store;
    Terms cone = {0};
    Terms *variables = &neighbours->variables_of[check->index];
    const Indices events = transition->events_of[check->index];
    bool has_own_output = false;
    visit_begin(store);
    EACH (i, events)
        visit_cone(transition, transition->events.at[events.at[i]].holds, &cone);
    EACH (i, cone) {
        if (cell_of(transition, cone.at[i]))
            PUSH(store->arena, *variables, cone.at[i]);
        has_own_output |= check->scope->part && is_written_by(transition, cone.at[i], check->scope);
    }
    EACH (i, *variables) {
        if (check->role == ROLE_GOAL)
            link(store->arena, &neighbours->goals_about, variables->at[i], check->index);
        if (!has_own_output || is_written_by(transition, variables->at[i], check->scope))
            link(store->arena, &neighbours->facts_about, variables->at[i], check->index);
    }
}

static Neighbours *neighbours_of(const Transition *transition)
{
    Neighbours *neighbours = NEW(transition->store->arena, Neighbours);
    neighbours->variables_of = NEW_ARRAY(transition->store->arena, Terms, transition->program->checks.count);
    EACH (i, transition->program->checks)
        link_check(transition, neighbours, transition->program->checks.at[i]);
    return neighbours;
}

static bool take(Arena *arena, Region *region, const void *object, uint64_t as)
{
    const bool is_new = !map_get_pair(&region->has, object, as);
    map_put_pair(arena, &region->has, object, as, object);
    return is_new;
}

static void add_variables(const Session *session, Region *region, size_t check)
{
    Arena *arena = session->transition->store->arena;
    const Terms variables = session->neighbours->variables_of[check];
    EACH (i, variables)
        if (take(arena, region, variables.at[i], 0))
            PUSH(arena, region->variables, variables.at[i]);
}

/* Other goals nearby may be the lemmas that this one needs. */
static void add_companions(const Session *session, Region *region, const Term *variable)
{
    Arena *arena = session->transition->store->arena;
    const Indices *goals = map_get_pair(&session->neighbours->goals_about, variable, 0);
    for (size_t i = 0; goals && i < goals->count && region->slice.goals.count < MOST_COMPANIONS; i++)
        if (take(arena, region, session->transition->program->checks.at[goals->at[i]], 1))
            PUSH(arena, region->slice.goals, goals->at[i]);
}

static void grow(const Session *session, Region *region, size_t goal, bool with_companions)
{
    Arena *arena = session->transition->store->arena;
    for (const size_t end = region->variables.count; region->explored < end; region->explored++) {
        const Indices *facts =
            map_get_pair(&session->neighbours->facts_about, region->variables.at[region->explored], 0);
        for (size_t i = 0; facts && i < facts->count; i++) {
            if (is_allowed(session, goal, facts->at[i]) &&
                take(arena, region, session->transition->program->checks.at[facts->at[i]], 0)) {
                PUSH(arena, region->slice.facts, facts->at[i]);
                add_variables(session, region, facts->at[i]);
            }
        }
    }
    for (size_t i = 0; with_companions && i < region->explored; i++)
        add_companions(session, region, region->variables.at[i]);
}

/* Returns whether a short run that keeps these facts breaks the goal, so that no lemma can help. */
static bool try_region(Session *session, const Region *region, size_t goal)
{
    Arena *arena = session->transition->store->arena;
    const Slice slice = {indices_sorted(arena, region->slice.facts),
                         indices_sorted(arena, region->slice.goals)};
    const Model *model = model_new(session->transition, slice, better_schedule(session->transition, slice));
    Induction *induction = induction_new(session, model, false, QUERY_MS);
    /* A goal that has lost a fact most often breaks at once. */
    search_to(&induction->search, session->job->withheld.count > 0 ? 1 : 0);
    for (size_t depth = 0; depth <= DEEPEST && indices_contain(induction->search.goals, goal); depth++) {
        induct(induction, depth, depth <= 1 ? guess_from_types(model) : (Terms){0});
        if (depth == 1 && model->phases.count > 0 && indices_contain(induction->search.goals, goal))
            induct_with_guesses(induction, false);
    }
    const bool breaks =
        !indices_contain(induction->search.goals, goal) && indices_contain(session->open, goal);
    induction_free(induction);
    return breaks;
}

/* With fewer facts no run breaks the goal any later, so the earliest here, if it keeps the other facts, is
   the earliest of all. The facts that it fails to keep join the region for the next try. */
static void refute_from_region(Session *session, Region *region, size_t goal)
{
    Arena *arena = session->transition->store->arena;
    for (size_t replays = 0; replays < MOST_REPLAYS && region->slice.facts.count <= MOST_LOCAL_FACTS;
         replays++) {
        const Slice slice = {indices_sorted(arena, region->slice.facts),
                             indices_sorted(arena, (Indices){&goal, 1, 1})};
        const Model *model =
            model_new(session->transition, slice, better_schedule(session->transition, slice));
        Indices unmet = {0};
        Search search = {.session = session,
                         .base = unrolling_new(model, true, session->z3, ""),
                         .goals = indices_sorted(arena, slice.goals),
                         .refutes = true,
                         .milliseconds = QUERY_MS,
                         .unmet = &unmet};
        for (size_t steps = 1; steps <= DEEPEST; steps++)
            search_to(&search, steps);
        solver_free(search.base->solver);
        if (unmet.count == 0)
            break;
        EACH (i, unmet)
            if (take(arena, region, session->transition->program->checks.at[unmet.at[i]], 0))
                PUSH(arena, region->slice.facts, unmet.at[i]);
    }
    session->neighbours->fruitless_goals += indices_contain(session->open, goal);
}

void prove_locally(Session *session, size_t goal)
{
    Arena *arena = session->transition->store->arena;
    session->neighbours = session->neighbours ? session->neighbours : neighbours_of(session->transition);
    Region region = {0};
    take(arena, &region, session->transition->program->checks.at[goal], 1);
    PUSH(arena, region.slice.goals, goal);
    add_variables(session, &region, goal);
    size_t facts_tried = 0;
    size_t goals_tried = 0;
    bool breaks = false;
    for (size_t radius = 1; radius <= WIDEST_RADIUS && indices_contain(session->open, goal); radius++) {
        grow(session, &region, goal, radius > 1);
        if (region.slice.facts.count + region.slice.goals.count > MOST_LOCAL_FACTS)
            return;
        const bool may_help =
            region.slice.facts.count > facts_tried || (region.slice.goals.count > goals_tried && !breaks);
        if (may_help && radius != WIDEST_RADIUS - 1) {
            breaks = try_region(session, &region, goal);
            facts_tried = region.slice.facts.count;
            goals_tried = region.slice.goals.count;
        }
    }
    /* Where facts are withheld, the only question is whether there is still a proof. */
    if (breaks && session->job->withheld.count == 0 &&
        session->neighbours->fruitless_goals < MOST_FRUITLESS_GOALS)
        refute_from_region(session, &region, goal);
}

void run_local(Session *session)
{
    const Indices goals = session->job->goals;
    EACH (i, goals)
        if (indices_contain(session->open, goals.at[i]))
            prove_locally(session, goals.at[i]);
}

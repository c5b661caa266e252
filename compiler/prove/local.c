/* Tries a goal on the facts near it, and then on more. In a large system this keeps each proof small. Leaving
   facts out only allows more runs, so a proof stands for the whole; a counterexample does not. */
#include "prove/guess.h"

enum { WIDEST_RADIUS = 4, MOST_LOCAL_FACTS = 4000, DEEPEST = 3, QUERY_MS = 1000, MOST_COMPANIONS = 12 };

/* For each variable, the facts that say something about it and the goals that do. */
typedef struct Neighbours {
    Map facts_about, goals_about;
    Terms *variables_of; /* each check's */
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

static Indices sorted_copy(Arena *arena, Indices indices)
{
    indices.at = arena_copy(arena, indices.at, indices.count * sizeof(size_t));
    indices.capacity = indices.count;
    indices_sort(&indices);
    return indices;
}

static void try_region(Session *session, const Region *region, size_t goal)
{
    Arena *arena = session->transition->store->arena;
    const Slice slice = {sorted_copy(arena, region->slice.facts), sorted_copy(arena, region->slice.goals)};
    const Model *model = model_new(session->transition, slice, better_schedule(session->transition, slice));
    Induction *induction = induction_new(session, model, false, QUERY_MS);
    for (size_t depth = 0; depth <= DEEPEST && indices_contain(induction->search.goals, goal); depth++) {
        induct(induction, depth, depth <= 1 ? guess_from_types(model) : (Terms){0});
        if (depth == 1 && model->phases.count > 0 && indices_contain(induction->search.goals, goal))
            induct_with_guesses(induction, false);
    }
    induction_free(induction);
}

void prove_locally(Session *session, size_t goal)
{
    Arena *arena = session->transition->store->arena;
    session->neighbours = session->neighbours ? session->neighbours : neighbours_of(session->transition);
    Region region = {0};
    take(arena, &region, session->transition->program->checks.at[goal], 1);
    PUSH(arena, region.slice.goals, goal);
    add_variables(session, &region, goal);
    size_t tried = 0;
    for (size_t radius = 1; radius <= WIDEST_RADIUS && indices_contain(session->open, goal); radius++) {
        grow(session, &region, goal, radius > 1);
        const size_t size = region.slice.facts.count + region.slice.goals.count;
        if (size > MOST_LOCAL_FACTS)
            return;
        if (size > tried && radius != WIDEST_RADIUS - 1) {
            try_region(session, &region, goal);
            tried = size;
        }
    }
}

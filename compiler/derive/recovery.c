#include "derive/recovery.h"

/* The tick at `offset` in a step breaks a goal, or ends in `bad`. Both are over the transition's states. */
static const Term *tick_goes_wrong(const Model *model, uint64_t offset, const Term *bad)
{
    const Transition *transition = model->transition;
    TermStore *store = model->store;
    rewrite_begin(store);
    EACH (i, transition->states)
        rewrite_set(store, transition->states.at[i].variable, transition->states.at[i].next);
    const Term *wrong = rewrite(store, bad);
    for (size_t i = model->tick_events.count; i-- > 0;) {
        const Event *event = &model->tick_events.at[i];
        wrong = event->is_goal ? term_or(store, term_not(store, event->holds), wrong)
                               : term_and(store, event->holds, wrong);
    }
    rewrite_begin(store);
    EACH (i, transition->dues)
        rewrite_set(store, transition->dues.at[i].variable,
                    offset % transition->dues.at[i].period == 0 ? store->yes : store->no);
    return rewrite(store, wrong);
}

static Terms state_variables(const Transition *transition)
{
    Terms variables = {0};
    EACH (i, transition->states)
        PUSH(transition->store->arena, variables, transition->states.at[i].variable);
    return variables;
}

/* One tick at a time, which is far cheaper than all at once. */
static const Term *lost_after_first_tick(const Scene *scene, const Term *lost)
{
    const Model *model = &scene->model;
    const Logic *logic = &scene->at_end->logic;
    TermStore *store = logic->store;
    const Terms kept = state_variables(model->transition);
    for (size_t i = model->offsets.count - 1; i > 0; i--) {
        const Region before =
            region_project(logic, store->yes, tick_goes_wrong(model, model->offsets.at[i], lost), kept);
        lost = region_term(store, region_simplify(logic, store->yes, before));
    }
    return lost;
}

/* The states as the first tick of a step leaves them. */
static States after_first_tick(const Model *model)
{
    States states = {0};
    rewrite_as_in(model);
    EACH (i, model->transition->states) {
        State state = model->transition->states.at[i];
        state.next = rewrite(model->store, state.next);
        PUSH(model->store->arena, states, state);
    }
    return states;
}

static bool goes_tick_by_tick(const Scene *scene)
{
    return scene->model.offsets.count > 1 && scene->at_switch->stand_ins.count == 0;
}

static Game first_tick_of(const Scene *scene, const Game *game)
{
    Game first = *game;
    first.states = after_first_tick(&scene->model);
    while (first.events.count > 0 && LAST(first.events).offset > 0)
        first.events.count--;
    return first;
}

static const Term *baseline_enters(const void *context, const Term *region)
{
    const Scene *scene = context;
    const Game first = first_tick_of(scene, scene->at_switch);
    return term_and(scene->model.store, first.forced,
                    game_goes_wrong(&first, lost_after_first_tick(scene, region), true));
}

Recovery find_recovery(const Scene *scene, double deadline)
{
    const Game *game = scene->at_switch;
    TermStore *store = game->logic.store;
    Recovery recovery = {.known = known_of_states(game)};
    Search search = baseline_search(game, recovery.known, deadline);
    if (goes_tick_by_tick(scene)) {
        search.seed = baseline_enters(scene, store->no);
        search.enters = baseline_enters;
        search.context = scene;
    }
    const Closure closure = close_or_guess(game, search, &recovery.guessed);
    recovery.ending = closure.ending;
    recovery.lost = region_term(store, closure.region);
    if (closure.ending == ENDING_CLOSED && (goes_tick_by_tick(scene) || scene->model.offsets.count == 1))
        recovery.lost_after_tick = lost_after_first_tick(scene, recovery.lost);
    return recovery;
}

const Term *step_loses(const Scene *scene, const Game *game, const Recovery *recovery)
{
    const bool stops_early = goes_tick_by_tick(scene);
    const Game step = stops_early ? first_tick_of(scene, game) : *game;
    Game swayed = step;
    swayed.events = (Events){0};
    EACH (i, step.events)
        if (!step.events.at[i].is_goal ||
            !game_is_early(scene->at_switch, scene->at_switch->events.at[i].holds))
            PUSH(scene->model.store->arena, swayed.events, step.events.at[i]);
    return game_goes_wrong(&swayed, stops_early ? recovery->lost_after_tick : recovery->lost, false);
}

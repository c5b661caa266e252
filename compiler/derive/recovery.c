#include "derive/recovery.h"

#include "derive/solve.h"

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

Recovery find_recovery(const Scene *scene, double deadline)
{
    const Solution solution = find_lost(scene->at_switch, deadline);
    Recovery recovery = {.ending = solution.lost.ending,
                         .guessed = solution.guessed,
                         .known = solution.known,
                         .lost = region_term(scene->model.store, solution.lost.region)};
    if (recovery.ending == ENDING_CLOSED &&
        (scene->at_switch->stand_ins.count == 0 || scene->model.offsets.count == 1))
        recovery.lost_after_tick = lost_after_first_tick(scene, recovery.lost);
    return recovery;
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

const Term *step_loses(const Scene *scene, const Game *game, const Recovery *recovery)
{
    const bool stops_early = scene->model.offsets.count > 1 && recovery->lost_after_tick;
    Game swayed = *game;
    swayed.events = (Events){0};
    EACH (i, game->events) {
        const Event event = game->events.at[i];
        const bool is_settled =
            event.is_goal && game_is_early(scene->at_switch, scene->at_switch->events.at[i].holds);
        if (!is_settled && (!stops_early || event.offset == 0))
            PUSH(scene->model.store->arena, swayed.events, event);
    }
    if (stops_early)
        swayed.states = after_first_tick(&scene->model);
    return game_goes_wrong(&swayed, stops_early ? recovery->lost_after_tick : recovery->lost, false);
}

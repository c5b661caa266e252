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

/* The game with a step that ends after its first tick. */
static Game first_tick_of(const Model *model, const Game *game)
{
    TermStore *store = model->store;
    Game first = *game;
    first.events = (Events){0};
    first.states = (States){0};
    EACH (i, game->events)
        if (game->events.at[i].offset == 0)
            PUSH(store->arena, first.events, game->events.at[i]);
    rewrite_as_in(model);
    EACH (i, model->transition->states) {
        State state = model->transition->states.at[i];
        state.next = rewrite(store, state.next);
        PUSH(store->arena, first.states, state);
    }
    return first;
}

const Term *step_loses(const Scene *scene, const Game *game, const Recovery *recovery)
{
    if (scene->model.offsets.count == 1 || !recovery->lost_after_tick)
        return game_goes_wrong(game, recovery->lost, false);
    const Game first = first_tick_of(&scene->model, game);
    return game_goes_wrong(&first, recovery->lost_after_tick, false);
}

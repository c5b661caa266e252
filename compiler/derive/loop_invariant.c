#include "derive/loop_invariant.h"

#include "derive/fold.h"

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

/* States are lost at the end of a step, and the invariant is due after its first tick. */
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

/* Rewrites each state of `formula` as the sight that has its value after the first tick, if one does. */
static const Term *in_sights(const Scene *scene, View *view, Sights *used, const Term *formula)
{
    Game *game = scene->at_end;
    TermStore *store = game->logic.store;
    const Terms variables = variables_of(store, formula);
    Terms images = {0};
    rewrite_as_in(&scene->model);
    EACH (i, variables) {
        const State *state = transition_state(scene->model.transition, variables.at[i]);
        const Term *value = state ? rewrite(store, state->next) : NULL;
        const Term *image = value && value->op == OP_CONSTANT ? value : variables.at[i];
        EACH (j, view->values)
            image = view->values.at[j] == value ? view->variables.at[j] : image;
        for (size_t j = 0; image == variables.at[i] && j < game->sights.count; j++) {
            Sight sight = game->sights.at[j];
            if (sight.value != value)
                continue;
            image = sight.value = view_tie(game, view, sight);
            PUSH(store->arena, *used, sight);
        }
        PUSH(store->arena, images, image);
    }
    rewrite_begin(store);
    EACH (i, variables)
        rewrite_set(store, variables.at[i], images.at[i]);
    return rewrite(store, formula);
}

const char *phrase_loop_invariant(const Scene *scene, const Solution *solution)
{
    const Game *game = scene->at_end;
    const Logic *logic = &game->logic;
    TermStore *store = logic->store;
    const Term *lost = region_term(store, solution->lost.region);
    const Term *good_step = term_and(store, solution->known, game_goes_well(game));
    if ((game->stand_ins.count > 0 && scene->model.offsets.count > 1) ||
        !is_possible(logic, term_and(store, good_step, game_next(game, lost))))
        return NULL;
    View view = {.vocabulary.logic = logic, .ties = store->yes};
    Sights used = {0};
    lost = in_sights(scene, &view, &used, lost_after_first_tick(scene, lost));
    const Term *ranges = sights_in_range(store, used);
    const Region region =
        region_tidy(logic, ranges, region_project(logic, ranges, lost, variables_of(store, lost)));
    /* What no clause can name is left for the prover to find. */
    Region named = {0};
    EACH (i, region)
        if (can_name(&view.vocabulary, term_all(store, region.at[i])))
            PUSH(store->arena, named, region.at[i]);
    return named.count > 0
               ? phrase_complement(&view.vocabulary, fold_region(&view.vocabulary, game->sights, named))
               : NULL;
}

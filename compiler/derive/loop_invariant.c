#include "derive/loop_invariant.h"

#include "derive/fold.h"
#include "derive/view.h"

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

const char *phrase_loop_invariant(const Scene *scene, const Recovery *recovery)
{
    const Game *game = scene->at_end;
    const Logic *logic = &game->logic;
    TermStore *store = logic->store;
    const Term *good_step = term_and(store, recovery->known, game_goes_well(game));
    if (!recovery->lost_after_tick ||
        !is_possible(logic, term_and(store, good_step, game_next(game, recovery->lost))))
        return NULL;
    View view = {.vocabulary.logic = logic, .ties = store->yes};
    Sights used = {0};
    const Term *lost = in_sights(scene, &view, &used, recovery->lost_after_tick);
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

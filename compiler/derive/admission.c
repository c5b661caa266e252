#include "derive/admission.h"

#include "derive/fold.h"
#include "derive/switch_share.h"

/* A `switch when` spares the call of the advanced controller, and is chosen if it admits this share of what a
   `require` would. */
#define ENOUGH_FOR_A_SWITCH 0.95

static const Term *early_ranges(const Game *game)
{
    Terms ranges = {0};
    EACH (i, game->events) {
        const Event *event = &game->events.at[i];
        const bool is_range =
            event->check && (event->check->kind == CHECK_RANGE || event->check->kind == CHECK_INPUT_RANGE);
        if (is_range && !event->is_goal && game_is_early(game, event->holds))
            PUSH(game->logic.store->arena, ranges, event->holds);
    }
    return term_all(game->logic.store, ranges);
}

static bool shares_variable(TermStore *store, const Term *value, Terms variables)
{
    const Terms own = variables_of(store, value);
    EACH (i, own)
        if (terms_contain(variables, own.at[i]))
            return true;
    return false;
}

/* The present inputs, and whatever else the risk itself depends on. An old reading would let a guard rule out
   a jump of the state, and so misjudge one. */
static Sights present_sights(const Game *game, const Term *risky)
{
    TermStore *store = game->logic.store;
    const Terms variables = variables_of(store, risky);
    Sights sights = {0};
    EACH (i, game->sights) {
        const Sight sight = game->sights.at[i];
        if ((sight.is_variable && sight.of->kind == VARIABLE_INPUT) ||
            shares_variable(store, sight.value, variables))
            PUSH(store->arena, sights, sight);
    }
    return sights;
}

static bool hides_state(const Refusal *refusal, const Term *risky)
{
    const Terms variables = variables_of(refusal->game->logic.store, risky);
    EACH (i, variables)
        if (terms_contain(refusal->game->state_variables, variables.at[i]) &&
            !view_shows(&refusal->view, variables.at[i]))
            return true;
    return false;
}

/* A sensor that comes after the component made its promise in the last step. */
static const Term *left_by_last_step(Game *game, const Term *known)
{
    TermStore *store = game->logic.store;
    const Term *facts = known;
    EACH (i, game->events)
        if (!game->events.at[i].is_goal)
            facts = term_and(store, facts, game->events.at[i].holds);
    return term_or(store, game->start, after_step(game, facts));
}

static void project_risk(Refusal *refusal, const Term *background, const Term *risky)
{
    const Logic *logic = &refusal->game->logic;
    const Term *context = term_and(logic->store, background, refusal->view.ties);
    refusal->region = region_tidy(logic, context, view_project(&refusal->view, background, risky, SIZE_MAX));
    refusal->is_total =
        !is_possible(logic, term_and(logic->store, context,
                                     term_not(logic->store, region_term(logic->store, refusal->region))));
}

static bool reads_all_of(const Refusal *refusal, const Term *risky)
{
    const Terms variables = variables_of(refusal->game->logic.store, risky);
    EACH (i, variables)
        if (!view_shows(&refusal->view, variables.at[i]))
            return false;
    return true;
}

/* It takes as little as it can for granted, so that it also judges states that no run reaches. */
static Refusal refusal_in(Game *game, const Solution *solution)
{
    const Logic *logic = &game->logic;
    TermStore *store = logic->store;
    const Term *lost = region_term(store, solution->lost.region);
    Refusal refusal = {
        .game = game,
        .ranges = term_and(store, term_and(store, solution->known, early_ranges(game)), game->decides)};
    const Term *loses = term_and(store, term_not(store, game->forced), game_goes_wrong(game, lost, false));
    const Term *risky =
        region_term(store, region_simplify(logic, refusal.ranges,
                                           region_project(logic, refusal.ranges, loses, game->early)));
    refusal.view = view_for(game, present_sights(game, risky), risky, false);
    refusal.is_blind = !reads_all_of(&refusal, risky);
    const Term *background = refusal.ranges;
    if (refusal.is_blind)
        background = term_and(store, background, game_early_facts(game));
    if (hides_state(&refusal, risky))
        background = term_and(store, background, left_by_last_step(game, solution->known));
    project_risk(&refusal, background, risky);
    refusal.needs_history = refusal.is_total && refusal.is_blind;
    if (!refusal.needs_history)
        return refusal;
    background = term_and(store, background, term_not(store, lost));
    refusal.view = view_for(game, game->sights, term_and(store, background, risky), false);
    project_risk(&refusal, background, risky);
    return refusal;
}

static const Term *admitted(const Refusal *refusal)
{
    TermStore *store = refusal->game->logic.store;
    return view_untie(&refusal->view, term_not(store, region_term(store, refusal->region)));
}

Refusal find_refusal(const Scene *scene, const Solution *solution)
{
    const Refusal late = refusal_in(scene->at_proposal, solution);
    if (late.is_total || has_own_switch(scene->coupling->target))
        return late;
    const Refusal early = refusal_in(scene->at_switch, solution);
    if (early.is_total || (early.needs_history && !late.needs_history))
        return late;
    const Term *by_require = term_and(late.game->logic.store, late.ranges, admitted(&late));
    return switch_share(late.game, by_require, admitted(&early)) >= ENOUGH_FOR_A_SWITCH ? early : late;
}

Contract phrase_guard(const Scene *scene, const Refusal *refusal)
{
    if (refusal->region.count == 0)
        return (Contract){0};
    Vocabulary vocabulary = refusal->view.vocabulary;
    const Region folded = fold_region(&vocabulary, refusal->game->sights, refusal->region);
    return refusal->game == scene->at_switch ? (Contract){.switch_when = phrase_region(&vocabulary, folded)}
                                             : (Contract){.require = phrase_complement(&vocabulary, folded)};
}

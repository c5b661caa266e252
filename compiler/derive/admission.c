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

static bool is_input(Sight sight)
{
    return sight.is_variable && sight.of->kind == VARIABLE_INPUT;
}

/* The present inputs, and whatever else the risk depends on beyond them. An old reading would let a guard
   rule out a jump of the state, and so misjudge one. */
static Sights present_sights(const Game *game, const Term *risky)
{
    TermStore *store = game->logic.store;
    Terms read = {0};
    EACH (i, game->sights)
        if (is_input(game->sights.at[i]))
            terms_append(store->arena, &read, variables_of(store, game->sights.at[i].value));
    const Terms variables = variables_of(store, risky);
    Terms unread = {0};
    EACH (i, variables)
        if (!terms_contain(read, variables.at[i]))
            PUSH(store->arena, unread, variables.at[i]);
    Sights sights = {0};
    EACH (i, game->sights)
        if (is_input(game->sights.at[i]) || shares_variable(store, game->sights.at[i].value, unread))
            PUSH(store->arena, sights, game->sights.at[i]);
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

/* The step ends in another state than it would on the baseline. */
static const Term *departs_from_baseline(const Game *game)
{
    TermStore *store = game->logic.store;
    Terms differences = {0};
    rewrite_begin(store);
    rewrite_set(store, game->forced, store->yes);
    EACH (i, game->states) {
        const State *state = &game->states.at[i];
        if (state->cell && state->cell->type != &type_controller)
            PUSH(store->arena, differences,
                 term_apply(store, OP_NE, state->next, rewrite(store, state->next)));
    }
    return term_any(store, differences);
}

static void project_risk(Refusal *refusal, const Term *background, const Term *risky)
{
    const Game *game = refusal->game;
    TermStore *store = game->logic.store;
    const Term *context = term_and(store, background, refusal->view.ties);
    refusal->region =
        region_tidy(&game->logic, context, view_project(&refusal->view, background, risky, SIZE_MAX));
    const Term *admits = term_and(store, context, term_not(store, region_term(store, refusal->region)));
    const Term *gains = term_and(store, term_not(store, game->at_start), departs_from_baseline(game));
    refusal->is_total =
        refusal->region.count > 0 && !is_possible(&game->logic, term_and(store, admits, gains));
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
static Refusal refusal_in(const Scene *scene, Game *game, const Recovery *recovery)
{
    const Logic *logic = &game->logic;
    TermStore *store = logic->store;
    Refusal refusal = {
        .game = game,
        .ranges = term_and(store, term_and(store, recovery->known, early_ranges(game)), game->decides)};
    const Term *loses = term_and(store, term_not(store, game->forced), step_loses(scene, game, recovery));
    const Term *risky =
        region_term(store, region_simplify(logic, refusal.ranges,
                                           region_project(logic, refusal.ranges, loses, game->early)));
    refusal.view = view_for(game, present_sights(game, risky), risky, false);
    refusal.is_blind = !reads_all_of(&refusal, risky);
    const Term *background = refusal.ranges;
    if (refusal.is_blind)
        background = term_and(store, background, game_early_facts(game));
    if (hides_state(&refusal, risky))
        background = term_and(store, background, left_by_last_step(game, recovery->known));
    project_risk(&refusal, background, risky);
    refusal.needs_history = refusal.is_total && refusal.is_blind;
    if (!refusal.needs_history)
        return refusal;
    background = term_and(store, background, term_not(store, recovery->lost));
    refusal.view = view_for(game, game->sights, term_and(store, background, risky), false);
    project_risk(&refusal, background, risky);
    return refusal;
}

static const Term *admitted(const Refusal *refusal)
{
    TermStore *store = refusal->game->logic.store;
    return view_untie(&refusal->view, term_not(store, region_term(store, refusal->region)));
}

Refusal find_refusal(const Scene *scene, const Recovery *recovery)
{
    const Refusal late = refusal_in(scene, scene->at_proposal, recovery);
    if (late.is_total || has_own_switch(scene->coupling->target))
        return late;
    const Refusal early = refusal_in(scene, scene->at_switch, recovery);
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

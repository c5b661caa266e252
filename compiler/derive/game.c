#include "derive/game.h"

#include "base/text.h"
#include "lower/lower.h"

/* The recoverable region is about to be found anew, and the probe is no part of the user's step. */
static bool is_wanted(const Target *target, const Check *check, Strings goals, Span probe)
{
    if (check->origin && check->origin == target_invariant(target))
        return false;
    if (check->at.source == probe.source && probe.start <= check->at.start && check->at.end <= probe.end)
        return false;
    EACH (i, goals)
        if (same(goals.at[i], check->id))
            return true;
    return goals.count == 0;
}

static Slice slice_for(Arena *arena, const Program *program, const Target *target, Strings goals, Span probe)
{
    Slice slice = {0};
    EACH (i, program->checks) {
        const Check *check = program->checks.at[i];
        if (check->role == ROLE_GIVEN)
            PUSH(arena, slice.facts, i);
        else if (is_wanted(target, check, goals, probe))
            PUSH(arena, slice.goals, i);
    }
    return slice;
}

/* A model keeps only the states that its events need, so the formula is lent to it as a last event. */
Model model_with(const Transition *transition, Slice slice, const Term *lent, Schedule schedule)
{
    TermStore *store = transition->store;
    Arena *arena = store->arena;
    const size_t checks = transition->program->checks.count;
    Transition *wider = arena_copy(arena, transition, sizeof *transition);
    wider->events_of = NEW_ARRAY(arena, Indices, checks + 1);
    for (size_t i = 0; i < checks; i++)
        wider->events_of[i] = transition->events_of[i];
    PUSH(arena, slice.facts, checks);
    PUSH(arena, wider->events_of[checks], wider->events.count);
    const Term *marker = term_variable(store, SORT_BOOL, "probe");
    PUSH(arena, wider->events,
         ((Event){.holds = term_apply(store, OP_EQ, marker, lent ? lent : store->yes)}));
    Model model = *model_new(wider, slice, schedule);
    model.events.count--;
    model.tick_events.count--;
    return model;
}

static const Term *due_in(const Model *model, Due due)
{
    TermStore *store = model->store;
    EACH (i, model->phases)
        if (model->phases.at[i].variable == due.phase)
            return term_apply(store, OP_EQ, due.phase,
                              term_number(store, SORT_INT, model->phases.at[i].steps));
    return store->yes;
}

static void rewrite_decision(Game *game)
{
    TermStore *store = game->logic.store;
    game->decides = rewrite(store, game->decides);
    EACH (i, game->sights)
        game->sights.at[i].value = rewrite(store, game->sights.at[i].value);
}

void rewrite_as_in(const Model *model)
{
    TermStore *store = model->store;
    rewrite_begin(store);
    EACH (i, model->transition->dues)
        rewrite_set(store, model->transition->dues.at[i].variable,
                    due_in(model, model->transition->dues.at[i]));
    EACH (i, model->merged)
        rewrite_set(store, model->merged.at[i].variable, model->merged.at[i].next);
}

static void adopt_decision(Game *game, const Model *model, Decision decision)
{
    TermStore *store = model->store;
    game->forced = decision.forced;
    game->decides = decision.decides;
    game->sights = decision.sights;
    rewrite_as_in(model);
    rewrite_decision(game);
    game->written = decision.probe ? rewrite(store, decision.probe) : NULL;
}

static void note_enum(Game *game, const Term *variable, const Type *type)
{
    if (type->kind == TYPE_ENUM)
        map_put_pair(game->logic.store->arena, &game->logic.enums, variable, 0, type);
}

static void adopt_variables(Game *game, const Model *model, size_t early_inputs)
{
    Arena *arena = model->store->arena;
    const Transition *transition = model->transition;
    EACH (i, transition->states) {
        const State *state = &transition->states.at[i];
        PUSH(arena, game->early, state->variable);
        if (state->cell)
            note_enum(game, state->variable, type_leaf(state->cell->type, state->leaf));
    }
    EACH (i, model->phases)
        PUSH(arena, game->early, model->phases.at[i].variable);
    EACH (i, transition->inputs) {
        note_enum(game, transition->inputs.at[i].variable, origin_type(transition->inputs.at[i].origin));
        if (i < early_inputs)
            PUSH(arena, game->early, transition->inputs.at[i].variable);
    }
}

static void adopt_states(Game *game, const Model *model)
{
    TermStore *store = model->store;
    Arena *arena = store->arena;
    game->start = model->start;
    EACH (i, model->states) {
        const State *state = &model->states.at[i];
        PUSH(arena, game->states, *state);
        PUSH(arena, game->state_variables, state->variable);
        game->start = term_and(store, game->start, term_apply(store, OP_EQ, state->variable, state->initial));
        if (!state->cell)
            continue;
        const Type *type = type_leaf(state->cell->type, state->leaf);
        PUSH(arena, game->type_facts, term_well_typed(store, state->variable, type));
        PUSH(arena, game->type_facts, term_within(store, state->variable, type));
    }
    EACH (i, model->phases) {
        const Phase phase = model->phases.at[i];
        const Type *range =
            type_ranged(arena, &type_int, rational_of(arena, 1), rational_of(arena, phase.steps));
        PUSH(arena, game->type_facts, term_within(store, phase.variable, range));
    }
}

static bool leaves_linear_arithmetic(const Term *term)
{
    return term->op == OP_MULTIPLY ? term->operands[0]->op != OP_CONSTANT
           : op_is_division(term->op)
               ? term->operands[1]->op != OP_CONSTANT
               : term->op == OP_CALL || term->op == OP_SQRT || op_is_transcendental(term->op);
}

static void make_linear(Game *game)
{
    TermStore *store = game->logic.store;
    Terms nodes = {0};
    visit_begin(store);
    EACH (i, game->events)
        visit(store, game->events.at[i].holds, &nodes);
    EACH (i, game->states)
        visit(store, game->states.at[i].next, &nodes);
    const size_t in_step = nodes.count;
    visit(store, game->decides, &nodes);
    EACH (i, game->sights)
        visit(store, game->sights.at[i].value, &nodes);
    rewrite_begin(store);
    EACH (i, nodes) {
        if (!leaves_linear_arithmetic(nodes.at[i]))
            continue;
        const StandIn stand_in = {nodes.at[i], term_variable(store, nodes.at[i]->sort, "nonlinear")};
        rewrite_set(store, stand_in.term, stand_in.variable);
        if (i < in_step)
            PUSH(store->arena, game->stand_ins, stand_in);
        if (game_is_early(game, stand_in.term))
            PUSH(store->arena, game->early, stand_in.variable);
    }
    EACH (i, game->events)
        game->events.at[i].holds = rewrite(store, game->events.at[i].holds);
    EACH (i, game->states)
        game->states.at[i].next = rewrite(store, game->states.at[i].next);
    rewrite_decision(game);
}

Game *game_in(const Model *model, Decision decision)
{
    Arena *arena = model->store->arena;
    Game *game = NEW(arena, Game);
    *game = (Game){.logic.store = model->store, .at_start = model->transition->at_start};
    EACH (i, model->events)
        PUSH(arena, game->events, model->events.at[i]);
    adopt_decision(game, model, decision);
    adopt_variables(game, model, decision.early_inputs);
    adopt_states(game, model);
    make_linear(game);
    game->readable = game->sights;
    return game;
}

Game *game_new(Arena *arena, const Target *target, Strings goals)
{
    const Program *program = lower_for_proof(arena, target->spec, target->unit);
    const Transition *transition = transition_of(arena, program);
    const Decision decision = find_decision(transition, target);
    const Span probe = decision.probe ? (Span){target->simplex->at.source, LAST(target->lets)->at.start,
                                               target->simplex->at.start}
                                      : (Span){0};
    const Model model = model_with(transition, slice_for(arena, program, target, goals, probe),
                                   decision.probe, SCHEDULE_PHASED);
    return game_in(&model, decision);
}

const char *why_approximate(const Game *game)
{
    return game->stand_ins.at[0].term->op == OP_CALL ? "it rests on an extern fun"
                                                     : "the arithmetic is not linear";
}

bool game_is_early(const Game *game, const Term *term)
{
    const Terms variables = variables_of(game->logic.store, term);
    EACH (i, variables)
        if (!terms_contain(game->early, variables.at[i]))
            return false;
    return true;
}

const Term *game_next(const Game *game, const Term *formula)
{
    TermStore *store = game->logic.store;
    rewrite_begin(store);
    EACH (i, game->states)
        rewrite_set(store, game->states.at[i].variable, game->states.at[i].next);
    return rewrite(store, formula);
}

const Term *game_goes_well(const Game *game)
{
    Terms all = {0};
    EACH (i, game->events)
        PUSH(game->logic.store->arena, all, game->events.at[i].holds);
    return term_all(game->logic.store, all);
}

/* A fact after a goal cannot be used for it, so none counts as early after a goal that the decision may sway.
 */
static bool is_early_fact(const Game *game, size_t event)
{
    for (size_t i = 0; i <= event; i++)
        if (game->events.at[i].is_goal && !game_is_early(game, game->events.at[i].holds))
            return false;
    return !game->events.at[event].is_goal && game_is_early(game, game->events.at[event].holds);
}

const Term *game_goes_wrong(const Game *game, const Term *bad, bool early_facts)
{
    TermStore *store = game->logic.store;
    const Term *wrong = game_next(game, bad);
    for (size_t i = game->events.count; i-- > 0;) {
        const Event *event = &game->events.at[i];
        if (event->is_goal)
            wrong = term_or(store, term_not(store, event->holds), wrong);
        else if (early_facts || !is_early_fact(game, i))
            wrong = term_and(store, event->holds, wrong);
    }
    return wrong;
}

const Term *game_early_facts(const Game *game)
{
    Terms facts = {0};
    EACH (i, game->events)
        if (is_early_fact(game, i))
            PUSH(game->logic.store->arena, facts, game->events.at[i].holds);
    return term_all(game->logic.store, facts);
}

const Term *game_early_goals(const Game *game)
{
    Terms goals = {0};
    EACH (i, game->events)
        if (game->events.at[i].is_goal && game_is_early(game, game->events.at[i].holds))
            PUSH(game->logic.store->arena, goals, game->events.at[i].holds);
    return term_all(game->logic.store, goals);
}

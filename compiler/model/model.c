#include "model/model.h"

#include "model/merge.h"

#include <assert.h>
#include <stdlib.h>

/* A slice's part of a tick. */
typedef struct Cut {
    const Transition *transition;
    TermStore *store;
    Events events;
    States states;
    VEC(const Input *) inputs;
    VEC(Due) dues;
    bool idles; /* nothing happens in a tick at which no period is due */
} Cut;

static void choose_events(const Transition *transition, Indices checks, bool as_goals, Indices *chosen)
{
    EACH (i, checks) {
        const Indices events = transition->events_of[checks.at[i]];
        EACH (j, events)
            if (transition->events.at[events.at[j]].is_goal == as_goals)
                PUSH(transition->store->arena, *chosen, events.at[j]);
    }
}

static bool is_idle_with_nothing_due(const Cut *cut)
{
    TermStore *store = cut->store;
    rewrite_begin(store);
    EACH (i, cut->dues)
        rewrite_set(store, cut->dues.at[i].variable, store->no);
    EACH (i, cut->states)
        if (cut->states.at[i].cell && rewrite(store, cut->states.at[i].next) != cut->states.at[i].variable)
            return false;
    /* An input can always be in its range. */
    EACH (i, cut->events) {
        const Event *event = &cut->events.at[i];
        const bool harmless = !event->is_goal && event->check && event->check->kind == CHECK_INPUT_RANGE;
        if (!harmless && rewrite(store, event->holds) != store->yes)
            return false;
    }
    return cut->dues.count > 0;
}

static int by_id(const void *a, const void *b)
{
    const uint32_t left = (*(const Term *const *)a)->id;
    const uint32_t right = (*(const Term *const *)b)->id;
    return (left > right) - (left < right);
}

static Cut cut_out(const Transition *transition, Slice slice)
{
    TermStore *store = transition->store;
    Cut cut = {.transition = transition, .store = store};
    Indices chosen = {0};
    choose_events(transition, slice.facts, false, &chosen);
    choose_events(transition, slice.goals, true, &chosen);
    Terms cone = {0};
    visit_begin(store);
    visit(store, transition->at_start, &cone);
    EACH (i, chosen)
        visit_cone(transition, transition->events.at[chosen.at[i]].holds, &cone);
    visit_side_facts(transition, &cone, &chosen);
    indices_sort(&chosen);
    EACH (i, chosen)
        PUSH(store->arena, cut.events, transition->events.at[chosen.at[i]]);
    qsort(cone.at, cone.count, sizeof(Term *), by_id);
    EACH (i, cone) {
        if (transition_state(transition, cone.at[i]))
            PUSH(store->arena, cut.states, *transition_state(transition, cone.at[i]));
        else if (transition_input(transition, cone.at[i]))
            PUSH(store->arena, cut.inputs, transition_input(transition, cone.at[i]));
    }
    EACH (i, transition->dues)
        if (was_visited(store, transition->dues.at[i].variable))
            PUSH(store->arena, cut.dues, transition->dues.at[i]);
    cut.idles = is_idle_with_nothing_due(&cut);
    return cut;
}

uint64_t common_divisor(uint64_t a, uint64_t b)
{
    return b == 0 ? a : common_divisor(b, a % b);
}

static uint64_t next_active_tick(const Cut *cut, uint64_t tick)
{
    uint64_t next = cut->idles ? UINT64_MAX : tick + 1;
    EACH (i, cut->dues) {
        const uint64_t due = (tick / cut->dues.at[i].period + 1) * cut->dues.at[i].period;
        next = due < next ? due : next;
    }
    return next;
}

static bool all_are_due(const Cut *cut, uint64_t tick)
{
    EACH (i, cut->dues)
        if (tick % cut->dues.at[i].period != 0)
            return false;
    return true;
}

size_t active_ticks(const Transition *transition, Slice slice, size_t most)
{
    const Cut cut = cut_out(transition, slice);
    size_t count = 1;
    for (uint64_t tick = next_active_tick(&cut, 0); count <= most && !all_are_due(&cut, tick); count++)
        tick = next_active_tick(&cut, tick);
    return count;
}

/* Adds one tick to the model's step, with the periods' variables already being rewritten. */
static void add_tick(Model *model, const Cut *cut, uint64_t offset)
{
    TermStore *store = cut->store;
    PUSH(store->arena, model->offsets, offset);
    EACH (i, cut->states)
        rewrite_set(store, cut->states.at[i].variable, model->states.at[i].next);
    EACH (i, cut->inputs) {
        const Term *source = cut->inputs.at[i]->variable;
        const Term *variable = offset == 0 ? source
                                           : term_variable(store, source->sort,
                                                           arena_format(store->arena, "%s+%llu", source->name,
                                                                        (unsigned long long)offset));
        rewrite_set(store, source, variable);
        PUSH(store->arena, model->inputs, ((StepInput){variable, cut->inputs.at[i], offset}));
        const Term *well_typed = term_well_typed(store, variable, origin_type(cut->inputs.at[i]->origin));
        PUSH(store->arena, model->events, ((Event){well_typed, NULL, false, offset, false}));
    }
    EACH (i, cut->events) {
        Event event = cut->events.at[i];
        event.holds = rewrite(store, event.holds);
        event.offset = offset;
        PUSH(store->arena, model->events, event);
    }
    EACH (i, cut->states)
        model->states.at[i].next = rewrite(store, cut->states.at[i].next);
}

static void fold_hyperperiod(Model *model, const Cut *cut)
{
    uint64_t tick = 0;
    do {
        rewrite_begin(cut->store);
        EACH (i, cut->dues)
            rewrite_set(cut->store, cut->dues.at[i].variable,
                        tick % cut->dues.at[i].period == 0 ? cut->store->yes : cut->store->no);
        add_tick(model, cut, tick);
        tick = next_active_tick(cut, tick);
    } while (!all_are_due(cut, tick));
    model->ticks_per_step = tick;
}

static void count_phases(Model *model, const Cut *cut)
{
    TermStore *store = cut->store;
    model->ticks_per_step = cut->idles ? cut->dues.at[0].period : 1;
    EACH (i, cut->dues)
        model->ticks_per_step = common_divisor(model->ticks_per_step, cut->dues.at[i].period);
    assert(model->ticks_per_step > 0);
    const Term *one = term_number(store, SORT_INT, 1);
    rewrite_begin(store);
    EACH (i, cut->dues) {
        const Due due = cut->dues.at[i];
        const Phase phase = {due.phase, (int64_t)(due.period / model->ticks_per_step)};
        const Term *full = term_number(store, SORT_INT, phase.steps);
        const Term *is_due = phase.steps == 1 ? store->yes : term_apply(store, OP_EQ, phase.variable, full);
        rewrite_set(store, due.variable, is_due);
        if (phase.steps == 1)
            continue;
        const Term *next = term_if(store, is_due, one, term_apply(store, OP_ADD, phase.variable, one));
        PUSH(store->arena, model->phases, phase);
        PUSH(store->arena, model->states, ((State){phase.variable, full, next, NULL, 0}));
    }
    add_tick(model, cut, 0);
}

static void drop_unused(Model *model)
{
    TermStore *store = model->store;
    Terms used = {0};
    size_t kept = 0;
    visit_begin(store);
    EACH (i, model->events) {
        visit(store, model->events.at[i].holds, &used);
        if (model->events.at[i].holds != store->yes)
            model->events.at[kept++] = model->events.at[i];
    }
    model->events.count = kept;
    EACH (i, model->states) {
        visit(store, model->states.at[i].next, &used);
        visit(store, model->states.at[i].initial, &used);
    }
    kept = 0;
    EACH (i, model->inputs)
        if (was_visited(store, model->inputs.at[i].variable))
            model->inputs.at[kept++] = model->inputs.at[i];
    model->inputs.count = kept;
    EACH (i, used) {
        model->nonlinear |= used.at[i]->nonlinear;
        model->opaque |= used.at[i]->opaque;
    }
}

static void describe_start(Model *model)
{
    TermStore *store = model->store;
    Terms known = {0};
    Map seen = {0};
    EACH (i, model->states) {
        const State *state = &model->states.at[i];
        if (state->initial->op != OP_VARIABLE || map_get_pair(&seen, state->initial, 0))
            continue;
        map_put_pair(store->arena, &seen, state->initial, 0, state);
        const Type *type = type_leaf(state->cell->type, state->leaf);
        PUSH(store->arena, model->starts, state->initial);
        PUSH(store->arena, known, term_well_typed(store, state->initial, type));
        PUSH(store->arena, known, term_within(store, state->initial, type));
    }
    model->start = term_all(store, known);
}

static bool has_int_overflow_goal(const Model *model)
{
    EACH (i, model->events)
        if (model->events.at[i].is_goal && model->events.at[i].check->kind == CHECK_OVERFLOW &&
            model->events.at[i].check->of_int)
            return true;
    return false;
}

static void note_64_bits(TermStore *store, const Term *variable, const Type *type, Terms *known)
{
    if (type->kind != TYPE_INT || type->low)
        return;
    PUSH(store->arena, *known, term_apply(store, OP_GE, variable, term_number(store, SORT_INT, INT64_MIN)));
    PUSH(store->arena, *known, term_apply(store, OP_LE, variable, term_number(store, SORT_INT, INT64_MAX)));
}

/* No run is taken to be longer than LONGEST_RUN. */
static const Term *count_ticks(Model *model)
{
    TermStore *store = model->store;
    const Term *elapsed = model->elapsed = model->transition->elapsed;
    const Term *next =
        term_apply(store, OP_ADD, elapsed, term_number(store, SORT_INT, (int64_t)model->ticks_per_step));
    PUSH(store->arena, model->states, ((State){elapsed, term_number(store, SORT_INT, 0), next, NULL, 0}));
    return term_apply(store, OP_LT, elapsed, term_number(store, SORT_INT, LONGEST_RUN));
}

/* Up to the first overflow every int is one of C's. */
static void limit_to_64_bits(Model *model)
{
    TermStore *store = model->store;
    Terms known = {0};
    if (has_int_overflow_goal(model))
        PUSH(store->arena, known, count_ticks(model));
    EACH (i, model->states) {
        const State *state = &model->states.at[i];
        if (state->cell)
            note_64_bits(store, state->variable, type_leaf(state->cell->type, state->leaf), &known);
    }
    EACH (i, model->inputs)
        note_64_bits(store, model->inputs.at[i].variable, origin_type(model->inputs.at[i].source->origin),
                     &known);
    const Events later = model->events;
    model->events = (Events){0};
    PUSH(store->arena, model->events, ((Event){.holds = term_all(store, known)}));
    EACH (i, later)
        PUSH(store->arena, model->events, later.at[i]);
}

const Model *model_new(const Transition *transition, Slice slice, Schedule schedule)
{
    const Cut cut = cut_out(transition, slice);
    Model *model = NEW(cut.store->arena, Model);
    *model = (Model){.transition = transition,
                     .store = cut.store,
                     .slice = slice,
                     .schedule = schedule,
                     .tick_events = cut.events};
    EACH (i, cut.states) {
        PUSH(cut.store->arena, model->states, cut.states.at[i]);
        LAST(model->states).next = LAST(model->states).variable;
    }
    if (schedule == SCHEDULE_FOLDED)
        fold_hyperperiod(model, &cut);
    else
        count_phases(model, &cut);
    merge_equal_states(model);
    drop_unused(model);
    describe_start(model);
    if (transition->program->on_doubles)
        limit_to_64_bits(model);
    return model;
}

Terms model_adopt(const Model *model, Terms formulas)
{
    TermStore *store = model->store;
    /* Any other variable is rewritten to `foreign`, and so is whatever contains one. */
    const Term *foreign = term_variable(store, SORT_BOOL, "foreign");
    Terms nodes = {0};
    visit_begin(store);
    EACH (i, formulas)
        visit(store, formulas.at[i], &nodes);
    rewrite_begin(store);
    EACH (i, nodes)
        if (nodes.at[i]->op == OP_VARIABLE)
            rewrite_set(store, nodes.at[i], foreign);
    EACH (i, model->states)
        rewrite_set(store, model->states.at[i].variable, model->states.at[i].variable);
    EACH (i, model->merged)
        rewrite_set(store, model->merged.at[i].variable, model->merged.at[i].next);
    EACH (i, nodes)
        for (size_t j = 0; j < nodes.at[i]->count; j++)
            if (rewrite(store, nodes.at[i]->operands[j]) == foreign)
                rewrite_set(store, nodes.at[i], foreign);
    Terms adopted = {0};
    EACH (i, formulas)
        if (rewrite(store, formulas.at[i]) != foreign && rewrite(store, formulas.at[i]) != store->yes)
            PUSH(store->arena, adopted, rewrite(store, formulas.at[i]));
    return adopted;
}

const Model *model_without_products(const Model *model)
{
    Model *copy = arena_copy(model->store->arena, model, sizeof *model);
    copy->opaque |= model->nonlinear;
    copy->hides_products = true;
    copy->nonlinear = false;
    return copy;
}

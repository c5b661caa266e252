#include "kernel/relevance.h"

#include <stdlib.h>

typedef struct Collector {
    Arena *arena;
    Origins found;
    Map seen;
    size_t most;
} Collector;

static void add(Collector *collector, Origin origin)
{
    while (origin.cell && origin.cell->origin)
        origin.cell = origin.cell->origin;
    const bool is_function = origin.call && origin.call->kind == CALL_FUNCTION;
    const void *object = origin.instance ? (const void *)origin.instance : origin.cell;
    const bool is_of_plant = origin.call
                                 ? origin.call->kind == CALL_DISTURBANCE || origin.call->kind == CALL_MOMENT
                                 : origin.cell && origin.cell->stands_for;
    if (!object || (!origin.instance && !is_function && !is_of_plant && !cell_is_variable(origin.cell)) ||
        collector->found.count >= collector->most || map_get_pair(&collector->seen, object, origin.leaf))
        return;
    map_put_pair(collector->arena, &collector->seen, object, origin.leaf, object);
    origin.call = is_function ? origin.call : NULL;
    PUSH(collector->arena, collector->found, origin);
    if (origin.instance)
        add(collector, (Origin){.cell = origin.instance->selector});
}

static void add_leaf(Collector *collector, const Program *program, size_t leaf)
{
    size_t low = 0;
    for (size_t high = program->cells.count; high - low > 1;)
        *(program->cells.at[(low + high) / 2]->offset <= leaf ? &low : &high) = (low + high) / 2;
    add(collector, (Origin){.cell = program->cells.at[low], .leaf = leaf - program->cells.at[low]->offset});
}

static void add_variables(Collector *collector, const Transition *transition, Terms terms)
{
    EACH (i, terms) {
        const State *state = transition_state(transition, terms.at[i]);
        const Input *input = transition_input(transition, terms.at[i]);
        if (state || input)
            add(collector, input ? input->origin : (Origin){.cell = state->cell, .leaf = state->leaf});
    }
}

static bool mentions_any(const Transition *transition, Terms terms, const Map *variables)
{
    EACH (i, terms)
        if ((transition_state(transition, terms.at[i]) || transition_input(transition, terms.at[i])) &&
            map_get_pair(variables, terms.at[i], 0))
            return true;
    return false;
}

/* Variables are also tied to each other by the facts. */
static void add_neighbours(Collector *collector, const Model *model, Terms cone)
{
    Map in_cone = {0};
    EACH (i, cone)
        map_put_pair(collector->arena, &in_cone, cone.at[i], 0, cone.at[i]);
    for (size_t i = 0; i < model->tick_events.count && collector->found.count < MOST_ROWS; i++) {
        const Event *event = &model->tick_events.at[i];
        if (event->is_goal || !event->check || event->check->kind == CHECK_INPUT_RANGE ||
            event->check->kind == CHECK_RANGE)
            continue;
        Terms terms = {0};
        visit_begin(model->store);
        visit(model->store, event->holds, &terms);
        if (mentions_any(model->transition, terms, &in_cone))
            add_variables(collector, model->transition, terms);
    }
}

/* They act through a solution, which is further off than the neighbours. */
static void add_disturbances(Collector *collector, const Transition *transition)
{
    Map shown = {0};
    EACH (i, collector->found) {
        const Cell *cell = collector->found.at[i].cell;
        map_put_pair(collector->arena, &shown, cell && cell->stands_for ? cell->stands_for : cell, 0, cell);
    }
    EACH (i, transition->inputs) {
        const Origin output = transition->inputs.at[i].origin;
        if (output.call && output.call->kind == CALL_STEP && map_get_pair(&shown, output.cell, 0))
            map_put_pair(collector->arena, &shown, output.call->scope, 0, output.call);
    }
    collector->most = SIZE_MAX;
    EACH (i, transition->inputs) {
        const Origin origin = transition->inputs.at[i].origin;
        if (origin.call && origin.call->kind == CALL_DISTURBANCE &&
            map_get_pair(&shown, origin.call->scope, 0))
            add(collector, origin);
    }
}

static int in_declared_order(const void *left, const void *right)
{
    const Origin *a = left;
    const Origin *b = right;
    const size_t first =
        a->instance ? 2 * a->instance->selector->offset + 1 : 2 * (a->cell->offset + a->leaf);
    const size_t second =
        b->instance ? 2 * b->instance->selector->offset + 1 : 2 * (b->cell->offset + b->leaf);
    return (first > second) - (first < second);
}

Origins relevant_to(const Model *model, const Check *goal)
{
    const Transition *transition = model->transition;
    Collector collector = {.arena = model->store->arena, .most = SIZE_MAX};
    const Indices read = transition->leaves_read[goal->index];
    EACH (i, read)
        add_leaf(&collector, transition->program, read.at[i]);
    collector.most = MOST_ROWS;
    Terms cone = {0};
    visit_begin(model->store);
    const Indices events = transition->events_of[goal->index];
    EACH (i, events)
        visit_cone(transition, transition->events.at[events.at[i]].holds, &cone);
    /* They hold the arguments of extern funs. */
    visit_side_facts(transition, &cone, &(Indices){0});
    add_variables(&collector, transition, cone);
    add_neighbours(&collector, model, cone);
    if (transition->program->has_plants)
        add_disturbances(&collector, transition);
    if (collector.found.count > 0)
        qsort(collector.found.at, collector.found.count, sizeof(Origin), in_declared_order);
    return collector.found;
}

#include "model/transition.h"

#include "base/text.h"
#include "core/columns.h"
#include "model/monotonicity.h"

typedef struct Encoder {
    Transition *transition;
    Map names;
    Roundings roundings;
} Encoder;

/* Names are unique, so that a stored lemma can use them. */
static const Term *new_variable(Encoder *encoder, Sort sort, const char *wanted)
{
    TermStore *store = encoder->transition->store;
    size_t *uses = map_get(&encoder->names, wanted);
    if (!uses)
        map_put(store->arena, &encoder->names, wanted, NEW(store->arena, size_t));
    const Term *variable =
        term_variable(store, sort, uses ? arena_format(store->arena, "%s~%zu", wanted, ++*uses) : wanted);
    map_put(store->arena, &encoder->transition->variables_by_name, variable->name, variable);
    return variable;
}

static void add_event(Transition *transition, Event event)
{
    if (event.holds == transition->store->yes)
        return;
    if (event.check)
        PUSH(transition->store->arena, transition->events_of[event.check->index], transition->events.count);
    PUSH(transition->store->arena, transition->events, event);
}

static const Term *outside(Executor *executor, Origin origin)
{
    Encoder *encoder = executor->context;
    Transition *transition = encoder->transition;
    Arena *arena = transition->store->arena;
    const char *name = origin.instance ? forced_column(arena, origin.instance)
                       : origin.call   ? result_columns(arena, origin.call, origin.port, origin.leaf).own
                                       : variable_column(arena, origin.cell, origin.leaf);
    const Term *variable = new_variable(encoder, sort_of(origin_type(origin)), name);
    PUSH(arena, transition->inputs, ((Input){variable, origin, nominal_value(executor, origin)}));
    if (origin.call && origin.call->is_nearest)
        PUSH(arena, encoder->roundings,
             ((Rounding){executor->leaves[origin.call->reads.at[0].cell->offset], variable}));
    return variable;
}

static const Term *due(Executor *executor, uint32_t period)
{
    Encoder *encoder = executor->context;
    Transition *transition = encoder->transition;
    EACH (i, transition->dues)
        if (transition->dues.at[i].period == period)
            return transition->dues.at[i].variable;
    const Term *variable =
        new_variable(encoder, SORT_BOOL, arena_format(executor->store->arena, "due:%u", period));
    const Term *phase =
        new_variable(encoder, SORT_INT, arena_format(executor->store->arena, "phase:%u", period));
    PUSH(executor->store->arena, transition->dues, ((Due){variable, phase, period}));
    return variable;
}

static void reach(Executor *executor, const Check *check, const Term *holds)
{
    Transition *transition = ((Encoder *)executor->context)->transition;
    const bool is_goal = check && check->role == ROLE_GOAL;
    check = check && check->kind == CHECK_ROUNDING ? NULL : check;
    if (!check && holds != executor->store->yes)
        PUSH(executor->store->arena, transition->side_facts,
             ((SideFact){LAST(transition->inputs).variable, transition->events.count}));
    add_event(transition, (Event){holds, check, is_goal, 0, executor->is_enclosure});
    for (size_t i = 0; check && i < executor->reads.count; i++)
        PUSH(executor->store->arena, transition->leaves_read[check->index], executor->reads.at[i]);
    /* A system's own clause is also a fact, for the obligations that name it after `by`. */
    if (is_goal && check->scope->unit->kind == UNIT_SYSTEM &&
        (check->kind == CHECK_GUARANTEE || check->kind == CHECK_INVARIANT))
        add_event(transition, (Event){.holds = holds, .check = check});
}

static void start_cell(Encoder *encoder, Executor *executor, const Term **initial, const Cell *cell)
{
    Transition *transition = encoder->transition;
    TermStore *store = transition->store;
    for (size_t leaf = 0; leaf < cell->type->leaves; leaf++) {
        const Sort sort = sort_of(type_leaf(cell->type, leaf));
        const char *name = variable_column(store->arena, cell, leaf);
        const Rational given = expr_leaf(cell->initial, leaf);
        const Term **value = &initial[cell->offset + leaf];
        if (cell->kind == CELL_INPUT && !transition->program->inputs_start_as_declared) {
            *value = new_variable(encoder, sort, arena_format(store->arena, "initial:%s", name));
            PUSH(store->arena, transition->starts, ((Input){*value, {.cell = cell, .leaf = leaf}, NULL}));
            continue;
        }
        *value = cell->origin ? initial[cell->origin->offset + leaf]
                 : given      ? term_constant(store, sort, given)
                              : term_number(store, sort, 0);
        if (cell->kind == CELL_INPUT)
            continue;
        const Term *variable = new_variable(
            encoder, sort, cell->kind == CELL_MEMORY ? dotted(store->arena, cell->scope->path, name) : name);
        executor->leaves[cell->offset + leaf] = variable;
        PUSH(store->arena, transition->states, ((State){variable, *value, NULL, cell, leaf}));
    }
}

static void index_variables(Transition *transition)
{
    Arena *arena = transition->store->arena;
    EACH (i, transition->states)
        map_put_pair(arena, &transition->states_by_variable, transition->states.at[i].variable, 0,
                     &transition->states.at[i]);
    EACH (i, transition->inputs) {
        const Input *input = &transition->inputs.at[i];
        map_put_pair(arena, &transition->inputs_by_variable, input->variable, 0, input);
        map_put_pair(arena, &transition->inputs_by_origin, origin_object(input->origin), input->origin.leaf,
                     input);
    }
}

const Transition *transition_of(Arena *arena, const Program *program)
{
    TermStore *store = term_store_new(arena);
    Transition *transition = NEW(arena, Transition);
    *transition = (Transition){.store = store,
                               .program = program,
                               .events_of = NEW_ARRAY(arena, Indices, program->checks.count),
                               .leaves_read = NEW_ARRAY(arena, Indices, program->checks.count)};
    Encoder encoder = {.transition = transition};
    Executor *executor = executor_new(store, program);
    executor->context = &encoder;
    executor->outside = outside;
    executor->due = due;
    executor->reach = reach;

    transition->at_start = new_variable(&encoder, SORT_BOOL, "at:start");
    PUSH(arena, transition->states, ((State){transition->at_start, store->yes, store->no, NULL, 0}));
    const Term **initial = NEW_ARRAY(arena, const Term *, program->leaves);
    EACH (i, program->cells)
        if (cell_is_variable(program->cells.at[i]) || program->cells.at[i]->kind == CELL_MEMORY)
            start_cell(&encoder, executor, initial, program->cells.at[i]);
    execute_tick(executor);
    EACH (i, transition->states) {
        State *state = &transition->states.at[i];
        state->next = state->cell ? executor->leaves[state->cell->offset + state->leaf] : state->next;
    }
    index_variables(transition);
    add_monotonicity(transition, encoder.roundings);
    transition->elapsed = new_variable(&encoder, SORT_INT, "at:tick");
    return transition;
}

const State *transition_state(const Transition *transition, const Term *variable)
{
    return variable->op == OP_VARIABLE ? map_get_pair(&transition->states_by_variable, variable, 0) : NULL;
}

const Input *transition_input(const Transition *transition, const Term *variable)
{
    return variable->op == OP_VARIABLE ? map_get_pair(&transition->inputs_by_variable, variable, 0) : NULL;
}

void visit_cone(const Transition *transition, const Term *root, Terms *found)
{
    size_t next = found->count;
    visit(transition->store, root, found);
    for (; next < found->count; next++) {
        const State *state = transition_state(transition, found->at[next]);
        if (state)
            visit(transition->store, state->next, found);
    }
}

void visit_side_facts(const Transition *transition, Terms *cone, Indices *chosen)
{
    for (size_t before = SIZE_MAX; before != chosen->count;) {
        before = chosen->count;
        EACH (i, transition->side_facts) {
            const SideFact fact = transition->side_facts.at[i];
            const Term *holds = transition->events.at[fact.event].holds;
            if (was_visited(transition->store, fact.result) && !was_visited(transition->store, holds)) {
                PUSH(transition->store->arena, *chosen, fact.event);
                visit_cone(transition, holds, cone);
            }
        }
    }
}

const Input *transition_input_of(const Transition *transition, Origin origin)
{
    return map_get_pair(&transition->inputs_by_origin, origin_object(origin), origin.leaf);
}

#include "model/unroll.h"

static const Term *new_variable(const Unrolling *unrolling, Sort sort, const char *name, size_t frame)
{
    TermStore *store = unrolling->model->store;
    return term_variable(store, sort, arena_format(store->arena, "%s%s@%zu", unrolling->prefix, name, frame));
}

static void define(Unrolling *unrolling, const Term *definition)
{
    if (definition != unrolling->model->store->yes)
        PUSH(unrolling->model->store->arena, unrolling->definitions, definition);
}

Unrolling *unrolling_new(const Model *model, bool from_start, Z3 *z3, const char *prefix)
{
    TermStore *store = model->store;
    Unrolling *unrolling = NEW(store->arena, Unrolling);
    *unrolling = (Unrolling){.model = model,
                             .prefix = prefix,
                             .solver = z3 ? solver_new(z3, store) : NULL,
                             .purifier = {.store = store,
                                          .prefix = prefix,
                                          .known = &unrolling->definitions,
                                          .nonlinear = model->nonlinear,
                                          .hides_products = model->hides_products}};
    const Term **states = NEW_ARRAY(store->arena, const Term *, model->states.count);
    EACH (i, model->states) {
        const State *state = &model->states.at[i];
        states[i] = from_start ? state->initial
                               : new_variable(unrolling, state->variable->sort, state->variable->name, 0);
    }
    if (from_start)
        define(unrolling, model->start);
    PUSH(store->arena, unrolling->frames, ((Frame){.states = states, .reached = store->yes}));
    return unrolling;
}

static void enter(const Unrolling *unrolling, size_t frame)
{
    const Model *model = unrolling->model;
    rewrite_begin(model->store);
    EACH (i, model->states)
        rewrite_set(model->store, model->states.at[i].variable, unrolling->frames.at[frame].states[i]);
}

static const Term *instantiate(Unrolling *unrolling, const Term *term)
{
    const Term *instance = rewrite(unrolling->model->store, term);
    return unrolling->keeps_functions ? instance : purify(&unrolling->purifier, instance);
}

/* A switch that implies `before` and the `pending` facts, which it empties. */
static const Term *reach_past(Unrolling *unrolling, const Term *before, Terms *pending, size_t event)
{
    TermStore *store = unrolling->model->store;
    const Term *facts = term_all(store, *pending);
    pending->count = 0;
    if (facts == store->yes)
        return before;
    const Term *reached = new_variable(unrolling, SORT_BOOL, arena_format(store->arena, "reached:%zu", event),
                                       unrolling->frames.count - 1);
    define(unrolling, term_implies(store, reached, term_and(store, before, facts)));
    return reached;
}

static const Term *add_events(Unrolling *unrolling, Frame *frame, size_t index)
{
    const Model *model = unrolling->model;
    TermStore *store = model->store;
    const Term *reached = frame->reached;
    Terms pending = {0};
    EACH (i, model->events) {
        const Event *event = &model->events.at[i];
        const Term *holds = instantiate(unrolling, event->holds);
        if (!event->is_goal) {
            PUSH(store->arena, pending, holds);
        } else if (holds != store->yes) {
            reached = reach_past(unrolling, reached, &pending, i);
            const Occasion occasion = {event->check, index * model->ticks_per_step + event->offset, holds,
                                       term_and(store, reached, term_not(store, holds))};
            PUSH(store->arena, frame->occasions, occasion);
        }
    }
    return reach_past(unrolling, reached, &pending, model->events.count);
}

static void add_step(Unrolling *unrolling)
{
    const Model *model = unrolling->model;
    TermStore *store = model->store;
    const size_t index = unrolling->frames.count - 1;
    Frame *frame = &unrolling->frames.at[index];
    enter(unrolling, index);
    frame->inputs = NEW_ARRAY(store->arena, const Term *, model->inputs.count);
    EACH (i, model->inputs) {
        const Term *input = model->inputs.at[i].variable;
        frame->inputs[i] = new_variable(unrolling, input->sort, input->name, index);
        rewrite_set(store, input, frame->inputs[i]);
    }
    const Frame next = {.reached = add_events(unrolling, frame, index),
                        .states = NEW_ARRAY(store->arena, const Term *, model->states.count)};
    EACH (i, model->states) {
        const Term *value = instantiate(unrolling, model->states.at[i].next);
        next.states[i] = value->count == 0 ? value
                                           : new_variable(unrolling, value->sort,
                                                          model->states.at[i].variable->name, index + 1);
        define(unrolling, term_apply(store, OP_EQ, next.states[i], value));
    }
    PUSH(store->arena, unrolling->frames, next);
}

void unroll_to(Unrolling *unrolling, size_t steps)
{
    while (unrolling->frames.count <= steps)
        add_step(unrolling);
}

Terms unrolling_at(Unrolling *unrolling, size_t frame, Terms formulas)
{
    unroll_to(unrolling, frame);
    enter(unrolling, frame);
    Terms instances = {0};
    EACH (i, formulas)
        PUSH(unrolling->model->store->arena, instances, instantiate(unrolling, formulas.at[i]));
    return instances;
}

const Term *unrolling_in_step(Unrolling *unrolling, size_t frame, const Term *formula)
{
    const Model *model = unrolling->model;
    unroll_to(unrolling, frame + 1);
    enter(unrolling, frame);
    EACH (i, model->inputs)
        rewrite_set(model->store, model->inputs.at[i].variable, unrolling->frames.at[frame].inputs[i]);
    return instantiate(unrolling, formula);
}

Satisfiability unrolling_check(Unrolling *unrolling, const Term *formula, Terms switches,
                               unsigned milliseconds)
{
    for (; unrolling->asserted < unrolling->definitions.count; unrolling->asserted++)
        solver_assert(unrolling->solver, unrolling->definitions.at[unrolling->asserted]);
    return solver_check(unrolling->solver, formula, switches, milliseconds);
}

int64_t unrolling_least(Unrolling *unrolling, const Term *formula, const Term *count, int64_t most,
                        unsigned milliseconds)
{
    TermStore *store = unrolling->model->store;
    int64_t least = -1;
    formula = term_and(store, formula, term_apply(store, OP_GE, count, term_number(store, SORT_INT, 0)));
    for (int64_t low = 0, tried = most; least < 0 || low < least; tried = low + (least - 1 - low) / 2) {
        const Term *is_small = term_apply(store, OP_LE, count, term_number(store, SORT_INT, tried));
        const Satisfiability result =
            unrolling_check(unrolling, term_and(store, formula, is_small), (Terms){0}, milliseconds);
        if (result == UNDECIDED || (result == UNSATISFIABLE && least < 0))
            return -1;
        if (result == UNSATISFIABLE)
            low = tried + 1;
        else
            rational_to_int64(solver_value(unrolling->solver, count)->value, &least);
    }
    return least;
}

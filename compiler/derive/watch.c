#include "derive/watch.h"

typedef struct Watch {
    const Transition *transition;
    Onlooker *onlooker;
    void *context;
    size_t inputs_taken;
} Watch;

static const Term *outside(Executor *executor, Origin origin)
{
    (void)origin;
    Watch *watch = executor->context;
    watch->onlooker(watch->context, executor, watch->inputs_taken);
    return watch->transition->inputs.at[watch->inputs_taken++].variable;
}

static const Term *due(Executor *executor, uint32_t period)
{
    const Due *known = ((const Watch *)executor->context)->transition->dues.at;
    while (known->period != period)
        known++;
    return known->variable;
}

const Executor *watch_tick(const Transition *transition, Onlooker *onlooker, void *context)
{
    TermStore *store = transition->store;
    Executor *executor = executor_new(store, transition->program);
    executor->context = arena_copy(store->arena, &(Watch){transition, onlooker, context, 0}, sizeof(Watch));
    executor->outside = outside;
    executor->due = due;
    executor->reach = pass_over_checks;
    EACH (i, transition->states) {
        const State *state = &transition->states.at[i];
        if (state->cell)
            executor->leaves[state->cell->offset + state->leaf] = state->variable;
    }
    execute_tick(executor);
    return executor;
}

#include "engines/methods/bounded_search.h"

void run_extend(Run *run, Solver *solver, const Unrolling *unrolling, size_t steps, uint64_t first_tick)
{
    const Model *model = run->model;
    for (size_t frame = 0; frame < steps; frame++) {
        EACH (i, model->inputs) {
            const Choice choice = {(size_t)(model->inputs.at[i].source - model->transition->inputs.at),
                                   first_tick + frame * model->ticks_per_step + model->inputs.at[i].offset,
                                   solver_value(solver, unrolling->frames.at[frame].inputs[i])->value};
            PUSH(model->store->arena, run->inputs, choice);
        }
    }
}

Run *run_of(Solver *solver, const Unrolling *unrolling, size_t steps)
{
    const Model *model = unrolling->model;
    Arena *arena = model->store->arena;
    Run *run = arena_copy(arena, &(Run){.model = model}, sizeof(Run));
    Map matters = {0};
    EACH (i, model->starts)
        map_put_pair(arena, &matters, model->starts.at[i], 0, model);
    EACH (i, model->transition->starts) {
        const Term *variable = model->transition->starts.at[i].variable;
        if (map_get_pair(&matters, variable, 0))
            PUSH(arena, run->starts, ((Choice){i, 0, solver_value(solver, variable)->value}));
    }
    run_extend(run, solver, unrolling, steps, 0);
    return run;
}

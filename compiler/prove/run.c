#include "prove/run.h"

void run_extend(Run *run, Solver *solver, const Unrolling *unrolling, size_t steps, uint64_t first_tick)
{
    const Model *model = run->model;
    for (size_t frame = 0; frame < steps; frame++)
        EACH (i, model->inputs)
            map_put_pair(model->store->arena, &run->values, model->inputs.at[i].source,
                         first_tick + frame * model->ticks_per_step + model->inputs.at[i].offset,
                         solver_value(solver, unrolling->frames.at[frame].inputs[i]));
}

Run *run_of(Solver *solver, const Unrolling *unrolling, size_t steps)
{
    const Model *model = unrolling->model;
    Run *run = NEW(model->store->arena, Run);
    run->model = model;
    EACH (i, model->starts)
        map_put_pair(model->store->arena, &run->starts, model->starts.at[i], 0,
                     solver_value(solver, model->starts.at[i]));
    run_extend(run, solver, unrolling, steps, 0);
    return run;
}

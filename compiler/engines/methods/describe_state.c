/* The state from which induction fails, in the names of the spec. */
#include "engines/methods/k_induction.h"

#include "core/columns.h"
#include "kernel/relevance.h"

static const char *state_name(Arena *arena, const Cell *cell, size_t leaf)
{
    const Expr *remembered = cell->past_operator;
    if (remembered)
        return type_leaf_name(arena,
                              arena_format(arena, "memory of %s at %zu:%zu", span_text(arena, remembered->at),
                                           span_line(remembered->at), span_column(remembered->at)),
                              cell->type, leaf);
    if (cell->lag > 1)
        return arena_format(arena, "pre(%s, %u)", state_name(arena, cell->origin, leaf), cell->lag);
    return cell->origin ? arena_format(arena, "pre(%s)", state_name(arena, cell->origin, leaf))
                        : variable_column(arena, cell, leaf);
}

Grid describe_state(const Unrolling *unrolling, size_t frame, const Check *goal, Abstraction *abstraction)
{
    const Model *model = unrolling->model;
    Arena *arena = model->store->arena;
    Terms cone = {0};
    visit_begin(model->store);
    const Indices events = model->transition->events_of[goal->index];
    EACH (i, events)
        visit_cone(model->transition, model->transition->events.at[events.at[i]].holds, &cone);
    EACH (i, model->merged)
        if (was_visited(model->store, model->merged.at[i].variable))
            visit(model->store, model->merged.at[i].next, &cone);
    Grid grid = {.columns = 2};
    PUSH(arena, grid.cells, "variable");
    PUSH(arena, grid.cells, "value");
    for (size_t i = 0; i < model->states.count && grid.cells.count <= (size_t)2 * MOST_ROWS; i++) {
        const State *state = &model->states.at[i];
        if (!state->cell || !was_visited(model->store, state->variable))
            continue;
        const Term *term = unrolling->frames.at[frame].states[i];
        const Term *value = abstraction
                                ? solver_value(abstraction->solver,
                                               abstracted(abstraction, case_apply(&abstraction->whole, term)))
                                : solver_value(unrolling->solver, term);
        PUSH(arena, grid.cells, state_name(arena, state->cell, state->leaf));
        PUSH(arena, grid.cells,
             type_value_text(arena, type_leaf(state->cell->type, state->leaf), value->value));
    }
    return grid;
}

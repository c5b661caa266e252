/* An `ode` as terms: its rates are lowered as a small program of their own, which is then run on variables.
 */
#include "lower/plant.h"

#include "model/execute.h"

#include <math.h>

typedef struct Reader {
    Plant *plant;
    Map variables; /* for each leaf of a cell */
} Reader;

static void add_leaves(Arena *arena, Leaves *leaves, const Variable *variable, size_t first, size_t count)
{
    for (size_t i = 0; i < count; i++)
        PUSH(arena, *leaves, ((Leaf){variable, first + i}));
}

Leaves states_of(Arena *arena, const Ode *ode)
{
    Leaves states = {0};
    EACH (i, ode->equations) {
        const RateEquation *equation = &ode->equations.at[i];
        add_leaves(arena, &states, equation->variable, equation->leaf, equation->rate->type->leaves);
    }
    return states;
}

static const Term *outside(Executor *executor, Origin origin)
{
    const Reader *reader = executor->context;
    return map_get_pair(&reader->variables, origin.cell, origin.leaf);
}

static void reach(Executor *executor, const Check *check, const Term *holds)
{
    const Reader *reader = executor->context;
    (void)check;
    if (holds != executor->store->yes)
        PUSH(executor->store->arena, reader->plant->equations.conditions, holds);
}

static Terms new_variables(const Lowerer *lowerer, Reader *reader, Leaves leaves)
{
    TermStore *store = reader->plant->equations.store;
    Terms variables = {0};
    EACH (i, leaves) {
        const Leaf leaf = leaves.at[i];
        PUSH(store->arena, variables,
             term_variable(store, sort_of(type_leaf(leaf.variable->type, leaf.leaf)), leaf.variable->name));
        map_put_pair(store->arena, &reader->variables, variable_cell(lowerer, leaf.variable), leaf.leaf,
                     LAST(variables));
    }
    return variables;
}

static Cell *input_cell(const Lowerer *lowerer, const Variable *variable)
{
    const Cell shape = {.kind = CELL_INPUT,
                        .name = variable->name,
                        .type = variable->type,
                        .scope = lowerer->occurrence->scope};
    return cell_new(lowerer->arena, lowerer->whole->program, shape);
}

static Lowerer scratch_lowerer(const Lowerer *part, const Ode *ode)
{
    Arena *arena = part->arena;
    const Unit *unit = part->occurrence->scope->unit;
    Lowering *whole =
        arena_copy(arena, &(Lowering){.program = NEW(arena, Program), .for_proof = true}, sizeof *whole);
    const Occurrence occurrence = {.scope = part->occurrence->scope,
                                   .cells = NEW_ARRAY(arena, Cell *, unit->variables.count),
                                   .owns_definedness = true};
    PUSH(arena, whole->program->routines, ((Routine){.scope = occurrence.scope}));
    const Lowerer lowerer = {.arena = arena,
                             .whole = whole,
                             .occurrence = arena_copy(arena, &occurrence, sizeof occurrence),
                             .out = &whole->program->routines.at[0].body,
                             .period = unit->period};
    EACH (i, unit->variables)
        occurrence.cells[i] = input_cell(&lowerer, unit->variables.at[i]);
    EACH (i, ode->disturbances)
        bind_local(&lowerer, ode->disturbances.at[i],
                   code_cell(arena, input_cell(&lowerer, ode->disturbances.at[i])));
    return lowerer;
}

static void read_rates(const Lowerer *part, Plant *plant)
{
    Arena *arena = part->arena;
    const Ode *ode = plant->clause->ode;
    Equations *equations = &plant->equations;
    const Lowerer lowerer = scratch_lowerer(part, ode);
    Cells results = {0};
    EACH (i, ode->equations) {
        const Code *rate = lower_expr(&lowerer, ode->equations.at[i].rate);
        PUSH(arena, results, new_local(&lowerer, "rate", rate->type)->cell);
        add_assign(&lowerer, code_cell(arena, LAST(results)), rate);
    }
    Reader reader = {.plant = plant};
    equations->states = new_variables(&lowerer, &reader, plant->states);
    plant->input_terms = new_variables(&lowerer, &reader, plant->inputs);
    const Terms disturbances = new_variables(&lowerer, &reader, plant->disturbances);
    EACH (i, disturbances) {
        const Type *type =
            type_leaf(plant->disturbances.at[i].variable->type, plant->disturbances.at[i].leaf);
        PUSH(arena, equations->disturbances, ((Disturbance){disturbances.at[i], type->low, type->high}));
    }
    Executor *executor = executor_new(equations->store, lowerer.whole->program);
    executor->context = &reader;
    executor->outside = outside;
    executor->reach = reach;
    execute_tick(executor);
    EACH (i, results)
        for (size_t leaf = 0; leaf < results.at[i]->type->leaves; leaf++)
            PUSH(arena, equations->rates, executor->leaves[results.at[i]->offset + leaf]);
    part->whole->program->features |= lowerer.whole->program->features & USES_REALS;
}

/* An input's own range, or else that of what it is wired to. */
static void guess_whereabouts(const Lowerer *part, Plant *plant)
{
    Arena *arena = part->arena;
    Equations *equations = &plant->equations;
    double *start = NEW_ARRAY(arena, double, plant->states.count);
    EACH (i, plant->states) {
        const Rational initial = expr_leaf(plant->states.at[i].variable->initial, plant->states.at[i].leaf);
        start[i] = initial ? rational_to_double(initial) : 0;
    }
    Map known = {0};
    EACH (i, plant->inputs) {
        const Leaf input = plant->inputs.at[i];
        const Type *type = type_leaf(input.variable->type, input.leaf);
        type = type->low ? type : type_leaf(variable_cell(part, input.variable)->type, input.leaf);
        if (type->low)
            enclose_as(arena, &known, plant->input_terms.at[i], (Enclosure){type->low, type->high});
    }
    Interval *ranges = NEW_ARRAY(arena, Interval, equations->meanings.count + 1);
    EACH (i, equations->meanings) {
        const Enclosure bounds = enclose(arena, &known, equations->meanings.at[i]);
        ranges[i] = bounds.low ? (Interval){rational_to_double(bounds.low), rational_to_double(bounds.high)}
                               : interval_anything();
    }
    equations->start = start;
    equations->held_ranges = ranges;
}

void solve_plant(const Lowerer *lowerer, Plant *plant, const bool *is_watched)
{
    Arena *arena = lowerer->arena;
    const Ode *ode = plant->clause->ode;
    const Variables variables = lowerer->occurrence->scope->unit->variables;
    EACH (i, variables)
        if (variables.at[i]->kind == VARIABLE_INPUT)
            add_leaves(arena, &plant->inputs, variables.at[i], 0, variables.at[i]->type->leaves);
    EACH (i, ode->disturbances)
        add_leaves(arena, &plant->disturbances, ode->disturbances.at[i], 0,
                   ode->disturbances.at[i]->type->leaves);
    plant->equations.store = term_store_new(arena);
    plant->equations.period =
        op_evaluate(arena, OP_MULTIPLY, lowerer->whole->program->spec->tick, rational_of(arena, ode->period));
    read_rates(lowerer, plant);
    const Flow failed = {.problem = separate_held(&plant->equations)};
    if (!failed.problem)
        guess_whereabouts(lowerer, plant);
    plant->flow =
        failed.problem ? arena_copy(arena, &failed, sizeof failed) : flow_of(&plant->equations, is_watched);
}

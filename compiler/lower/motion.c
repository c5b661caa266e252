/* The rates are lowered as a small program of their own, which is then run on variables. */
#include "lower/motion.h"

#include "lower/excerpt.h"
#include "model/execute.h"

typedef struct Reader {
    Equations *equations;
    Excerpt excerpt;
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
        PUSH(executor->store->arena, reader->equations->conditions, holds);
}

static Terms new_variables(Reader *reader, Leaves leaves)
{
    TermStore *store = reader->equations->store;
    Terms variables = {0};
    EACH (i, leaves) {
        const Leaf leaf = leaves.at[i];
        PUSH(store->arena, variables,
             term_variable(store, sort_of(type_leaf(leaf.variable->type, leaf.leaf)),
                           name_of_leaf(store->arena, leaf)));
        map_put_pair(store->arena, &reader->variables, excerpt_cell(&reader->excerpt, leaf.variable),
                     leaf.leaf, LAST(variables));
    }
    return variables;
}

static void add_tolerances(const Executor *executor, Cells results, Motion *motion)
{
    const Ode *ode = motion->clause->ode;
    size_t next = ode->equations.count;
    EACH (i, ode->equations) {
        const Cell *own = ode->equations.at[i].tolerance ? results.at[next++] : NULL;
        for (size_t leaf = 0; leaf < ode->equations.at[i].rate->type->leaves; leaf++)
            PUSH(executor->store->arena, motion->tolerances,
                 own ? executor->leaves[own->offset + (type_is_scalar(own->type) ? 0 : leaf)]
                     : term_number(executor->store, SORT_REAL, 0));
    }
}

static void read_rates(Reader *reader, Motion *motion)
{
    Equations *equations = reader->equations;
    Arena *arena = equations->store->arena;
    equations->states = new_variables(reader, motion->states);
    motion->input_terms = new_variables(reader, motion->inputs);
    const Terms disturbances = new_variables(reader, motion->disturbances);
    EACH (i, disturbances) {
        const Leaf leaf = motion->disturbances.at[i];
        const Type *type = type_leaf(leaf.variable->type, leaf.leaf);
        PUSH(arena, equations->disturbances, ((Disturbance){disturbances.at[i], type->low, type->high}));
    }
    Executor *executor = executor_new(equations->store, reader->excerpt.program);
    executor->context = reader;
    executor->outside = outside;
    executor->reach = reach;
    execute_tick(executor);
    const Cells results = reader->excerpt.results;
    EACH (i, motion->clause->ode->equations)
        for (size_t leaf = 0; leaf < results.at[i]->type->leaves; leaf++)
            PUSH(arena, equations->rates, executor->leaves[results.at[i]->offset + leaf]);
    if (results.count > motion->clause->ode->equations.count)
        add_tolerances(executor, results, motion);
}

static Motion read_equations(Arena *arena, const Spec *spec, const Unit *unit, const Clause *clause,
                             bool with_tolerances)
{
    const Ode *ode = clause->ode;
    Motion motion = {.clause = clause, .states = states_of(arena, ode)};
    EACH (i, unit->variables)
        if (unit->variables.at[i]->kind == VARIABLE_INPUT)
            add_leaves(arena, &motion.inputs, unit->variables.at[i], 0, unit->variables.at[i]->type->leaves);
    EACH (i, ode->disturbances)
        add_leaves(arena, &motion.disturbances, ode->disturbances.at[i], 0,
                   ode->disturbances.at[i]->type->leaves);
    motion.equations.store = term_store_new(arena);
    motion.equations.period = op_evaluate(arena, OP_MULTIPLY, spec->tick, rational_of(arena, ode->period));
    Quotes rates = {0};
    EACH (i, ode->equations)
        PUSH(arena, rates, ((Quote){ode->equations.at[i].rate, ode->period}));
    for (size_t i = 0; with_tolerances && i < ode->equations.count; i++)
        if (ode->equations.at[i].tolerance)
            PUSH(arena, rates, ((Quote){ode->equations.at[i].tolerance, ode->period}));
    read_rates(&(Reader){&motion.equations, lower_excerpt(arena, spec, unit, ode->disturbances, rates), {0}},
               &motion);
    motion.problem = separate_held(&motion.equations);
    return motion;
}

Motion read_motion(Arena *arena, const Spec *spec, const Unit *unit, const Clause *clause)
{
    return read_equations(arena, spec, unit, clause, false);
}

Motion read_motion_with_tolerances(Arena *arena, const Spec *spec, const Unit *unit, const Clause *clause)
{
    return read_equations(arena, spec, unit, clause, true);
}

#include "lower/recovery.h"

#include "lower/excerpt.h"
#include "lower/motion.h"
#include "model/execute.h"

typedef struct Translator {
    Arena *arena;
    const Spec *spec;
    const Lookahead *lookahead;
    Recovery *recovery;
    const Term **inputs; /* what each input of the plant stands for */
} Translator;

typedef struct Translation {
    Map terms; /* for leaves of cells */
    Terms results, conditions;
} Translation;

static void reach(Executor *executor, const Check *check, const Term *holds)
{
    Translation *translation = executor->context;
    (void)check;
    add_conjuncts(executor->store->arena, &translation->conditions, holds);
}

static const Term *outside(Executor *executor, Origin origin)
{
    const Translation *translation = executor->context;
    const Term *term = map_get_pair(&translation->terms, origin.cell, origin.leaf);
    return term ? term : term_variable(executor->store, sort_of(origin_type(origin)), "other");
}

/* With `of_readings`, a reading stands for its state. Else a state and an input stand for themselves. */
static Translation translate(const Translator *translator, Exprs exprs, bool of_readings)
{
    Arena *arena = translator->arena;
    const Lookahead *lookahead = translator->lookahead;
    Quotes quotes = {0};
    EACH (i, exprs)
        PUSH(arena, quotes, ((Quote){exprs.at[i], 1}));
    const Excerpt excerpt = lower_excerpt(arena, translator->spec, lookahead->system, (Variables){0}, quotes);
    Translation translation = {0};
    for (size_t i = 0; !of_readings && i < lookahead->inputs.count; i++) {
        const Leaf wire = lookahead->inputs.at[i].wire;
        map_put_pair(arena, &translation.terms, excerpt_cell(&excerpt, wire.variable), wire.leaf,
                     translator->inputs[i]);
    }
    EACH (i, lookahead->readings) {
        const Leaf leaf = of_readings ? lookahead->readings.at[i].seen : lookahead->readings.at[i].state;
        map_put_pair(arena, &translation.terms, excerpt_cell(&excerpt, leaf.variable), leaf.leaf,
                     translator->recovery->states.at[i]);
    }
    Executor *executor = executor_new(translator->recovery->store, excerpt.program);
    executor->context = &translation;
    executor->outside = outside;
    executor->reach = reach;
    execute_tick(executor);
    EACH (i, excerpt.results)
        PUSH(arena, translation.results, executor->leaves[excerpt.results.at[i]->offset]);
    return translation;
}

/* An input that no command acts on is a disturbance. On doubles its range ends at the nearest ones. */
static const Term *input_term(const Translator *translator, PlantInput input, const Term *own)
{
    Arena *arena = translator->arena;
    Recovery *recovery = translator->recovery;
    if (input.command != SIZE_MAX)
        return recovery->commands.at[input.command];
    const Type *type = type_leaf(input.own.variable->type, input.own.leaf);
    if (type->kind != TYPE_REAL || !type->low) {
        recovery->problem =
            arena_format(arena, "the plant's input '%s' is no command, and no real with a range",
                         name_of_leaf(arena, input.own));
        return own;
    }
    const cbsa_span range = span_of_rationals(type->low, type->high);
    if (range.low < -FARTHEST_STATE || range.high > FARTHEST_STATE)
        recovery->problem = "the range of an input of the plant is too wide";
    else
        PUSH(arena, recovery->disturbances,
             ((Disturbance){own, rational_of_double(arena, range.low),
                            rational_of_double(arena, range.high)}));
    return own;
}

static Terms with_inputs(const Translator *translator, const Motion *motion, Terms terms)
{
    TermStore *store = motion->equations.store;
    Terms results = {0};
    rewrite_begin(store);
    EACH (i, motion->equations.held)
        rewrite_set(store, motion->equations.held.at[i], motion->equations.meanings.at[i]);
    EACH (i, terms)
        PUSH(store->arena, results, rewrite(store, terms.at[i]));
    rewrite_begin(store);
    EACH (i, motion->input_terms)
        if (translator->inputs[i] != motion->input_terms.at[i])
            rewrite_set(store, motion->input_terms.at[i], translator->inputs[i]);
    EACH (i, results)
        results.at[i] = rewrite(store, results.at[i]);
    return results;
}

static void read_plant(Translator *translator, const Motion *motion)
{
    Arena *arena = translator->arena;
    const Lookahead *lookahead = translator->lookahead;
    Recovery *recovery = translator->recovery;
    EACH (i, lookahead->commands)
        PUSH(arena, recovery->commands,
             term_variable(recovery->store, SORT_REAL, name_of_leaf(arena, lookahead->commands.at[i].leaf)));
    EACH (i, motion->equations.disturbances)
        PUSH(arena, recovery->disturbances, motion->equations.disturbances.at[i]);
    translator->inputs = NEW_ARRAY(arena, const Term *, lookahead->inputs.count);
    EACH (i, lookahead->inputs)
        translator->inputs[i] = input_term(translator, lookahead->inputs.at[i], motion->input_terms.at[i]);
    if (recovery->problem)
        return;
    recovery->rates = with_inputs(translator, motion, motion->equations.rates);
    recovery->tolerances = with_inputs(translator, motion, motion->tolerances);
    recovery->keeps = with_inputs(translator, motion, motion->equations.conditions);
}

static double initial_of(Leaf leaf)
{
    const Rational initial = expr_leaf(leaf.variable->initial, leaf.leaf);
    return initial ? rational_to_double(initial) : 0;
}

static void read_guard(const Translator *translator)
{
    Arena *arena = translator->arena;
    const Lookahead *lookahead = translator->lookahead;
    Recovery *recovery = translator->recovery;
    Exprs laws = {0};
    Exprs tolerances = {0};
    EACH (i, lookahead->commands) {
        PUSH(arena, laws, lookahead->commands.at[i].law);
        PUSH(arena, tolerances, lookahead->commands.at[i].tolerance);
    }
    recovery->laws = translate(translator, laws, true).results;
    recovery->law_tolerances = translate(translator, tolerances, true).results;
    const size_t states = lookahead->readings.count;
    Rational *noise = NEW_ARRAY(arena, Rational, states);
    double *start = NEW_ARRAY(arena, double, lookahead->order.count);
    EACH (i, lookahead->order)
        start[i] =
            initial_of(i < states ? lookahead->readings.at[i].state
                                  : lookahead->commands.at[(i - states) % lookahead->commands.count].leaf);
    EACH (i, lookahead->readings)
        noise[i] = lookahead->readings.at[i].noise;
    recovery->noise = noise;
    recovery->start = start;
}

const Recovery *recovery_of(Arena *arena, const Spec *spec, const Lookahead *lookahead)
{
    const Motion motion = read_motion_with_tolerances(arena, spec, lookahead->plant->unit, lookahead->ode);
    Recovery *recovery = NEW(arena, Recovery);
    *recovery = (Recovery){.store = motion.equations.store,
                           .problem = motion.problem,
                           .states = motion.equations.states,
                           .seconds = motion.equations.period,
                           .periods = lookahead->period / lookahead->ode->period,
                           .delay = lookahead->delay,
                           .pending = lookahead->pending,
                           .plant_first = lookahead->plant_first};
    Translator translator = {arena, spec, lookahead, recovery, NULL};
    read_plant(&translator, &motion);
    if (recovery->problem)
        return recovery;
    read_guard(&translator);
    const Translation kept = translate(&translator, lookahead->keeps, false);
    add_conjuncts(arena, &recovery->keeps, term_all(recovery->store, kept.results));
    terms_append(arena, &recovery->keeps, kept.conditions);
    recovery->assumed = term_all(recovery->store, translate(&translator, lookahead->assumed, false).results);
    return recovery;
}

static const Rational *numbers_of(Arena *arena, const Expr *constant)
{
    Rational *numbers = constant ? NEW_ARRAY(arena, Rational, constant->type->leaves) : NULL;
    for (size_t i = 0; constant && i < constant->type->leaves; i++)
        numbers[i] = expr_leaf(constant, i);
    return numbers;
}

Tables tables_of(const Recovery *recovery, const Lookahead *lookahead)
{
    Arena *arena = recovery->store->arena;
    const Tables motion = motion_tables(recovery, lookahead->substeps);
    cbsa_span *region = NEW_ARRAY(arena, cbsa_span, recovery->states.count);
    EACH (i, recovery->states)
        region[i] = (cbsa_span){rational_to_double(expr_leaf(lookahead->low, i)),
                                rational_to_double(expr_leaf(lookahead->high, i))};
    const RestFrame *frame = rest_frame(recovery, &motion, numbers_of(arena, lookahead->centre),
                                        numbers_of(arena, lookahead->axes));
    Tables tables = with_rest(arena, frame, region);
    tables.guard.steps = lookahead->steps;
    tables.guard.pushes = lookahead->pushes;
    return tables;
}

/* The plant, the baseline and what must be kept, as the runtime takes them. */
#include "lookahead/tables.h"

#include "lookahead/tape.h"

#include <math.h>

/* The baseline as a function of weighted sums of the readings. A set is known far better along such a sum
   than its box would say. */
typedef struct Prober {
    const Recovery *recovery;
    Map rewritten, probes_by_sum;
    Terms probes;
    VEC(double) rows;
    const char *problem;
} Prober;

static const Term *new_probe(Prober *prober, Linear sum)
{
    TermStore *store = prober->recovery->store;
    const Term *probe = term_variable(store, SORT_REAL, "probe");
    PUSH(store->arena, prober->probes, probe);
    EACH (i, prober->recovery->states) {
        const Rational factor = linear_factor(sum, prober->recovery->states.at[i]);
        PUSH(store->arena, prober->rows, factor ? rational_to_double(factor) : 0);
        if (factor && !isnormal(LAST(prober->rows)))
            prober->problem = "a gain of the baseline is beyond the range of a double";
    }
    return probe;
}

static const Term *with_probes(Prober *prober, const Term *term);

static const Term *operands_with_probes(Prober *prober, const Term *term)
{
    TermStore *store = prober->recovery->store;
    const Term **operands = NEW_ARRAY(store->arena, const Term *, term->count);
    for (size_t i = 0; i < term->count; i++)
        operands[i] = with_probes(prober, term->operands[i]);
    return term_rebuild(store, term, operands);
}

static const Term *scaled(TermStore *store, Rational factor, const Term *term)
{
    return term_apply(store, OP_MULTIPLY, term_constant(store, SORT_REAL, factor), term);
}

static const Term *sum_with_probes(Prober *prober, const Term *term)
{
    TermStore *store = prober->recovery->store;
    Arena *arena = store->arena;
    const Linear whole = linear_of(arena, term);
    Linear readings = linear_constant(rational_of(arena, 0));
    const Term *sum = term_constant(store, SORT_REAL, whole.constant);
    EACH (i, whole.summands) {
        const Summand summand = whole.summands.at[i];
        if (summand.leaf->op == OP_VARIABLE)
            PUSH(arena, readings.summands, summand);
        else
            sum = term_apply(store, OP_ADD, sum,
                             scaled(store, summand.factor, operands_with_probes(prober, summand.leaf)));
    }
    if (readings.summands.count == 0)
        return sum;
    const Rational scale = readings.summands.at[0].factor;
    const Linear unit =
        linear_scale(arena, op_evaluate(arena, OP_DIVIDE, rational_of(arena, 1), scale), readings);
    const Term *key = linear_term(store, unit, SORT_REAL);
    /* Multiples of one sum share a probe. It has the scale of the first, which then needs no product. */
    const Summand *probe = map_get_pair(&prober->probes_by_sum, key, 0);
    if (!probe)
        probe = arena_copy(arena, &(Summand){new_probe(prober, readings), scale}, sizeof *probe);
    map_put_pair(arena, &prober->probes_by_sum, key, 0, probe);
    return term_apply(store, OP_ADD, sum,
                      scaled(store, op_evaluate(arena, OP_DIVIDE, scale, probe->factor), probe->leaf));
}

static const Term *with_probes(Prober *prober, const Term *term)
{
    const Term *result = map_get_pair(&prober->rewritten, term, 0);
    if (!result)
        result = term->sort == SORT_REAL ? sum_with_probes(prober, term) : operands_with_probes(prober, term);
    map_put_pair(prober->recovery->store->arena, &prober->rewritten, term, 0, result);
    return result;
}

/* Moves to `margins` what is a constant or a multiple of a reading's size, which is cheap to work out. */
static const Term *less_margins(const Recovery *recovery, const Term *tolerance, double *margins)
{
    TermStore *store = recovery->store;
    Linear rest = linear_of(store->arena, tolerance);
    const Rational minus_one = rational_of(store->arena, -1);
    for (size_t i = 0; i <= recovery->states.count; i++) {
        const Term *size =
            i < recovery->states.count ? term_apply(store, OP_ABS, recovery->states.at[i], NULL) : NULL;
        const Rational factor = size ? linear_factor(rest, size) : rest.constant;
        if (!factor || mpq_sgn(factor) <= 0 || !(rational_to_double(factor) < FARTHEST_STATE))
            continue;
        margins[i] = span_of_rationals(factor, factor).high;
        rest =
            linear_add(store->arena, rest, minus_one,
                       size ? linear_of(store->arena, scaled(store, factor, size)) : linear_constant(factor));
    }
    return linear_term(store, rest, SORT_REAL);
}

static void add_baseline(const Recovery *recovery, Tables *tables)
{
    TermStore *store = recovery->store;
    Arena *arena = store->arena;
    Prober prober = {.recovery = recovery};
    Terms laws = {0};
    EACH (i, recovery->laws)
        PUSH(arena, laws, with_probes(&prober, recovery->laws.at[i]));
    Terms variables = {0};
    terms_append(arena, &variables, prober.probes);
    Terms results = {0};
    terms_append(arena, &results, laws);
    double *margins = NEW_ARRAY(arena, double, laws.count *(recovery->states.count + 1));
    EACH (i, laws) {
        PUSH(arena, results,
             less_margins(recovery, recovery->law_tolerances.at[i],
                          &margins[i * (recovery->states.count + 1)]));
        if (variables.count == prober.probes.count && has_variable(store, LAST(results)))
            terms_append(arena, &variables, recovery->states);
    }
    tables->guard.law_margins = margins;
    Normaliser normaliser = {.store = store};
    EACH (i, laws)
        EACH (j, prober.probes)
            PUSH(arena, results, derivative(&normaliser, laws.at[i], prober.probes.at[j]));
    terms_append(arena, &results, jumps_of(store, laws));
    tables->problem = tables->problem ? tables->problem : prober.problem;
    tables->guard.probes = prober.probes.count;
    tables->guard.probe_rows = prober.rows.at;
    tables->guard.law = tape_of(store, prober.probes, laws, &tables->problem);
    tables->guard.law_slopes = tape_of(store, variables, results, &tables->problem);
}

static const Term *at_middles_from(TermStore *store, const Term *term, Terms variables, size_t first)
{
    const size_t count = variables.count / 2;
    rewrite_begin(store);
    for (size_t i = first; i < count; i++)
        rewrite_set(store, variables.at[i], variables.at[count + i]);
    return rewrite(store, term);
}

/* The way from the middles goes along one variable at a time, so the error of a product is counted once. */
static cbsa_formulas slopes_of_rates(const Recovery *recovery, const char **problem)
{
    TermStore *store = recovery->store;
    Terms variables = recovery_variables(recovery);
    const size_t count = variables.count;
    for (size_t i = 0; i < count; i++)
        PUSH(store->arena, variables, term_variable(store, SORT_REAL, "middle"));
    Normaliser normaliser = {.store = store};
    Terms results = {0};
    EACH (i, recovery->rates)
        PUSH(store->arena, results, at_middles_from(store, recovery->rates.at[i], variables, 0));
    EACH (i, recovery->rates)
        for (size_t j = 0; j < count; j++)
            PUSH(store->arena, results,
                 at_middles_from(store, derivative(&normaliser, recovery->rates.at[i], variables.at[j]),
                                 variables, j + 1));
    terms_append(store->arena, &results, jumps_of(store, recovery->rates));
    return tape_of(store, variables, results, problem);
}

static void add_plant(const Recovery *recovery, Tables *tables)
{
    TermStore *store = recovery->store;
    Arena *arena = store->arena;
    cbsa_lookahead *guard = &tables->guard;
    const Terms variables = recovery_variables(recovery);
    const Rational seconds =
        op_evaluate(arena, OP_DIVIDE, recovery->seconds, rational_of(arena, (int64_t)guard->substeps));
    guard->seconds = rational_to_double(seconds);
    if (!(guard->seconds > 1e-30 && guard->seconds < 1e30))
        tables->problem = "the plant's period is too short or too long";
    guard->tolerances = tape_of(store, variables, recovery->tolerances, &tables->problem);
    guard->linear = linear_step(recovery, seconds);
    if (guard->linear)
        return;
    guard->rates = tape_of(store, variables, recovery->rates, &tables->problem);
    guard->slopes = slopes_of_rates(recovery, &tables->problem);
}

static void add_keeps(const Recovery *recovery, Tables *tables)
{
    TermStore *store = recovery->store;
    cbsa_span *limits = NEW_ARRAY(store->arena, cbsa_span, recovery->states.count);
    EACH (i, recovery->states)
        limits[i] = (cbsa_span){-FARTHEST_STATE, FARTHEST_STATE};
    EACH (i, recovery->keeps)
        if (!narrow_bounds(recovery, recovery->keeps.at[i], false, limits))
            PUSH(store->arena, tables->unlimited, recovery->keeps.at[i]);
    EACH (i, recovery->states)
        if (!(limits[i].low < limits[i].high))
            tables->problem = "what must be kept leaves a state no room";
    const Term *all = term_all(store, tables->unlimited);
    tables->guard.limits = limits;
    tables->guard.keeps = tape_of(store, recovery_variables(recovery),
                                  (Terms){&all, tables->unlimited.count > 0, 1}, &tables->problem);
}

static void add_ranges(const Recovery *recovery, Tables *tables)
{
    Arena *arena = recovery->store->arena;
    cbsa_span *ranges = NEW_ARRAY(arena, cbsa_span, recovery->disturbances.count);
    double *noise = NEW_ARRAY(arena, double, recovery->states.count);
    double largest = 0;
    EACH (i, recovery->disturbances) {
        ranges[i] = span_of_rationals(recovery->disturbances.at[i].low, recovery->disturbances.at[i].high);
        largest = fmax(largest, fmax(-ranges[i].low, ranges[i].high));
    }
    EACH (i, recovery->states) {
        noise[i] = span_of_rationals(recovery->noise[i], recovery->noise[i]).high;
        largest = fmax(largest, noise[i]);
    }
    if (largest > FARTHEST_STATE)
        tables->problem = "a disturbance or a sensor's error is too large";
    tables->guard.disturbance_ranges = ranges;
    tables->guard.noise = noise;
}

Tables motion_tables(const Recovery *recovery, size_t substeps)
{
    if (recovery->problem)
        return (Tables){.problem = recovery->problem};
    Tables tables = {.guard = {.states = recovery->states.count,
                               .commands = recovery->commands.count,
                               .disturbances = recovery->disturbances.count,
                               .pending = recovery->pending,
                               .periods = recovery->periods,
                               .handover = (recovery->delay + recovery->periods - 1) % recovery->periods + 1,
                               .substeps = substeps}};
    add_ranges(recovery, &tables);
    if (tables.problem)
        return tables;
    add_plant(recovery, &tables);
    add_baseline(recovery, &tables);
    add_keeps(recovery, &tables);
    tables.guard.value_place = 2 * guard_width(&tables.guard) + guard_result_count(&tables.guard);
    /* The runtime's allowance for rounding is for sums of up to about 200 terms. */
    if (guard_width(&tables.guard) > 96)
        tables.problem = "the plant and its baseline have too many variables";
    return tables;
}

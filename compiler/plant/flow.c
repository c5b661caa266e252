#include "plant/private.h"

#include <math.h>

enum { DIGITS_OF_A_BOUND = 4 };

const Term *real_term(TermStore *store, Rational value)
{
    return term_constant(store, SORT_REAL, value);
}

const Term *plus_multiple(TermStore *store, const Term *sum, Rational factor, const Term *term)
{
    return term_apply(store, OP_ADD, sum, term_apply(store, OP_MULTIPLY, real_term(store, factor), term));
}

const Term *is_within(TermStore *store, const Term *value, const Term *reach)
{
    return term_and(store, term_apply(store, OP_LE, value, reach),
                    term_apply(store, OP_LE, term_apply(store, OP_NEGATE, value, NULL), reach));
}

const Term *stands_for_size(TermStore *store, const Term *slack, const Term *size)
{
    return term_and(store, term_apply(store, OP_GE, slack, term_number(store, SORT_REAL, 0)),
                    term_apply(store, OP_LE, slack, size));
}

Interval interval_around(Enclosure bounds)
{
    return (Interval){interval_of(bounds.low).low, interval_of(bounds.high).high};
}

Interval disturbance_range(Disturbance disturbance)
{
    return interval_around((Enclosure){disturbance.low, disturbance.high});
}

Rational short_above(Arena *arena, double value)
{
    return value == 0 ? rational_of(arena, 0)
                      : rational_near(arena, fmax(value, 1e-40) * 1.001, DIGITS_OF_A_BOUND);
}

static Terms new_variables(TermStore *store, size_t count)
{
    Terms variables = {0};
    while (variables.count < count)
        PUSH(store->arena, variables, term_variable(store, SORT_REAL, "unknown"));
    return variables;
}

Advance advance_new(const Equations *equations, size_t stretches, bool to_any_moment)
{
    TermStore *store = equations->store;
    return (Advance){.moment = to_any_moment ? term_variable(store, SORT_REAL, "moment") : NULL,
                     .stretches = stretches,
                     .choices = new_variables(store, stretches * equations->disturbances.count),
                     .slacks = new_variables(store, equations->states.count + 1),
                     .solution = new_variables(store, equations->states.count),
                     .fact = store->yes};
}

Terms with_disturbances(const Equations *equations, Terms terms, const Term *const *values)
{
    TermStore *store = equations->store;
    Terms results = {0};
    rewrite_begin(store);
    EACH (i, equations->disturbances)
        rewrite_set(store, equations->disturbances.at[i].variable, values[i]);
    EACH (i, terms)
        PUSH(store->arena, results, rewrite(store, terms.at[i]));
    return results;
}

Terms at_middle(const Equations *equations, Terms terms)
{
    TermStore *store = equations->store;
    Terms middles = {0};
    EACH (i, equations->disturbances)
        PUSH(store->arena, middles, real_term(store, middle_of(store->arena, equations->disturbances.at[i])));
    return with_disturbances(equations, terms, middles.at);
}

static bool is_any(const bool *flags, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (flags[i])
            return true;
    return false;
}

/* exp(At) is a polynomial only if some power of A is 0, and then its n-th is. */
static bool may_be_polynomial(const LinearPlant *plant)
{
    Arena *arena = plant->equations->store->arena;
    Balls power = plant->a;
    for (size_t k = 1; k < plant->a.rows; k *= 2)
        power = balls_product(arena, power, power);
    for (size_t i = 0; i < power.rows * power.columns; i++) {
        const Enclosure entry = balls_are_finite(power) ? ball_enclosure(arena, power, i) : (Enclosure){0};
        if (!entry.low || mpq_sgn(entry.low) * mpq_sgn(entry.high) > 0)
            return false;
    }
    return true;
}

static const Term *magnitude_of(TermStore *store, Map *known, const Term *term)
{
    const Term *size = map_get_pair(known, term, 0);
    if (size)
        return size;
    const bool is_function = term->op == OP_SIN || term->op == OP_COS;
    if (term->op == OP_ADD || term->op == OP_MULTIPLY || term->op == OP_IF) {
        const Term *const *x = term->operands + (term->op == OP_IF);
        size = term_apply(store, term->op == OP_IF ? OP_ADD : term->op, magnitude_of(store, known, x[0]),
                          magnitude_of(store, known, x[1]));
    } else {
        size = is_function ? magnitude_of(store, known, term->operands[0]) : term_number(store, SORT_REAL, 0);
        size = term_apply(store, OP_ADD, size, term_apply(store, OP_ABS, term, NULL));
    }
    map_put_pair(store->arena, known, term, 0, size);
    return size;
}

const Flow *flow_of(const Equations *equations, const bool *is_watched, bool for_proof)
{
    Flow *flow = NEW(equations->store->arena, Flow);
    flow->exists = flow->history.inputs_are_usual = flow->history.holds = equations->store->yes;
    is_watched = is_any(is_watched, equations->states.count) ? is_watched : NULL;
    LinearPlant *plant = linear_plant_of(equations);
    if (plant && !plant->exponential) {
        flow->problem = "the solution grows beyond all doubles within one period";
        return flow;
    }
    const Series *series = !plant || may_be_polynomial(plant) ? series_of(equations) : NULL;
    /* A polynomial solution is known exactly. Without a proof, only equations with no other enclosure need
     * it. */
    if (!equations->has_tolerance && !(series && series->is_finite) && (for_proof || !plant))
        flow->history = history_of(equations, for_proof);
    if (plant)
        enclose_linear_period(plant, flow);
    const Flow linear = *flow;
    if (series && (!plant || series->is_finite))
        enclose_by_series(series, is_watched, flow);
    else if (is_watched && !flow->problem)
        enclose_linear_moments(plant, is_watched, flow);
    /* Theirs are the tighter, where a disturbance has been integrated twice. */
    flow->centres = plant ? linear.centres : flow->centres;
    flow->reaches = plant ? linear.reaches : flow->reaches;
    Map known = {0};
    EACH (i, flow->centres) {
        const Term *magnitude = magnitude_of(equations->store, &known, flow->centres.at[i]);
        PUSH(equations->store->arena, flow->magnitudes, magnitude);
    }
    flow->whole.sketcher = flow->part.sketcher = sketcher_of(equations, plant);
    return flow;
}

bool advance_enclose(Arena *arena, const Advance *advance, const Enclosure *arguments, Enclosure *solution)
{
    return (advance->linear ? enclose_linear_solution : enclose_series_solution)(arena, advance, arguments,
                                                                                 solution);
}

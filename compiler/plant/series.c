/* A solution is near the Taylor series of the one in which each disturbance stays at its mean. How near
   depends on the region that it starts in, and on how far a disturbance with that mean can spread: not at
   all, at an end of its range. */
#include "plant/private.h"

#include <math.h>

enum { USUAL_ORDER = 3, HIGHEST_ORDER = 12, MOST_TERMS = 400, MOST_TERMS_IN_A_FACT = 250 };

static Terms terms_in(TermStore *store, Terms roots)
{
    Terms terms = {0};
    visit_begin(store);
    EACH (i, roots)
        visit(store, roots.at[i], &terms);
    return terms;
}

static bool has_corner(const Equations *equations)
{
    const Terms terms = terms_in(equations->store, equations->rates);
    EACH (i, terms)
        if (terms.at[i]->op == OP_IF)
            return true;
    return false;
}

static bool are_zero(Terms terms)
{
    EACH (i, terms)
        if (!terms.at[i]->value || mpq_sgn(terms.at[i]->value) != 0)
            return false;
    return true;
}

Series *series_of(const Equations *equations)
{
    TermStore *store = equations->store;
    Series *series = NEW(store->arena, Series);
    *series = (Series){equations,
                       1,
                       NEW_ARRAY(store->arena, Terms, HIGHEST_ORDER + 2),
                       jacobian(equations, false),
                       jacobian(equations, true),
                       .rates = formulas_of(store, all_variables(equations), equations->rates)};
    Terms *derivatives = series->derivatives;
    derivatives[1] = equations->rates;
    /* At a corner there is no third derivative. */
    const size_t highest = has_corner(equations) ? 1 : HIGHEST_ORDER;
    for (size_t k = 1; k <= highest && !series->is_finite; k++) {
        const size_t size = terms_in(store, derivatives[k]).count;
        if (k > 1 && size > MOST_TERMS)
            break;
        derivatives[k + 1] = rates_of_change(equations, derivatives[k]);
        series->is_finite = are_zero(derivatives[k + 1]);
        if (series->is_finite || (k <= USUAL_ORDER && size <= MOST_TERMS_IN_A_FACT))
            series->order = k;
    }
    Terms all = {0};
    for (size_t k = 1; k <= series->order + 1; k++)
        terms_append(store->arena, &all, derivatives[k]);
    series->terms = formulas_of(store, all_variables(equations), all);
    return series;
}

static const Term *power_of(TermStore *store, const Term *base, size_t exponent)
{
    return exponent == 0 ? term_number(store, SORT_REAL, 1)
                         : term_product(store, base, power_of(store, base, exponent - 1));
}

/* The mean rates over that time, by the series. */
static Terms mean_rates(const Series *series, const Term *time)
{
    TermStore *store = series->equations->store;
    Terms means = {0};
    EACH (i, series->equations->states) {
        const Term *mean = term_number(store, SORT_REAL, 0);
        for (size_t k = series->order; k > 0; k--) {
            const Term *share =
                term_apply(store, OP_DIVIDE, time, term_number(store, SORT_REAL, (int64_t)k + 1));
            mean = term_apply(store, OP_ADD, series->derivatives[k].at[i], term_product(store, share, mean));
        }
        PUSH(store->arena, means, mean);
    }
    return means;
}

static const Term *starts_in(const Equations *equations, const Region *region)
{
    TermStore *store = equations->store;
    const Terms variables = all_variables(equations);
    const Term *inside = store->yes;
    for (size_t i = 0; i < equations->states.count + equations->held.count; i++) {
        if (!interval_is_bounded(region->box[i]))
            continue;
        /* Inwards, and short. */
        const double room = (region->box[i].high - region->box[i].low) * 1e-4;
        for (size_t side = 0; side < 2; side++) {
            const double end = side == 0 ? region->box[i].low : region->box[i].high;
            const Rational near = rational_near(store->arena, side == 0 ? end + room : end - room, 6);
            const bool is_inside = side == 0 ? interval_of(near).low >= end : interval_of(near).high <= end;
            mpq_ptr exact = rational_new(store->arena);
            mpq_set_d(exact, end);
            inside = term_and(store, inside,
                              term_apply(store, side == 0 ? OP_GE : OP_LE, variables.at[i],
                                         real_term(store, is_inside ? near : exact)));
        }
    }
    return inside;
}

static const Term *spread_of(TermStore *store, Disturbance disturbance, const Term *mean)
{
    const Term *to_ends =
        term_apply(store, OP_MIN, term_apply(store, OP_SUBTRACT, real_term(store, disturbance.high), mean),
                   term_apply(store, OP_SUBTRACT, mean, real_term(store, disturbance.low)));
    const Rational half = op_evaluate(store->arena, OP_DIVIDE, radius_of(store->arena, disturbance),
                                      rational_of(store->arena, 2));
    return term_apply(store, OP_MIN, to_ends, real_term(store, half));
}

/* How far the state's mean rate can be from the series's. */
static const Term *rate_reach(const Series *series, const Region *region, const Advance *advance,
                              const Term *time, size_t state)
{
    const Equations *equations = series->equations;
    TermStore *store = equations->store;
    const Term *zero = term_number(store, SORT_REAL, 0);
    const Term *reach =
        plus_multiple(store, zero, region->remainder[state], power_of(store, time, series->order));
    EACH (j, equations->disturbances) {
        const size_t at = state * equations->disturbances.count + j;
        const Term *factor =
            plus_multiple(store, real_term(store, region->plain[at]), region->square[at], time);
        reach =
            term_apply(store, OP_ADD, reach,
                       term_product(store, factor,
                                    spread_of(store, equations->disturbances.at[j], advance->choices.at[j])));
    }
    return reach;
}

Rational most_slack(const Series *series, const Region *region, size_t state)
{
    const Equations *equations = series->equations;
    Arena *arena = equations->store->arena;
    const double period = mpq_get_d(equations->period);
    double most = mpq_get_d(region->remainder[state]) * pow(period, (double)series->order + 1);
    EACH (j, equations->disturbances) {
        const size_t at = state * equations->disturbances.count + j;
        most += (mpq_get_d(region->square[at]) * period + mpq_get_d(region->plain[at])) * period *
                mpq_get_d(radius_of(arena, equations->disturbances.at[j])) / 2;
    }
    /* That rounds up by far more than these few operations can have rounded down. */
    return most < 1e300 ? short_above(arena, fmax(most, 1e-40)) : NULL;
}

/* A bound that the start only just keeps is kept by the sign of the rate, which this says without a product.
 */
static const Term *moves_by_sign(TermStore *store, const Term *move, const Term *mean, const Term *reach)
{
    const Term *zero = term_number(store, SORT_REAL, 0);
    const Term *falls = term_apply(store, OP_LE, term_apply(store, OP_ADD, mean, reach), zero);
    const Term *rises = term_apply(store, OP_LE, reach, mean);
    return term_and(store, term_implies(store, falls, term_apply(store, OP_LE, move, zero)),
                    term_implies(store, rises, term_apply(store, OP_LE, zero, move)));
}

/* The remainder is bounded for a whole region, so it would let a vehicle creep that has been told to stand.
 */
static const Term *stands_still(const Equations *equations, const Advance *advance, size_t state)
{
    TermStore *store = equations->store;
    const Term *zero = term_number(store, SORT_REAL, 0);
    const Term *is_stopped = store->no;
    EACH (j, equations->held) {
        Normaliser normaliser = {.store = store};
        normaliser_replace(&normaliser, equations->held.at[j], zero);
        if (normal(&normaliser, equations->rates.at[state]) == zero)
            is_stopped = term_or(store, is_stopped, term_apply(store, OP_EQ, equations->held.at[j], zero));
    }
    return term_implies(store, is_stopped,
                        term_apply(store, OP_EQ, advance->solution.at[state], equations->states.at[state]));
}

static const Term *fact_about(const Series *series, Regions regions, const Advance *advance, const Term *mean,
                              size_t i)
{
    const Equations *equations = series->equations;
    TermStore *store = equations->store;
    const Term *time = advance->moment ? advance->moment : real_term(store, equations->period);
    const Term *value = advance->solution.at[i];
    const Term *bounds = store->yes;
    bool has_slack = false;
    for (size_t k = regions.count; k-- > 0;) {
        const Term *reach = rate_reach(series, &regions.at[k], advance, time, i);
        has_slack |= reach != term_number(store, SORT_REAL, 0);
        const Term *bound = is_within(store, advance->slacks.at[i], term_product(store, time, reach));
        if (advance->moment)
            bound =
                term_and(store, bound,
                         moves_by_sign(store, term_apply(store, OP_SUBTRACT, value, equations->states.at[i]),
                                       mean, reach));
        if (advance->moment && most_slack(series, &regions.at[k], i))
            bound = term_and(store, bound,
                             is_within(store, advance->slacks.at[i],
                                       real_term(store, most_slack(series, &regions.at[k], i))));
        bounds = term_if(store, starts_in(equations, &regions.at[k]), bound, bounds);
    }
    const Term *nominal = advance->nominal.at[i];
    if (!has_slack)
        return term_implies(store, starts_in(equations, &LAST(regions)),
                            term_apply(store, OP_EQ, value, nominal));
    return term_and(
        store, term_apply(store, OP_EQ, value, term_apply(store, OP_ADD, nominal, advance->slacks.at[i])),
        term_and(store, bounds, stands_still(equations, advance, i)));
}

Advance advance_by_series(const Series *series, Regions regions, const bool *is_watched)
{
    const Equations *equations = series->equations;
    TermStore *store = equations->store;
    Advance advance = advance_new(equations, 1, is_watched != NULL);
    const Term *time = advance.moment ? advance.moment : real_term(store, equations->period);
    const Terms means = with_disturbances(equations, mean_rates(series, time), advance.choices.at);
    bool *is_exact = NEW_ARRAY(store->arena, bool, means.count);
    EACH (i, means) {
        const Term *moved =
            term_apply(store, OP_ADD, equations->states.at[i], term_product(store, time, means.at[i]));
        PUSH(store->arena, advance.nominal, regions.count > 0 ? moved : equations->states.at[i]);
        is_exact[i] =
            regions.count > 0 && are_zero((Terms){&series->derivatives[series->order + 1].at[i], 1, 1});
        if (regions.count > 0 && (!is_watched || is_watched[i]))
            advance.fact =
                term_and(store, advance.fact, fact_about(series, regions, &advance, means.at[i], i));
    }
    advance.is_exact = is_exact;
    advance.series = series;
    advance.arguments = with_disturbances(equations, all_variables(equations), advance.choices.at);
    PUSH(store->arena, advance.arguments, time);
    return advance;
}

void enclose_by_series(const Series *series, const bool *is_watched, Flow *flow)
{
    const Equations *equations = series->equations;
    TermStore *store = equations->store;
    const Regions regions = find_regions(series, flow->history.box);
    if (regions.count == 0 && flow->history.box) {
        enclose_by_trap(series, is_watched, flow);
        return;
    }
    if (regions.count == 0) {
        flow->problem =
            "cbsa found no bounds on one period from the initial state. A solution may escape to infinity or "
            "leave the domain of a root or a divisor; or the period is too long for these equations";
        return;
    }
    flow->exists = starts_in(equations, &LAST(regions));
    flow->widest = flow->exists == store->yes ? NULL : LAST(regions).box;
    flow->whole = advance_by_series(series, regions, NULL);
    if (is_watched)
        flow->part = advance_by_series(series, regions, is_watched);
    const Terms means = at_middle(equations, mean_rates(series, real_term(store, equations->period)));
    flow->centres = flow->reaches = (Terms){0};
    EACH (i, means) {
        const Term *reach = real_term(store, LAST(regions).reach[i]);
        for (size_t k = regions.count - 1; k-- > 0;)
            reach = term_if(store, starts_in(equations, &regions.at[k]),
                            real_term(store, regions.at[k].reach[i]), reach);
        PUSH(store->arena, flow->centres,
             plus_multiple(store, equations->states.at[i], equations->period, means.at[i]));
        PUSH(store->arena, flow->reaches, reach);
    }
}

#include "engines/numeric/argue.h"

#include "engines/numeric/matrix.h"
#include "solver/lp.h"

#include <math.h>

enum { DIGITS = 8, SAMPLES = 400 };

/* Bounds beyond this, such as the largest double, only upset the linear programs. */
#define VAST 1e30
/* To GLPK a rounding error is 0, so it is guessed to be that of a result of this size. */
#define MOST_RESULT 1e7
#define MOST_ERROR 1e-8

static const Term *number(TermStore *store, double value)
{
    return term_constant(store, SORT_REAL, rational_near(store->arena, value, DIGITS));
}

/* That `sign` times the variable is at most `most`, and a little more. */
static const Term *bound(TermStore *store, const Term *variable, double sign, double most, double room)
{
    const Term *limit = number(store, sign * (most + room + 1e-6 * fabs(most)));
    return term_apply(store, sign > 0 ? OP_LE : OP_GE, variable, limit);
}

static size_t place_of(const Relaxation *relaxation, const Term *variable)
{
    return *(const size_t *)map_get_pair(&relaxation->node_of, variable, 0);
}

/* Each product and function is a variable to it, as it is to Z3. */
static Lp *givens_as_rows(const Relaxation *relaxation)
{
    const Problem *problem = relaxation->problem;
    Arena *arena = problem->store->arena;
    Lp *lp = lp_new(arena, problem->givens.count, relaxation->nodes.count);
    EACH (i, problem->givens) {
        const Linear sum = problem->givens.at[i].constraint.sum;
        const double limit = -rational_to_double(sum.constant);
        double *factors = NEW_ARRAY(arena, double, relaxation->nodes.count);
        EACH (j, sum.summands)
            factors[place_of(relaxation, sum.summands.at[j].leaf)] = mpq_get_d(sum.summands.at[j].factor);
        lp_set_row(lp, i, factors, -INFINITY, fabs(limit) < VAST ? limit : INFINITY);
    }
    EACH (i, relaxation->nodes)
        lp_set_column(lp, i, -INFINITY, INFINITY, 0);
    return lp;
}

Terms atom_bounds(Problem *problem)
{
    Relaxation *relaxation = relaxation_new(problem);
    Terms bounds = {0};
    bool has_error = false;
    for (size_t i = 0; relaxation && i < relaxation->variables; i++)
        has_error |= interval_size(relaxation->box[i]) < 2 * MOST_ERROR;
    if (!has_error)
        return bounds;
    relax(relaxation);
    for (size_t i = relaxation->variables; i < relaxation->nodes.count; i++) {
        const Node *node = &relaxation->nodes.at[i];
        const Interval range =
            interval_size(node->range) < MOST_RESULT ? node->range : (Interval){-MOST_RESULT, MOST_RESULT};
        PUSH(problem->store->arena, bounds, bound(problem->store, node->term, 1, range.high, 1e-6));
        PUSH(problem->store->arena, bounds, bound(problem->store, node->term, -1, -range.low, 1e-6));
    }
    return bounds;
}

Terms linear_bounds(Problem *problem)
{
    Arena *arena = problem->store->arena;
    const Relaxation *relaxation = relaxation_new(problem);
    const size_t count = relaxation ? relaxation->variables : 0;
    Lp *lp = count > 0 ? givens_as_rows(relaxation) : NULL;
    Terms bounds = {0};
    for (size_t i = 0; i < 2 * count; i++) {
        const double sign = i % 2 ? -1 : 1;
        const Interval known = relaxation->box[i / 2];
        const double stated = i % 2 ? -known.low : known.high;
        lp_set_column(lp, i / 2, -INFINITY, INFINITY, -sign);
        if (lp_minimise(lp) && sign * lp_value(lp, i / 2) < stated - 1e-3 * fabs(lp_value(lp, i / 2)) - 1e-5)
            PUSH(arena, bounds,
                 bound(problem->store, relaxation->nodes.at[i / 2].term, sign, sign * lp_value(lp, i / 2),
                       fabs(lp_value(lp, i / 2)) < MOST_ERROR / 10 ? MOST_ERROR : 1e-6));
        lp_set_column(lp, i / 2, -INFINITY, INFINITY, 0);
    }
    return bounds;
}

/* x'Px + 2 q'x + constant, over its own variables. */
typedef struct Quadratic {
    Terms variables;
    double *p, *q;
} Quadratic;

static size_t find_or_add(Arena *arena, Terms *terms, const Term *term)
{
    EACH (i, *terms)
        if (terms->at[i] == term)
            return i;
    PUSH(arena, *terms, term);
    return terms->count - 1;
}

static bool quadratic_of(Arena *arena, Linear sum, Quadratic *quadratic)
{
    EACH (i, sum.summands) {
        const Terms factors = factors_of(arena, sum.summands.at[i].leaf);
        EACH (j, factors) {
            if (factors.at[j]->op != OP_VARIABLE || factors.count > 2)
                return false;
            find_or_add(arena, &quadratic->variables, factors.at[j]);
        }
    }
    const size_t size = quadratic->variables.count;
    quadratic->p = NEW_ARRAY(arena, double, size *size);
    quadratic->q = NEW_ARRAY(arena, double, size);
    EACH (i, sum.summands) {
        const Terms factors = factors_of(arena, sum.summands.at[i].leaf);
        const size_t first = find_or_add(arena, &quadratic->variables, factors.at[0]);
        const size_t last = find_or_add(arena, &quadratic->variables, LAST(factors));
        const double half = mpq_get_d(sum.summands.at[i].factor) / 2;
        *(factors.count == 1 ? &quadratic->q[first] : &quadratic->p[first * size + last]) += half;
        quadratic->p[last * size + first] += factors.count == 1 ? 0 : half;
    }
    return size > 0;
}

Interval *ellipsoid_box(Arena *arena, Linear sum, Terms *variables)
{
    Quadratic quadratic = {0};
    const double *inverse = quadratic_of(arena, sum, &quadratic)
                                ? definite_inverse(arena, quadratic.p, quadratic.variables.count)
                                : NULL;
    const size_t size = inverse ? quadratic.variables.count : 0;
    double *centre = NEW_ARRAY(arena, double, size);
    double level = -mpq_get_d(sum.constant);
    for (size_t i = 0; i < size; i++) {
        for (size_t j = 0; j < size; j++)
            centre[i] -= inverse[i * size + j] * quadratic.q[j];
        level -= centre[i] * quadratic.q[i];
    }
    Interval *sides = inverse && level > 0 ? NEW_ARRAY(arena, Interval, size) : NULL;
    for (size_t i = 0; sides && i < size; i++) {
        const double reach = 1.002 * sqrt(level * inverse[i * size + i]);
        sides[i] = (Interval){centre[i] - reach, centre[i] + reach};
    }
    *variables = quadratic.variables;
    return sides;
}

static void narrow_by(const Relaxation *relaxation, Linear sum, Interval *box)
{
    Terms variables = {0};
    const Interval *sides = ellipsoid_box(relaxation->problem->store->arena, sum, &variables);
    for (size_t i = 0; sides && i < variables.count; i++) {
        Interval *side = &box[place_of(relaxation, variables.at[i])];
        *side = interval_meet(*side, sides[i]);
    }
}

Terms ellipsoid_bounds(Problem *problem)
{
    Arena *arena = problem->store->arena;
    const Relaxation *relaxation = relaxation_new(problem);
    Terms bounds = {0};
    if (!relaxation)
        return bounds;
    Interval *box = arena_copy(arena, relaxation->box, relaxation->variables * sizeof(Interval));
    EACH (i, problem->givens)
        narrow_by(relaxation, problem->givens.at[i].constraint.sum, box);
    for (size_t i = 0; i < relaxation->variables; i++) {
        const Interval stated = relaxation->box[i];
        if (!(box[i].high - box[i].low < (stated.high - stated.low) / 1.5))
            continue;
        if (box[i].high < stated.high)
            PUSH(arena, bounds, bound(problem->store, relaxation->nodes.at[i].term, 1, box[i].high, 0));
        if (box[i].low > stated.low)
            PUSH(arena, bounds, bound(problem->store, relaxation->nodes.at[i].term, -1, -box[i].low, 0));
    }
    return bounds;
}

static double value_at(Op op, double x)
{
    return interval_middle(interval_function(op, interval_point(x)));
}

static const Term *above_line(TermStore *store, const Term *y, const Term *x, double slope, double height)
{
    return term_apply(store, OP_SUBTRACT, y,
                      term_apply(store, OP_ADD, term_apply(store, OP_MULTIPLY, number(store, slope), x),
                                 number(store, height)));
}

/* The first is a sector: the graph lies between two lines through one of its points. The second is a band. */
Terms function_envelope(TermStore *store, Op op, const Term *x, Interval range)
{
    const double width = range.high - range.low;
    const double pivot = range.low < 0 && range.high > 0 ? 0 : interval_middle(range);
    const double height = value_at(op, pivot);
    const double chord = (value_at(op, range.high) - value_at(op, range.low)) / width;
    Interval slopes = {INFINITY, -INFINITY};
    Interval offsets = slopes;
    for (int i = 0; i <= SAMPLES; i++) {
        const double at = range.low + width * i / SAMPLES;
        const double value = value_at(op, at);
        if (fabs(at - pivot) > width / (4 * SAMPLES))
            slopes = (Interval){fmin(slopes.low, (value - height) / (at - pivot)),
                                fmax(slopes.high, (value - height) / (at - pivot))};
        offsets = (Interval){fmin(offsets.low, value - chord * at), fmax(offsets.high, value - chord * at)};
    }
    Terms envelope = {0};
    const double spread = (slopes.high - slopes.low) * 0.01;
    const double slack = (offsets.high - offsets.low) * 0.01;
    if (!(spread > 0 && slack > 0 && isfinite(spread + slack + height)))
        return envelope;
    const Term *y = term_apply(store, op, x, NULL);
    const Term *sector = term_product(
        store, above_line(store, y, x, slopes.low - spread, height - (slopes.low - spread) * pivot),
        above_line(store, y, x, slopes.high + spread, height - (slopes.high + spread) * pivot));
    const Term *band = term_product(store, above_line(store, y, x, chord, offsets.low - slack),
                                    above_line(store, y, x, chord, offsets.high + slack));
    PUSH(store->arena, envelope, term_apply(store, OP_LE, sector, number(store, slack * slack)));
    PUSH(store->arena, envelope, term_apply(store, OP_LE, band, number(store, 0)));
    return envelope;
}

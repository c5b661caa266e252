/* Bounds on every solution that starts in a box.

   First a tube: a wider box that none can leave within a period. Over it J, the rates' derivatives by the
   states, and G, those by the disturbances, are bounded. Let d be a solution's distance from the one with
   each disturbance at its mean, W the integral of a disturbance's distance from its mean, and G0 the middle
   of G. Then z = d - G0 W has z' = J z + J G0 W + (G - G0) W', and W is 0 again at the end. In t seconds,
   with s the spread, |W| integrates to at most s t^2 / 2, and |W'| to at most 2 s t. */
#include "plant/private.h"

#include <math.h>

enum { MOST_WIDENINGS = 10, PIECES_FOR_A_FACE = 32, PIECES = 300 };

/* How far the state can pass one end of its side of the box. To do so it must go through the strip beyond it.
 */
static double passes_by(Arena *arena, const Series *series, const Interval *box, const Interval *tube,
                        size_t face)
{
    const size_t i = face / 2;
    Interval *strip = arena_copy(arena, tube, series->rates.variables * sizeof *tube);
    strip[i] = face % 2 ? (Interval){box[i].high, tube[i].high} : (Interval){tube[i].low, box[i].low};
    const Interval rate = formulas_ranges(arena, &series->rates, strip, PIECES_FOR_A_FACE)[i];
    return interval_is_bounded(rate) ? product_up(fmax(face % 2 ? rate.high : -rate.low, 0),
                                                  interval_of(series->equations->period).high)
                                     : INFINITY;
}

static Interval *find_tube(Arena *arena, const Series *series, const Interval *box)
{
    const Equations *equations = series->equations;
    const size_t n = equations->states.count;
    Interval *tube = NEW_ARRAY(arena, Interval, series->rates.variables);
    for (size_t i = 0; i < n + equations->held.count; i++)
        tube[i] = box[i];
    EACH (j, equations->disturbances)
        tube[n + equations->held.count + j] = disturbance_range(equations->disturbances.at[j]);
    for (size_t round = 0; round < MOST_WIDENINGS; round++) {
        bool holds = true;
        for (size_t face = 0; face < 2 * n; face++) {
            const Interval side = box[face / 2];
            if (!interval_is_bounded(side))
                continue;
            const double passed = passes_by(arena, series, box, tube, face);
            const Interval reached = interval_add(side, (Interval){-passed, passed});
            if (!interval_is_bounded(reached))
                return NULL;
            if (face % 2 ? reached.high < tube[face / 2].high : reached.low > tube[face / 2].low)
                continue;
            const double room = 1.25 * passed + 1e-9 * interval_size(side) + 1e-30;
            *(face % 2 ? &tube[face / 2].high : &tube[face / 2].low) =
                face % 2 ? side.high + room : side.low - room;
            holds = false;
        }
        if (holds)
            return tube;
    }
    return NULL;
}

/* A constant stays exact. NULL if one is unbounded. */
static Enclosure *ranges_of(const Series *series, Terms terms, const Interval *tube)
{
    TermStore *store = series->equations->store;
    const Formulas formulas = formulas_of(store, all_variables(series->equations), terms);
    const Interval *found = formulas_ranges(store->arena, &formulas, tube, PIECES);
    Enclosure *ranges = NEW_ARRAY(store->arena, Enclosure, terms.count + 1);
    EACH (i, terms) {
        if (!(interval_size(found[i]) < 1e100))
            return NULL;
        ranges[i] = terms.at[i]->value ? (Enclosure){terms.at[i]->value, terms.at[i]->value}
                                       : (Enclosure){rational_of_double(store->arena, found[i].low),
                                                     rational_of_double(store->arena, found[i].high)};
    }
    return ranges;
}

static Rational size_of(Arena *arena, Enclosure range)
{
    return op_evaluate(arena, OP_MAX, range.high, op_evaluate(arena, OP_NEGATE, range.low, NULL));
}

static Rational shortened(Arena *arena, Rational bound)
{
    return rational_bits(bound) <= 48 ? bound : short_above(arena, interval_of(bound).high);
}

/* `a` is square, and no entry is negative. */
static Rational *product_of(Arena *arena, const Rational *a, const Rational *b, size_t n, size_t columns,
                            Rational factor)
{
    Rational *product = NEW_ARRAY(arena, Rational, n * columns + 1);
    for (size_t i = 0; i < n * columns; i++) {
        Rational sum = rational_of(arena, 0);
        for (size_t k = 0; k < n; k++)
            sum = op_evaluate(
                arena, OP_ADD, sum,
                op_evaluate(arena, OP_MULTIPLY, a[i / columns * n + k], b[k * columns + i % columns]));
        product[i] = shortened(arena, op_evaluate(arena, OP_MULTIPLY, sum, factor));
    }
    return product;
}

static Rational *sizes_in(Arena *arena, Balls matrix)
{
    Rational *sizes = NEW_ARRAY(arena, Rational, matrix.rows * matrix.columns);
    for (size_t i = 0; i < matrix.rows * matrix.columns; i++)
        sizes[i] = short_above(arena, ball_size(matrix, i));
    return sizes;
}

/* At least exp(MT) for an M that is nowhere negative, and its integral. */
typedef struct Growth {
    Rational *most, *integral;
} Growth;

static Growth growth_of(Arena *arena, const Enclosure *jacobian, size_t n, Rational period)
{
    Enclosure *bounds = NEW_ARRAY(arena, Enclosure, n * n);
    for (size_t i = 0; i < n * n; i++) {
        const Rational bound = i / n == i % n
                                   ? op_evaluate(arena, OP_MAX, jacobian[i].high, rational_of(arena, 0))
                                   : size_of(arena, jacobian[i]);
        bounds[i] = (Enclosure){bound, bound};
    }
    const Balls matrix = balls_of(arena, n, n, bounds);
    const Exponential *exponential = exponential_of(arena, matrix, period);
    if (!exponential)
        return (Growth){0};
    const Growth growth = {sizes_in(arena, exponential->levels[0].growth),
                           sizes_in(arena, exponential->levels[0].integral)};
    /* Where no path leads back to a state, its own entry is exactly 1. */
    const Balls returns = balls_product(arena, matrix, exponential->levels[0].growth);
    for (size_t i = 0; i < n; i++)
        growth.most[i * n + i] =
            ball_size(returns, i * n + i) == 0 ? rational_of(arena, 1) : growth.most[i * n + i];
    return growth;
}

static bool bound_disturbances(const Series *series, const Enclosure *jacobian, const Enclosure *inputs,
                               Region *region)
{
    const Equations *equations = series->equations;
    Arena *arena = equations->store->arena;
    const size_t n = equations->states.count;
    const size_t m = equations->disturbances.count;
    const Growth growth = growth_of(arena, jacobian, n, equations->period);
    if (!growth.most)
        return false;
    const Rational one = rational_of(arena, 1);
    const Rational half = op_evaluate(arena, OP_DIVIDE, one, rational_of(arena, 2));
    Rational *slopes = NEW_ARRAY(arena, Rational, n * n);
    Rational *middles = NEW_ARRAY(arena, Rational, n * m);
    Rational *widths = NEW_ARRAY(arena, Rational, n * m);
    Rational *sizes = NEW_ARRAY(arena, Rational, n * m);
    for (size_t i = 0; i < n * n; i++)
        slopes[i] = size_of(arena, jacobian[i]);
    for (size_t i = 0; i < n * m; i++) {
        middles[i] = op_evaluate(arena, OP_ABS,
                                 middle_of(arena, (Disturbance){NULL, inputs[i].low, inputs[i].high}), NULL);
        widths[i] = op_evaluate(arena, OP_SUBTRACT, inputs[i].high, inputs[i].low);
        sizes[i] = size_of(arena, inputs[i]);
    }
    region->square =
        product_of(arena, growth.most, product_of(arena, slopes, middles, n, m, one), n, m, half);
    region->plain = product_of(arena, growth.most, widths, n, m, one);
    const Rational *pushes = product_of(arena, growth.integral, sizes, n, m, one);
    for (size_t i = 0; i < n * m; i++)
        region->reach[i / m] = op_evaluate(
            arena, OP_ADD, region->reach[i / m],
            op_evaluate(arena, OP_MULTIPLY, pushes[i], radius_of(arena, equations->disturbances.at[i % m])));
    return true;
}

static bool conditions_hold(const Series *series, const Interval *tube)
{
    const Enclosure *truths = ranges_of(series, series->equations->conditions, tube);
    for (size_t i = 0; truths && i < series->equations->conditions.count; i++)
        if (mpq_sgn(truths[i].low) <= 0)
            return false;
    return truths != NULL;
}

static void bound_remainders(const Series *series, const Enclosure *next, Region *region)
{
    const Equations *equations = series->equations;
    Arena *arena = equations->store->arena;
    region->remainder = NEW_ARRAY(arena, Rational, equations->states.count);
    region->reach = NEW_ARRAY(arena, Rational, equations->states.count);
    EACH (i, equations->states) {
        Rational bound = size_of(arena, next[i]);
        for (size_t k = 2; k <= series->order + 1; k++)
            bound = op_evaluate(arena, OP_DIVIDE, bound, rational_of(arena, (int64_t)k));
        region->reach[i] = region->remainder[i] = shortened(arena, bound);
        for (size_t k = 0; k <= series->order; k++)
            region->reach[i] = op_evaluate(arena, OP_MULTIPLY, region->reach[i], equations->period);
    }
}

bool bound_region(const Series *series, const Interval *box, Region *region)
{
    const Equations *equations = series->equations;
    const Interval *tube = find_tube(equations->store->arena, series, box);
    const Enclosure *next = tube ? ranges_of(series, series->derivatives[series->order + 1], tube) : NULL;
    if (!next || !conditions_hold(series, tube))
        return false;
    *region = (Region){.box = box};
    bound_remainders(series, next, region);
    if (series->is_finite && equations->disturbances.count == 0)
        return true;
    /* With J bounded, no solution escapes along a side of the tube that has no ends. */
    const Enclosure *jacobian = ranges_of(series, series->jacobian, tube);
    const Enclosure *inputs = ranges_of(series, series->inputs, tube);
    return jacobian && inputs &&
           (equations->disturbances.count == 0 || bound_disturbances(series, jacobian, inputs, region));
}

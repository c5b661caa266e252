/* One period of linear equations. With v the rates at the start, each disturbance at its middle, and G the
   integral of exp(As), the end is x + Gv and what the disturbances add. */
#include "plant/private.h"

#include <math.h>

enum { DIGITS = 12, SHARE_DIGITS = 5, CELL_HALVINGS = 5, MOST_CELLS = 512 };

static bool constant_matrix(TermStore *store, Terms entries, size_t rows, Balls *matrix)
{
    Enclosure *bounds = NEW_ARRAY(store->arena, Enclosure, entries.count);
    Map memo = {0};
    EACH (i, entries) {
        bounds[i] =
            has_variable(store, entries.at[i]) ? (Enclosure){0} : enclose(store->arena, &memo, entries.at[i]);
        if (!bounds[i].low)
            return false;
    }
    *matrix = balls_of(store->arena, rows, entries.count / rows, bounds);
    return true;
}

LinearPlant *linear_plant_of(const Equations *equations)
{
    TermStore *store = equations->store;
    const size_t n = equations->states.count;
    LinearPlant plant = {.equations = equations};
    if (equations->conditions.count > 0 || !constant_matrix(store, jacobian(equations, false), n, &plant.a) ||
        !constant_matrix(store, jacobian(equations, true), n, &plant.e))
        return NULL;
    bool *is_steady = NEW_ARRAY(store->arena, bool, n);
    for (size_t i = 0; i < n * n; i++)
        is_steady[i / n] = (i % n == 0 || is_steady[i / n]) && ball_size(plant.a, i) == 0;
    plant.is_steady = is_steady;
    plant.exponential =
        balls_are_finite(plant.e) ? exponential_of(store->arena, plant.a, equations->period) : NULL;
    return arena_copy(store->arena, &plant, sizeof plant);
}

static double distance_to(Arena *arena, Rational value, Enclosure bounds)
{
    const Rational farthest = op_evaluate(arena, OP_MAX, op_evaluate(arena, OP_SUBTRACT, bounds.high, value),
                                          op_evaluate(arena, OP_SUBTRACT, value, bounds.low));
    return mpq_sgn(farthest) == 0 ? 0 : interval_of(farthest).high;
}

Rational short_integral(const LinearPlant *plant, Balls integral, Rational seconds, size_t entry, int digits,
                        double *error)
{
    Arena *arena = plant->equations->store->arena;
    const size_t n = integral.rows;
    *error = 0;
    if (plant->is_steady[entry / n])
        return entry / n == entry % n ? seconds : rational_of(arena, 0);
    const Enclosure bounds = ball_enclosure(arena, integral, entry);
    const double near = mpq_get_d(bounds.low);
    const Rational value = fabs(near) < 1e-40 ? rational_of(arena, 0) : rational_near(arena, near, digits);
    *error = distance_to(arena, value, bounds);
    return value;
}

/* The kernel exp(As) E says what a disturbance does to the end, s seconds before it. */
static double *kernel_bends(const LinearPlant *plant, Arena *arena, const Piece *cell)
{
    const Balls kernel = balls_product(arena, cell->growth[0], plant->e);
    return bends_of(arena, cell, balls_product(arena, plant->a, balls_product(arena, plant->a, kernel)));
}

typedef struct Fineness {
    const LinearPlant *plant;
    double *scales; /* near the integral of the kernel's size */
} Fineness;

static double kernel_coarseness(const void *context, Arena *arena, const Piece *cell)
{
    const Fineness *fineness = context;
    const Balls e = fineness->plant->e;
    const double *bends = kernel_bends(fineness->plant, arena, cell);
    double worst = 0;
    for (size_t i = 0; i < e.rows * e.columns; i++)
        worst = fmax(worst, bends[i] * mpq_get_d(cell->level->seconds) / (2e-5 * fineness->scales[i]));
    return worst;
}

static void cut_into_cells(LinearPlant *plant)
{
    Arena *arena = plant->equations->store->arena;
    const size_t count = plant->e.rows * plant->e.columns;
    const Fineness fineness = {plant, NEW_ARRAY(arena, double, count)};
    for (size_t level = 0; level < plant->exponential->count; level++) {
        const Balls effect = balls_product(arena, plant->exponential->levels[level].integral, plant->e);
        for (size_t i = 0; i < count; i++)
            fineness.scales[i] = fmax(fmax(fineness.scales[i], ball_size(effect, i)), 1e-100);
    }
    plant->cells =
        cut_span(arena, plant->exponential, CELL_HALVINGS, MOST_CELLS, kernel_coarseness, &fineness);
    plant->gathered = NEW_ARRAY(arena, const double *, plant->cells.count);
}

static Interval interval_of_ball(Arena *arena, Balls a, size_t entry)
{
    return interval_around(ball_enclosure(arena, a, entry));
}

/* Fills in what is gathered by the cell's end, and widens `ranges` to the kernel's values in it. */
static void pass_cell(LinearPlant *plant, size_t place, Interval *ranges)
{
    Arena scratch = {0};
    const Piece *cell = &plant->cells.at[place];
    const size_t count = plant->e.rows * plant->e.columns;
    const double *bends = kernel_bends(plant, &scratch, cell);
    const Balls ends[] = {balls_product(&scratch, cell->growth[0], plant->e),
                          balls_product(&scratch, cell->growth[1], plant->e)};
    double *gathered = NEW_ARRAY(plant->equations->store->arena, double, count);
    for (size_t i = 0; i < count; i++) {
        const double height = rounded_up((ball_size(ends[0], i) + ball_size(ends[1], i)) / 2 + bends[i]);
        gathered[i] = rounded_up((place > 0 ? plant->gathered[place - 1][i] : 0) +
                                 product_up(height, interval_of(cell->level->seconds).high));
        for (size_t end = 0; end < 2; end++) {
            const Interval near =
                balls_are_finite(ends[end])
                    ? interval_add(interval_of_ball(&scratch, ends[end], i), (Interval){-bends[i], bends[i]})
                    : interval_anything();
            ranges[i] = (Interval){fmin(ranges[i].low, near.low), fmax(ranges[i].high, near.high)};
        }
    }
    plant->gathered[place] = gathered;
    arena_release(&scratch);
}

static double radius_above(const Equations *equations, size_t disturbance)
{
    const Rational radius = radius_of(equations->store->arena, equations->disturbances.at[disturbance]);
    return mpq_sgn(radius) > 0 ? interval_of(radius).high : 0;
}

double disturbed_by(const LinearPlant *plant, Rational seconds, size_t state)
{
    size_t cell = 0;
    while (cell + 1 < plant->cells.count && mpq_cmp(plant->cells.at[cell + 1].start, seconds) < 0)
        cell++;
    double sum = 0;
    for (size_t j = 0; mpq_sgn(seconds) > 0 && j < plant->e.columns; j++)
        sum += product_up(plant->gathered[cell][state * plant->e.columns + j],
                          radius_above(plant->equations, j));
    return rounded_up(sum);
}

/* The kernel's size is below its chord plus its bend. The integral of that is above its own chord only where
   it falls, and then by an eighth of the fall times the length. From the period's start it is below its
   tangent instead. */
void disturbed_along(const LinearPlant *plant, const Piece *piece, size_t state, double line[2])
{
    Arena scratch = {0};
    const double *bends = kernel_bends(plant, &scratch, piece);
    const Balls ends[] = {balls_product(&scratch, piece->growth[0], plant->e),
                          balls_product(&scratch, piece->growth[1], plant->e)};
    const double length = interval_of(piece->level->seconds).high;
    const bool is_first = mpq_sgn(piece->start) == 0;
    line[0] = line[1] = disturbed_by(plant, piece->start, state);
    for (size_t j = 0, at = state * plant->e.columns; j < plant->e.columns; j++, at++) {
        const double first = ball_size(ends[0], at);
        const double last = ball_size(ends[1], at);
        const double push = product_up(length, radius_above(plant->equations, j));
        const double bulge =
            first > last && !is_first ? product_up(product_up(rounded_up(first - last), 0.125), push) : 0;
        const double height = fmax(product_up(first + last, 0.5), is_first ? first : 0);
        line[0] += bulge;
        line[1] += bulge + product_up(rounded_up(height + bends[at]), push);
    }
    const double level =
        disturbed_by(plant, op_evaluate(&scratch, OP_ADD, piece->start, piece->level->seconds), state);
    const bool is_lower = line[0] + line[1] < 2 * level;
    for (size_t end = 0; end < 2; end++)
        line[end] = is_lower ? rounded_up(line[end]) : level;
    arena_release(&scratch);
}

/* The part of the kernel that is there all through a stretch acts on the disturbance's mean over it, and so
   ties the states together. The rest is only bounded. Stretches are in the order of time, and the kernel runs
   against it. */
static Rational *sure_shares(LinearPlant *plant, size_t stretches)
{
    Arena *arena = plant->equations->store->arena;
    const size_t count = plant->e.rows * plant->e.columns;
    const Rational length =
        op_evaluate(arena, OP_DIVIDE, plant->equations->period, rational_of(arena, (int64_t)stretches));
    Rational *shares = NEW_ARRAY(arena, Rational, stretches * count);
    Enclosure *exact = NEW_ARRAY(arena, Enclosure, stretches * count);
    Interval *ranges = NEW_ARRAY(arena, Interval, count);
    for (size_t back = 0, cell = 0; back < stretches; back++) {
        const Rational end = op_evaluate(arena, OP_MULTIPLY, length, rational_of(arena, (int64_t)back + 1));
        const Balls before = balls_scaled(arena, plant->cells.at[cell].integral[0], rational_of(arena, -1));
        for (size_t i = 0; i < count; i++)
            ranges[i] = (Interval){INFINITY, -INFINITY};
        for (; cell < plant->cells.count && mpq_cmp(plant->cells.at[cell].start, end) < 0; cell++)
            pass_cell(plant, cell, ranges);
        const Balls whole =
            balls_product(arena, balls_sum(arena, plant->cells.at[cell - 1].integral[1], before), plant->e);
        for (size_t i = 0, at = (stretches - 1 - back) * count; i < count; i++) {
            const double least =
                (ranges[i].low > 0 ? ranges[i].low : fmin(ranges[i].high, 0)) * mpq_get_d(length);
            shares[at + i] = fabs(least) < 1e-40 ? rational_of(arena, 0)
                                                 : rational_near(arena, least * 0.9999, SHARE_DIGITS);
            exact[at + i] = ball_enclosure(arena, whole, i);
        }
    }
    plant->shares = exact;
    return shares;
}

/* Each rate, times about how long it acts. */
static const Term *largest_move(const LinearPlant *plant, Terms rates, double *times)
{
    TermStore *store = plant->equations->store;
    const Term *largest = NULL;
    EACH (j, rates) {
        double longest = 1e-30;
        for (size_t level = 0; level < plant->exponential->count; level++)
            longest =
                fmax(longest, ball_size(plant->exponential->levels[level].integral, j * rates.count + j));
        const Rational time = rational_near(store->arena, longest, 1);
        times[j] = interval_of(time).low;
        const Term *move = term_apply(
            store, OP_ABS, term_apply(store, OP_MULTIPLY, real_term(store, time), rates.at[j]), NULL);
        largest = largest ? term_apply(store, OP_MAX, largest, move) : move;
    }
    return largest;
}

/* A move that the plant is not expected to come near. An input with no range is taken to be about 1. */
static double huge_move(const LinearPlant *plant, const Term *move)
{
    const Equations *equations = plant->equations;
    Arena *arena = equations->store->arena;
    const Enclosure unit = {rational_of(arena, -1), rational_of(arena, 1)};
    Map box = {0};
    double usual = 0;
    EACH (i, equations->states) {
        const Rational size = op_evaluate(arena, OP_ABS, equations->initial[i], NULL);
        enclose_as(arena, &box, equations->states.at[i],
                   (Enclosure){op_evaluate(arena, OP_NEGATE, size, NULL), size});
        usual = fmax(usual, disturbed_by(plant, equations->period, i));
    }
    EACH (i, equations->held)
        enclose_as(arena, &box, equations->held.at[i],
                   equations->held_ranges[i].low ? equations->held_ranges[i] : unit);
    const Enclosure bounds = enclose(arena, &box, move);
    usual = fmax(usual, bounds.low ? rational_to_double(bounds.high) : 0);
    return 1e5 * (usual > 0 && usual < 1e100 ? usual : 1);
}

/* `rounding` times a bound on the largest move. A factor so small would only upset the linear programs. Each
   further bound multiplies the cases of an unrolling, so there is a second only where an input's size is
   unknown. */
static const Term *bounds_slack(const LinearPlant *plant, const Advance *whole, size_t i, Rational rest,
                                Rational rounding)
{
    const Equations *equations = plant->equations;
    TermStore *store = equations->store;
    if (mpq_sgn(rounding) == 0)
        return is_within(store, whole->slacks.at[i], real_term(store, rest));
    size_t stages = 1;
    EACH (j, equations->held)
        stages = equations->held_ranges[j].low ? stages : 2;
    const Term *bounds = store->yes;
    while (stages-- > 0) {
        const Term *size =
            real_term(store, rational_near(store->arena, plant->huge_move * (stages > 0 ? 1e5 : 1), 1));
        bounds = term_if(store, term_apply(store, OP_LE, LAST(whole->slacks), size),
                         is_within(store, whole->slacks.at[i],
                                   plus_multiple(store, real_term(store, rest), rounding, size)),
                         bounds);
    }
    return bounds;
}

static void add_state(const LinearPlant *plant, const Rational *shares, size_t i, Rational rounding,
                      const Term *move, Flow *flow)
{
    const Equations *equations = plant->equations;
    TermStore *store = equations->store;
    Arena *arena = store->arena;
    Advance *whole = &flow->whole;
    const size_t m = equations->disturbances.count;
    const Rational disturbed = short_above(arena, disturbed_by(plant, equations->period, i));
    const Term *centre = LAST(flow->centres);
    const Term *nominal = centre;
    Rational rest = disturbed;
    EACH (k, whole->choices) {
        const Disturbance disturbance = equations->disturbances.at[k % m];
        const size_t at = (k / m * equations->states.count + i) * m + k % m;
        const Term *push = term_apply(store, OP_SUBTRACT, whole->choices.at[k],
                                      real_term(store, middle_of(arena, disturbance)));
        centre = plus_multiple(store, centre, shares[at], push);
        nominal = plus_multiple(store, nominal,
                                rational_near(arena, mpq_get_d(plant->shares[at].low), DIGITS), push);
        rest = op_evaluate(arena, OP_SUBTRACT, rest,
                           op_evaluate(arena, OP_MULTIPLY, op_evaluate(arena, OP_ABS, shares[at], NULL),
                                       radius_of(arena, disturbance)));
    }
    const bool is_exact = mpq_sgn(rest) == 0 && mpq_sgn(rounding) == 0;
    const Term *end = is_exact ? centre : term_apply(store, OP_ADD, centre, whole->slacks.at[i]);
    whole->fact = term_and(store, whole->fact, term_apply(store, OP_EQ, whole->solution.at[i], end));
    if (!is_exact)
        whole->fact = term_and(store, whole->fact, bounds_slack(plant, whole, i, rest, rounding));
    ((bool *)whole->is_exact)[i] = is_exact && mpq_sgn(disturbed) == 0;
    PUSH(arena, whole->nominal, nominal);
    PUSH(arena, flow->reaches, plus_multiple(store, real_term(store, disturbed), rounding, move));
}

void enclose_linear_period(LinearPlant *plant, Flow *flow)
{
    const Equations *equations = plant->equations;
    TermStore *store = equations->store;
    Arena *arena = store->arena;
    const size_t n = equations->states.count;
    const size_t m = equations->disturbances.count;
    const Balls integral = plant->exponential->levels[0].integral;
    const Terms rates = at_middle(equations, equations->rates);
    flow->whole = advance_new(equations, n == 1 ? 1 : m <= 2 ? 8 : m <= 6 ? 4 : 2, false);
    flow->whole.linear = plant;
    flow->whole.is_exact = NEW_ARRAY(arena, bool, n);
    terms_append(arena, &flow->whole.arguments, equations->states);
    terms_append(arena, &flow->whole.arguments, rates);
    terms_append(arena, &flow->whole.arguments, flow->whole.choices);
    cut_into_cells(plant);
    const Rational *shares = sure_shares(plant, flow->whole.stretches);
    double *times = NEW_ARRAY(arena, double, n);
    const Term *move = largest_move(plant, rates, times);
    plant->huge_move = huge_move(plant, move);
    flow->whole.fact = stands_for_size(store, LAST(flow->whole.slacks), move);
    Enclosure *exact = NEW_ARRAY(arena, Enclosure, n * n);
    plant->integral = exact;
    for (size_t i = 0; i < n && !flow->problem; i++) {
        const Term *centre = equations->states.at[i];
        double errors = 0;
        for (size_t j = 0; j < n; j++) {
            double error = 0;
            centre = plus_multiple(
                store, centre, short_integral(plant, integral, equations->period, i * n + j, DIGITS, &error),
                rates.at[j]);
            errors += product_up(error, 1 / times[j]);
            exact[i * n + j] = ball_enclosure(arena, integral, i * n + j);
        }
        PUSH(arena, flow->centres, centre);
        if (isfinite(errors + disturbed_by(plant, equations->period, i)))
            add_state(plant, shares, i, short_above(arena, errors), move, flow);
        else
            flow->problem = "the bounds on the solution grow beyond all doubles within one period";
    }
}

/* The arguments are the states, the rates, and then the choices for the end, or else the moment. */
bool enclose_linear_solution(Arena *arena, const Advance *advance, const Enclosure *arguments,
                             Enclosure *solution)
{
    const LinearPlant *plant = advance->linear;
    const size_t n = plant->a.rows;
    const size_t m = plant->e.columns;
    const Enclosure *last = arguments + 2 * n;
    const bool has_moved = !advance->moment || mpq_sgn(last->high) > 0;
    const Exponential *partial =
        advance->moment && has_moved ? exponential_of(arena, plant->a, last->low) : NULL;
    if (advance->moment && has_moved && (!partial || !mpq_equal(last->low, last->high)))
        return false;
    for (size_t i = 0; i < n; i++) {
        solution[i] = arguments[i];
        for (size_t j = 0; has_moved && j < n; j++) {
            const Enclosure factor = partial ? ball_enclosure(arena, partial->levels[0].integral, i * n + j)
                                             : plant->integral[i * n + j];
            solution[i] =
                enclosure_sum(arena, solution[i], enclosure_product(arena, factor, arguments[n + j]));
        }
        for (size_t k = 0; !advance->moment && k < advance->choices.count; k++) {
            const Rational back = op_evaluate(
                arena, OP_NEGATE, middle_of(arena, plant->equations->disturbances.at[k % m]), NULL);
            const Enclosure push = enclosure_sum(arena, last[k], (Enclosure){back, back});
            solution[i] =
                enclosure_sum(arena, solution[i],
                              enclosure_product(arena, plant->shares[(k / m * n + i) * m + k % m], push));
        }
    }
    return true;
}

/* The arithmetic is in units of the survey's box, so that one threshold suits every state. */
#include "guards/modes.h"

#include <lapack.h>
#include <math.h>
#include <string.h>

enum { SETTLING_STEPS = 4000, NEWTON_STEPS = 8, DIGITS = 6, KINDS_OF_WEATHER = 4 };

#define NUDGE 1e-6
#define NEGLIGIBLE 1e-7
/* A mode that shrinks by less in a decision counts as one that does not. */
#define LEAST_DECAY 1e-6

typedef struct Modes {
    Arena *arena;
    const Flight *flight;
    size_t n;
    Weather weather;
    double *scales;
    double *point;  /* the states */
    double *slopes; /* of a decision, there */
    double *rows;   /* the states that drift, and then the left eigenvectors of the modes that settle */
    size_t drifting;
    double slowest;
} Modes;

/* With any delay left out. */
static bool decide(const Modes *modes, double *states)
{
    const Flight *flight = modes->flight;
    const size_t commands = flight->guard->commands;
    Arena scratch = {0};
    double *situation = memcpy(NEW_ARRAY(&scratch, double, flight->size), states, modes->n * sizeof(double));
    fly_baseline(flight, modes->weather, situation);
    for (size_t i = flight->size - commands; i-- > modes->n;)
        situation[i] = situation[i + commands];
    const bool is_safe = fly_to_next_decision(flight, modes->weather, situation);
    memcpy(states, situation, modes->n * sizeof(double));
    arena_release(&scratch);
    return is_safe;
}

static void measure_slopes(const Modes *modes)
{
    const size_t n = modes->n;
    for (size_t j = 0; j < n; j++) {
        double *sides[2];
        const double nudge = NUDGE * (1 + 1e-3 * fabs(modes->point[j]) / modes->scales[j]);
        for (size_t side = 0; side < 2; side++) {
            sides[side] = arena_copy(modes->arena, modes->point, n * sizeof(double));
            sides[side][j] += (side ? nudge : -nudge) * modes->scales[j];
            decide(modes, sides[side]);
        }
        for (size_t i = 0; i < n; i++)
            modes->slopes[i * n + j] = (sides[1][i] - sides[0][i]) / (2 * nudge * modes->scales[i]);
    }
}

/* Takes from `row` its parts along so many orthonormal `rows`, scales it to length 1, and returns the length
 * that it had. */
static double orthonormalise(double *row, const double *rows, size_t count, size_t n)
{
    for (size_t k = 0; k < 2 * count; k++) {
        const double *other = &rows[k % count * n];
        double along = 0;
        for (size_t j = 0; j < n; j++)
            along += row[j] * other[j];
        for (size_t j = 0; j < n; j++)
            row[j] -= along * other[j];
    }
    double length = 0;
    for (size_t j = 0; j < n; j++)
        length = hypot(length, row[j]);
    for (size_t j = 0; length > 0 && j < n; j++)
        row[j] /= length;
    return length;
}

static double *orthonormal_rows(const Modes *modes)
{
    const size_t n = modes->n;
    double *rows = arena_copy(modes->arena, modes->rows, n * n * sizeof(double));
    for (size_t i = modes->drifting; i < n; i++)
        orthonormalise(&rows[i * n], &rows[modes->drifting * n], i - modes->drifting, n);
    return rows;
}

/* Sets `row` to the state of which so many orthonormal rows say least, and `rest` to what is new in it. */
static void add_least_known(const Modes *modes, const double *weights, const double *basis, size_t count,
                            double *rest, double *row)
{
    const size_t n = modes->n;
    double *trial = NEW_ARRAY(modes->arena, double, n);
    double longest = -1;
    for (size_t state = 0; state < n; state++) {
        for (size_t j = 0; j < n; j++)
            trial[j] = j == state;
        const double length = orthonormalise(trial, basis, count, n) * (weights ? weights[state] : 1);
        for (size_t j = 0; length >= longest && j < n; j++) {
            rest[j] = trial[j];
            row[j] = j == state;
        }
        longest = fmax(longest, length);
    }
}

static void choose_drifting(const Modes *modes)
{
    const size_t n = modes->n;
    double *basis = orthonormal_rows(modes);
    for (size_t i = modes->drifting; i-- > 0;)
        add_least_known(modes, NULL, &basis[(i + 1) * n], n - i - 1, &basis[i * n], &modes->rows[i * n]);
}

/* The slopes, less those from one group of states to another that does not act back. Alike stages of a
   cascade have no modes of their own otherwise. */
static double *within_groups(const Modes *modes)
{
    const size_t n = modes->n;
    double *slopes = arena_copy(modes->arena, modes->slopes, n * n * sizeof(double));
    bool *acts = NEW_ARRAY(modes->arena, bool, n *n);
    for (size_t i = 0; i < n * n; i++)
        acts[i] = fabs(slopes[i]) > NEGLIGIBLE / 100;
    for (size_t through = 0; through < n; through++)
        for (size_t i = 0; i < n * n; i++)
            acts[i] |= acts[i / n * n + through] && acts[through * n + i % n];
    for (size_t i = 0; i < n * n; i++)
        slopes[i] = acts[i] && acts[i % n * n + i / n] ? slopes[i] : 0;
    return slopes;
}

static bool find_modes(Modes *modes, bool by_groups)
{
    Arena *arena = modes->arena;
    const size_t n = modes->n;
    measure_slopes(modes);
    for (size_t i = 0; i < n * n; i++)
        if (!isfinite(modes->slopes[i]))
            return false;
    /* LAPACK reads by columns, so its right eigenvectors are the left ones. */
    double *matrix =
        by_groups ? within_groups(modes) : arena_copy(arena, modes->slopes, n * n * sizeof(double));
    double *real = NEW_ARRAY(arena, double, n);
    double *imaginary = NEW_ARRAY(arena, double, n);
    double *vectors = NEW_ARRAY(arena, double, n *n);
    const lapack_int size = (lapack_int)n;
    const lapack_int room = 16 * size;
    lapack_int failure = 0;
    LAPACK_dgeev("N", "V", &size, matrix, &size, real, imaginary, NULL, &size, vectors, &size,
                 NEW_ARRAY(arena, double, (size_t)room), &room, &failure);
    modes->drifting = n;
    modes->slowest = 0;
    for (size_t i = 0; failure == 0 && i < n; i++) {
        const double factor = hypot(real[i], imaginary[i]);
        if (factor < 1 - LEAST_DECAY) {
            memcpy(&modes->rows[--modes->drifting * n], &vectors[i * n], n * sizeof(double));
            modes->slowest = fmax(modes->slowest, factor);
        }
    }
    choose_drifting(modes);
    return failure == 0;
}

/* Towards where the states that drift are 0, and a decision moves no mode that settles. */
static void newton_step(const Modes *modes)
{
    Arena *arena = modes->arena;
    const size_t n = modes->n;
    const double *rows = orthonormal_rows(modes);
    double *next = arena_copy(arena, modes->point, n * sizeof(double));
    double *columns = NEW_ARRAY(arena, double, n *n);
    double *step = NEW_ARRAY(arena, double, n);
    decide(modes, next);
    for (size_t i = 0; i < n * n; i++) {
        const size_t row = i / n;
        const size_t state = i % n;
        const bool drifts = row < modes->drifting;
        step[row] += rows[i] * (drifts ? -modes->point[state] : next[state] - modes->point[state]) /
                     modes->scales[state];
        columns[state * n + row] = rows[i];
        for (size_t k = 0; !drifts && k < n; k++)
            columns[state * n + row] -= rows[row * n + k] * modes->slopes[k * n + state];
    }
    const lapack_int size = (lapack_int)n;
    const lapack_int one = 1;
    lapack_int failure = 0;
    LAPACK_dgesv(&size, &one, columns, &size, NEW_ARRAY(arena, lapack_int, n), step, &size, &failure);
    for (size_t i = 0; failure == 0 && i < n; i++)
        modes->point[i] += step[i] * modes->scales[i];
}

static bool find_rest(Modes *modes)
{
    const size_t n = modes->n;
    memcpy(modes->point, modes->flight->recovery->start, n * sizeof(double));
    for (size_t step = 0; step < SETTLING_STEPS && is_assumed(modes->flight, modes->point); step++)
        decide(modes, modes->point);
    for (size_t step = 0; step < NEWTON_STEPS; step++) {
        if (!find_modes(modes, false))
            return false;
        newton_step(modes);
    }
    for (size_t i = 0; i < n; i++)
        if (!(fabs(modes->point[i]) < FARTHEST_STATE))
            return false;
    return find_modes(modes, false);
}

static Rational shortened(Arena *arena, double value, double scale)
{
    return fabs(value) < NEGLIGIBLE * scale ? rational_of(arena, 0) : rational_near(arena, value, DIGITS);
}

/* Each axis has the unit of the state that it is most like. */
static Chart chart_of(const Modes *modes, const double *rows)
{
    Arena *arena = modes->arena;
    const size_t n = modes->n;
    Rational *centre = NEW_ARRAY(arena, Rational, n);
    Rational *axes = NEW_ARRAY(arena, Rational, n * n);
    for (size_t i = 0; i < n; i++) {
        centre[i] = shortened(arena, modes->point[i], modes->scales[i]);
        size_t main = 0;
        for (size_t j = 0; j < n; j++)
            main = fabs(rows[i * n + j]) > fabs(rows[i * n + main]) ? j : main;
        for (size_t j = 0; j < n; j++) {
            const double unit = modes->scales[main] / modes->scales[j];
            axes[i * n + j] = shortened(
                arena, rows[i * n + main] == 0 ? 0 : rows[i * n + j] / rows[i * n + main] * unit, unit);
        }
    }
    return (Chart){centre, axes, modes->drifting, modes->slowest};
}

/* The order matters: the slope by an axis is taken over all of those before it. */
static const double *plain_rows(const Modes *modes, bool backwards)
{
    const size_t n = modes->n;
    double *rows =
        memcpy(NEW_ARRAY(modes->arena, double, n *n), modes->rows, modes->drifting * n * sizeof(double));
    size_t next = modes->drifting;
    for (size_t place = 0; place < n && next < n; place++) {
        const size_t state = backwards ? n - 1 - place : place;
        bool drifts = false;
        for (size_t i = 0; i < modes->drifting; i++)
            drifts |= rows[i * n + state] != 0;
        if (!drifts)
            rows[next++ * n + state] = 1;
    }
    return rows;
}

/* A disturbance that moves two coordinates counts as two disturbances. */
static const double *calm_states_first(const Modes *modes)
{
    const Recovery *recovery = modes->flight->recovery;
    double *weights = NEW_ARRAY(modes->arena, double, modes->n);
    EACH (i, recovery->rates) {
        visit_begin(recovery->store);
        visit(recovery->store, recovery->rates.at[i], &(Terms){0});
        weights[i] = 1;
        EACH (j, recovery->disturbances)
            weights[i] =
                was_visited(recovery->store, recovery->disturbances.at[j].variable) ? 0.01 : weights[i];
    }
    return weights;
}

/* The sums on which the baseline saturates, so that the region can bound just those; and states for the rest.
 */
static const double *probe_rows(const Modes *modes)
{
    const cbsa_lookahead *guard = modes->flight->guard;
    const size_t n = modes->n;
    double *rows = arena_copy(modes->arena, modes->rows, n * n * sizeof(double));
    double *basis = arena_copy(modes->arena, modes->rows, n * n * sizeof(double));
    const double *weights = calm_states_first(modes);
    size_t count = modes->drifting;
    for (size_t probe = 0; probe < guard->probes && count < n; probe++) {
        double length = 0;
        for (size_t j = 0; j < n; j++)
            length = hypot(length, basis[count * n + j] = rows[count * n + j] =
                                       guard->probe_rows[probe * n + j] * modes->scales[j]);
        count += orthonormalise(&basis[count * n], basis, count, n) > 1e-3 * length;
    }
    for (; count < n; count++)
        add_least_known(modes, weights, basis, count, &basis[count * n], &rows[count * n]);
    return rows;
}

static bool are_equal(const Rational *a, const Rational *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!mpq_equal(a[i], b[i]))
            return false;
    return true;
}

static void add_chart(const Modes *modes, Charts *charts, const double *rows)
{
    const Chart chart = chart_of(modes, rows);
    EACH (i, *charts)
        if (are_equal(charts->at[i].centre, chart.centre, modes->n) &&
            are_equal(charts->at[i].axes, chart.axes, modes->n * modes->n))
            return;
    PUSH(modes->arena, *charts, chart);
}

/* A drift that the disturbances can only just not reverse shows from the rest at one end of their ranges. */
static Weather steady_weather(Arena *arena, const cbsa_lookahead *guard, size_t kind)
{
    double *disturbances = NEW_ARRAY(arena, double, guard->disturbances);
    for (size_t i = 0; i < guard->disturbances; i++) {
        const cbsa_span range = guard->disturbance_ranges[i];
        const bool is_one_sided = range.low >= 0 || range.high <= 0;
        const double middle = range.low / 2 + range.high / 2;
        const double choices[KINDS_OF_WEATHER] = {middle, fmax(range.low, fmin(range.high, 0)),
                                                  is_one_sided ? range.low : middle,
                                                  is_one_sided ? range.high : middle};
        disturbances[i] = choices[kind];
    }
    return (Weather){.disturbances = disturbances};
}

Charts likely_charts(const Survey *survey)
{
    const Flight *flight = survey->flight;
    Arena *arena = flight->recovery->store->arena;
    const size_t n = flight->guard->states;
    Modes modes = {.arena = arena,
                   .flight = flight,
                   .n = n,
                   .scales = NEW_ARRAY(arena, double, n),
                   .point = NEW_ARRAY(arena, double, n),
                   .slopes = NEW_ARRAY(arena, double, n *n),
                   .rows = NEW_ARRAY(arena, double, n *n)};
    for (size_t i = 0; i < n; i++)
        modes.scales[i] = fmax(survey->box[i].high - survey->box[i].low, 1e-30) / 2;
    Charts charts = {0};
    for (size_t kind = 0; kind < KINDS_OF_WEATHER; kind++) {
        modes.weather = steady_weather(arena, flight->guard, kind);
        if (!find_rest(&modes))
            continue;
        add_chart(&modes, &charts, probe_rows(&modes));
        add_chart(&modes, &charts, modes.rows);
        add_chart(&modes, &charts, orthonormal_rows(&modes));
        add_chart(&modes, &charts, plain_rows(&modes, false));
        if (!flight->guard->linear)
            add_chart(&modes, &charts, plain_rows(&modes, true));
        if (find_modes(&modes, true)) {
            add_chart(&modes, &charts, modes.rows);
            add_chart(&modes, &charts, orthonormal_rows(&modes));
        }
    }
    return charts;
}

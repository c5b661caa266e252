/* One period of the plant, from every point of a set, under every disturbance. */
#ifndef CBSA_REACH_PLANT_H
#define CBSA_REACH_PLANT_H

#include <cbsa/reach_map.h>
#include <cbsa/reach_spans.h>

#define CBSA_REACH_MOST_GUESSES 8U
/* A substep that does not surely keep all as a whole is tried in so many pieces. */
#define CBSA_REACH_PIECES 4U
#define CBSA_REACH_SIXTH ((double)0.1667L)

/* These outlast the map. */
#define CBSA_REACH_START_CENTRE 0U
#define CBSA_REACH_START_RADIUS 1U
#define CBSA_REACH_BEND 2U
#define CBSA_REACH_OWN_VECTORS 3U

static inline void cbsa_reach_load_set(const cbsa_reach *reach, size_t first)
{
    CBSA_FOR (size_t i = first; i < (reach->guard->states + reach->guard->commands); i++) {
        reach->values[i] = cbsa_span_about(reach->centre[i], reach->radius[i]);
    }
}

static inline void cbsa_reach_load_disturbances(const cbsa_reach *reach)
{
    const cbsa_lookahead *const guard = reach->guard;
    CBSA_FOR (size_t i = 0U; i < guard->disturbances; i++) {
        reach->values[guard->states + guard->commands + i] = guard->disturbance_ranges[i];
    }
}

/* With the states and the commands in `values`. */
static inline bool cbsa_reach_keeps(const cbsa_reach *reach, const cbsa_formulas *keeps)
{
    bool holds = true;
    for (size_t i = 0U; holds && (i < reach->guard->states); i++) {
        holds = cbsa_span_is_inside(reach->values[i], reach->guard->limits[i]);
    }
    if (holds && (keeps->result_count > 0U)) {
        cbsa_reach_load_disturbances(reach);
        cbsa_enclose(keeps, reach->values, reach->results);
        holds = reach->results[0].low > 0.0;
    }
    return holds;
}

static inline void cbsa_reach_move_linearly(cbsa_reach *reach)
{
    const cbsa_linear_plant *const plant = reach->guard->linear;
    const size_t states = reach->guard->states;
    const size_t columns = states + reach->guard->commands;
    double *const speeds = cbsa_vector(reach, CBSA_REACH_OWN_VECTORS);
    double *const sizes = cbsa_vector(reach, CBSA_REACH_OWN_VECTORS + 1U);
    double *const margins = cbsa_vector(reach, CBSA_REACH_OWN_VECTORS + 2U);
    double slop = 0.0;
    CBSA_FOR (size_t j = 0U; j < columns; j++) {
        sizes[j] = cbsa_fabs(reach->centre[j]) + reach->radius[j];
        margins[j] = reach->radius[j] + CBSA_UNFUSED(CBSA_SLOP * sizes[j]);
        slop += CBSA_UNFUSED(plant->slop * sizes[j]);
    }
    CBSA_FOR (size_t i = 0U; i < states; i++) {
        const double *const growth = &plant->growth[i * columns];
        const double *const rates = &plant->rates[i * (columns + 1U)];
        double next = plant->drift[i];
        double size = cbsa_fabs(next);
        double rate = rates[columns];
        double margin = CBSA_UNFUSED(CBSA_SLOP * cbsa_fabs(rate)) + slop;
        CBSA_FOR (size_t j = 0U; j < columns; j++) {
            next += CBSA_UNFUSED(growth[j] * reach->centre[j]);
            size += CBSA_UNFUSED(cbsa_fabs(growth[j]) * sizes[j]);
            rate += CBSA_UNFUSED(rates[j] * reach->centre[j]);
            margin += CBSA_UNFUSED(cbsa_fabs(rates[j]) * margins[j]);
        }
        reach->next[i] = next;
        reach->error[i] = plant->error[i] + CBSA_UNFUSED(CBSA_SLOP * size) + slop;
        speeds[i] = cbsa_fabs(rate) + margin;
    }
    CBSA_FOR (size_t i = 0U; i < states; i++) {
        cbsa_vector(reach, CBSA_REACH_BEND)[i] =
            cbsa_dot(&plant->bend[i * states], speeds, states) + plant->wander[i];
    }
    const cbsa_map map = {0U,   states, columns, reach->guard->disturbances, plant->growth, plant->pushes,
                          false};
    cbsa_reach_map(reach, &map);
}

/* What the set passes through in a substep at these rates. */
static inline cbsa_span cbsa_reach_swept(cbsa_span start, double seconds, double low, double high)
{
    const cbsa_span span = {start.low + ((low >= 0.0) ? 0.0 : CBSA_UNFUSED(low * seconds)),
                            start.high + ((high <= 0.0) ? 0.0 : CBSA_UNFUSED(high * seconds))};
    return span;
}

/* If the rates over a box cannot take the set out of it, then by Picard and Lindelöf every solution exists
   and stays there. Leaves such a box in `values`, and the rates in `guess`. The set's own margin, and that of
   the time, cover the rounding. */
static inline bool cbsa_reach_find_tube(const cbsa_reach *reach)
{
    const cbsa_lookahead *const guard = reach->guard;
    const double seconds = guard->seconds * CBSA_ABOVE;
    cbsa_span *const starts = reach->tube;
    bool found = false;
    CBSA_FOR (size_t i = 0U; i < guard->states; i++) {
        starts[i] = cbsa_span_about(reach->centre[i], reach->radius[i]);
    }
    cbsa_reach_load_set(reach, guard->states);
    cbsa_reach_load_disturbances(reach);
    for (size_t guesses = 0U; !found && (guesses < CBSA_REACH_MOST_GUESSES); guesses++) {
        CBSA_FOR (size_t i = 0U; i < guard->states; i++) {
            const cbsa_span rate = reach->guess[i];
            const double margin = CBSA_UNFUSED(0.15 * (cbsa_fabs(rate.low) + cbsa_fabs(rate.high))) +
                                  ((starts[i].high - starts[i].low) / (16.0 * seconds));
            reach->values[i] = cbsa_reach_swept(starts[i], seconds, rate.low - margin, rate.high + margin);
        }
        cbsa_enclose(&guard->rates, reach->values, reach->guess);
        found = true;
        CBSA_FOR (size_t i = 0U; i < guard->states; i++) {
            const cbsa_span tube =
                cbsa_reach_swept(starts[i], seconds, reach->guess[i].low, reach->guess[i].high);
            found = found && (tube.low >= reach->values[i].low) && (tube.high <= reach->values[i].high);
            reach->values[i] = tube;
        }
    }
    return found;
}

/* In the tube, the rates are those at the centre, plus `slopes` times the way from there, give or take
   `misses`. */
typedef struct {
    size_t columns;
    double *slopes;
    double *turned; /* the same by columns */
    double *rates;
    double *misses;
    double *radii; /* of each variable in the tube */
} cbsa_reach_linear_rates;

static inline bool cbsa_reach_linearise(const cbsa_reach *reach, const cbsa_reach_linear_rates *linear)
{
    const cbsa_lookahead *const guard = reach->guard;
    const size_t columns = linear->columns;
    const cbsa_span *const slopes = &reach->results[guard->states];
    double *const radii = linear->radii;
    double *const offsets = reach->error;
    CBSA_FOR (size_t j = 0U; j < columns; j++) {
        const double middle = cbsa_span_middle(reach->values[j]);
        radii[j] = cbsa_span_radius(reach->values[j]);
        offsets[j] = (j < (guard->states + guard->commands)) ? (reach->centre[j] - middle) : 0.0;
        reach->values[columns + j].low = middle;
        reach->values[columns + j].high = middle;
    }
    cbsa_enclose(&guard->slopes, reach->values, reach->results);
    CBSA_FOR (size_t i = 0U; i < guard->states; i++) {
        double rate = cbsa_span_middle(reach->results[i]);
        double miss = cbsa_span_radius(reach->results[i]);
        double size = 0.0;
        CBSA_FOR (size_t j = 0U; j < columns; j++) {
            const cbsa_span slope = slopes[(i * columns) + j];
            const double middle = cbsa_span_middle(slope);
            linear->slopes[(i * columns) + j] = middle;
            linear->turned[(j * guard->states) + i] = middle;
            rate += CBSA_UNFUSED(middle * offsets[j]);
            miss += CBSA_UNFUSED((slope.high - middle) * radii[j]);
            size += CBSA_UNFUSED(cbsa_fabs(middle) * radii[j]);
        }
        miss += CBSA_UNFUSED(CBSA_SLOP * (miss + size));
        linear->rates[i] = rate;
        linear->misses[i] = miss;
    }
    return cbsa_are_decided(slopes, guard->states * columns, guard->slopes.result_count - guard->states);
}

/* With A the slopes by the states and h the substep, the rates at its start move the states by
   h (1 + A h / 2 + (A h)^2 / 6) times as much. */
static inline void cbsa_reach_integrate(const cbsa_reach *reach, const cbsa_reach_linear_rates *linear)
{
    const cbsa_lookahead *const guard = reach->guard;
    const size_t states = guard->states;
    const size_t held = states + guard->commands;
    const size_t columns = linear->columns;
    const double h = guard->seconds;
    double *const integral = cbsa_vector(reach, CBSA_REACH_OWN_VECTORS + 2U);
    double *const moves = cbsa_vector(reach, CBSA_REACH_OWN_VECTORS + 3U);
    CBSA_FOR (size_t i = 0U; i < states; i++) {
        const double *const row = &linear->slopes[i * columns];
        cbsa_multiply_row(integral, row, linear->turned, states, states, states);
        CBSA_FOR (size_t j = 0U; j < states; j++) {
            integral[j] = (h * h) * ((row[j] / 2.0) + CBSA_UNFUSED((h / 6.0) * integral[j]));
        }
        integral[i] += h;
        reach->next[i] = reach->centre[i] + cbsa_dot(integral, linear->rates, states);
        cbsa_multiply_row(moves, integral, linear->turned, columns, states, states);
        moves[i] += 1.0;
        CBSA_FOR (size_t j = 0U; j < held; j++) {
            reach->slopes[(i * held) + j] = moves[j];
        }
        CBSA_FOR (size_t j = held; j < columns; j++) {
            reach->pushes[((j - held) * states) + i] = moves[j] * linear->radii[j];
        }
    }
}

/* What `integrate` leaves out: the misses, a disturbance's distance from its mean, and the series' rest. With
   M the sizes of A h, D the speeds, m the misses and s the disturbances' shoves, that is at most h (m + M (m
   / 2 + s / 4 + M (m / 6 + s / 7.5 + M D / 24))). Until any moment, the misses and the disturbances have some
   mean. With that mean all along, the solution ends in the new set, and the chord to there is off by at most
       h M (D / 8 + (m + s) / 4 + M (0.4 D + M D / 12)). */
static inline void cbsa_reach_bound_errors(const cbsa_reach *reach, const cbsa_reach_linear_rates *linear)
{
    const cbsa_lookahead *const guard = reach->guard;
    const size_t states = guard->states;
    const size_t held = states + guard->commands;
    const double h = guard->seconds;
    const double *const misses = linear->misses;
    double *const shoves = cbsa_vector(reach, CBSA_REACH_OWN_VECTORS + 2U);
    double *const speeds = cbsa_vector(reach, CBSA_REACH_OWN_VECTORS + 3U);
    double *errors = cbsa_vector(reach, CBSA_REACH_OWN_VECTORS + 4U);
    double *bends = linear->rates;
    double *next_errors = reach->error;
    double *next_bends = cbsa_vector(reach, CBSA_REACH_BEND);
    CBSA_FOR (size_t i = 0U; i < states; i++) {
        speeds[i] = cbsa_span_size(reach->guess[i]);
        errors[i] = speeds[i] / 24.0;
        bends[i] = speeds[i] / 12.0;
        shoves[i] = 0.0;
        CBSA_FOR (size_t j = held; j < linear->columns; j++) {
            shoves[i] +=
                CBSA_UNFUSED(cbsa_fabs(linear->slopes[(i * linear->columns) + j]) * linear->radii[j]);
        }
    }
    CBSA_FOR (size_t level = 0U; level < 3U; level++) {
        /* Of the misses and the shoves in the error; of the speeds, and of those two, in the bend. */
        static const double shares[3][4] = {{CBSA_REACH_SIXTH, (double)0.134L, (double)0.4L, 0.0},
                                            {0.5, 0.25, 0.125, 0.25},
                                            {1.0, 0.0, 0.0, 0.0}};
        const double *const share = shares[level];
        const double scale = (level == 2U) ? h : 1.0;
        CBSA_FOR (size_t i = 0U; i < states; i++) {
            double error = 0.0;
            double bend = 0.0;
            CBSA_FOR (size_t j = 0U; j < states; j++) {
                const double slope = cbsa_fabs(linear->slopes[(i * linear->columns) + j]);
                error += CBSA_UNFUSED(slope * errors[j]);
                bend += CBSA_UNFUSED(slope * bends[j]);
            }
            next_errors[i] = scale * (CBSA_UNFUSED(h * error) + CBSA_UNFUSED(share[0] * misses[i]) +
                                      CBSA_UNFUSED(share[1] * shoves[i]));
            next_bends[i] = scale * (CBSA_UNFUSED(h * bend) + CBSA_UNFUSED(share[2] * speeds[i]) +
                                     CBSA_UNFUSED(share[3] * (misses[i] + shoves[i])));
        }
        double *const old_errors = errors;
        double *const old_bends = bends;
        errors = next_errors;
        bends = next_bends;
        next_errors = old_errors;
        next_bends = old_bends;
    }
}

static inline bool cbsa_reach_move_nonlinearly(cbsa_reach *reach)
{
    const cbsa_lookahead *const guard = reach->guard;
    const size_t held = guard->states + guard->commands;
    const cbsa_reach_linear_rates linear = {held + guard->disturbances,
                                            reach->matrices,
                                            &reach->matrices[reach->width * reach->width],
                                            cbsa_vector(reach, CBSA_REACH_OWN_VECTORS),
                                            cbsa_vector(reach, CBSA_REACH_OWN_VECTORS + 1U),
                                            cbsa_vector(reach, CBSA_REACH_OWN_VECTORS + 6U)};
    bool moves = cbsa_reach_find_tube(reach);
    if (moves) {
        moves = cbsa_reach_linearise(reach, &linear);
    }
    if (moves) {
        const cbsa_map map = {0U,   guard->states, held, guard->disturbances, reach->slopes, reach->pushes,
                              false};
        cbsa_reach_integrate(reach, &linear);
        cbsa_reach_bound_errors(reach, &linear);
        cbsa_reach_map(reach, &map);
    }
    return moves;
}

/* Between two shares of the substep that has just been taken. */
static inline bool cbsa_reach_keeps_between(const cbsa_reach *reach, double from, double to)
{
    const double middle = (from + to) / 2.0;
    const double half = (to - from) / 2.0;
    CBSA_FOR (size_t i = 0U; i < reach->guard->states; i++) {
        const double start = cbsa_vector(reach, CBSA_REACH_START_CENTRE)[i];
        const double first = cbsa_vector(reach, CBSA_REACH_START_RADIUS)[i];
        const double move = reach->centre[i] - start;
        const double growth = reach->radius[i] - first;
        const double radius = first + CBSA_UNFUSED(middle * growth) + cbsa_vector(reach, CBSA_REACH_BEND)[i] +
                              CBSA_UNFUSED(half * (cbsa_fabs(move) + cbsa_fabs(growth)));
        reach->values[i] = cbsa_span_about(start + CBSA_UNFUSED(middle * move), radius);
    }
    if (reach->guard->keeps.result_count > 0U) {
        cbsa_reach_load_set(reach, reach->guard->states);
    }
    return cbsa_reach_keeps(reach, &reach->guard->keeps);
}

static inline bool cbsa_reach_take_substep(cbsa_reach *reach)
{
    bool safe = true;
    CBSA_FOR (size_t i = 0U; i < reach->guard->states; i++) {
        cbsa_vector(reach, CBSA_REACH_START_CENTRE)[i] = reach->centre[i];
        cbsa_vector(reach, CBSA_REACH_START_RADIUS)[i] = reach->radius[i];
    }
    if (reach->guard->linear != NULL) {
        cbsa_reach_move_linearly(reach);
    } else {
        safe = cbsa_reach_move_nonlinearly(reach);
    }
    if (safe && !cbsa_reach_keeps_between(reach, 0.0, 1.0)) {
        for (size_t i = 0U; safe && (i < CBSA_REACH_PIECES); i++) {
            safe = cbsa_reach_keeps_between(reach, (double)i / (double)CBSA_REACH_PIECES,
                                            ((double)i + 1.0) / (double)CBSA_REACH_PIECES);
        }
    }
    return safe;
}

static inline bool cbsa_reach_add_tolerances(cbsa_reach *reach, const double *tolerances)
{
    const size_t states = reach->guard->states;
    const cbsa_map map = {0U, states, states, 0U, reach->slopes, reach->pushes, false};
    CBSA_FOR (size_t i = 0U; i < states; i++) {
        CBSA_FOR (size_t j = 0U; j < states; j++) {
            reach->slopes[(i * states) + j] = (i == j) ? 1.0 : 0.0;
        }
        reach->next[i] = reach->centre[i];
        reach->error[i] = tolerances[i];
    }
    cbsa_reach_map(reach, &map);
    cbsa_reach_load_set(reach, 0U);
    return cbsa_reach_keeps(reach, &reach->guard->keeps);
}

/* False unless all that must be kept surely holds all through it. */
static inline bool cbsa_reach_period(cbsa_reach *reach)
{
    const cbsa_lookahead *const guard = reach->guard;
    const bool has_tolerances = guard->tolerances.result_count > 0U;
    double *const tolerances = cbsa_vector(reach, CBSA_REACH_OWN_VECTORS + 5U);
    bool safe = true;
    if (has_tolerances) {
        cbsa_reach_load_set(reach, 0U);
        cbsa_reach_load_disturbances(reach);
        cbsa_enclose(&guard->tolerances, reach->values, reach->results);
        CBSA_FOR (size_t i = 0U; i < guard->states; i++) {
            tolerances[i] = cbsa_span_size(reach->results[i]);
        }
    }
    for (size_t i = 0U; safe && (i < guard->substeps); i++) {
        safe = cbsa_reach_take_substep(reach);
    }
    if (safe && has_tolerances) {
        safe = cbsa_reach_add_tolerances(reach, tolerances);
    }
    return safe;
}

#endif

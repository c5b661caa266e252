/* Follows the baseline from a proposal, until the plant is surely at rest or may be unsafe. */
#ifndef CBSA_REACH_FOLLOW_H
#define CBSA_REACH_FOLLOW_H

#include <cbsa/reach_baseline.h>
#include <cbsa/reach_plant.h>

/* A state that is known exactly starts with this share of its size as its radius, and with a small weight. If
   it had none, its rounding errors would count as much as a disturbance does. */
#define CBSA_REACH_FIRST_RADIUS ((double)1e-9L)
#define CBSA_REACH_FIRST_WEIGHT ((double)1e-3L)

static inline void cbsa_reach_lay_out(cbsa_reach *reach, const cbsa_lookahead *guard, double *numbers,
                                      cbsa_span *spans)
{
    const size_t commands = guard->commands * (guard->pending + 1U);
    const size_t width = CBSA_LOOKAHEAD_WIDTH(guard->states, commands, guard->disturbances, guard->probes);
    reach->guard = guard;
    reach->size = guard->states + commands;
    reach->width = width;
    reach->centre = numbers;
    reach->radius = &reach->centre[width];
    reach->spread = &reach->radius[width];
    reach->next = &reach->spread[width];
    reach->error = &reach->next[width];
    reach->latest_sums = &reach->error[width];
    reach->latest = &reach->latest_sums[width];
    reach->vectors = &reach->latest[(guard->pushes + 1U) * width];
    reach->shape = &reach->vectors[10U * width];
    reach->slopes = &reach->shape[width * width];
    reach->pushes = &reach->slopes[width * width];
    reach->matrices = &reach->pushes[width * width];
    reach->product = &reach->matrices[2U * width * width];
    reach->guess = spans;
    reach->tube = &spans[width];
    reach->results = &spans[2U * width];
    reach->values = &spans[guard->value_place];
}

static inline bool cbsa_reach_begin(cbsa_reach *reach, const double *arguments, bool are_readings)
{
    const size_t size = reach->size;
    bool finite = true;
    reach->weight = 0.0;
    reach->push_count = 0U;
    CBSA_FOR (size_t i = 0U; i < size; i++) {
        const double noise = (are_readings && (i < reach->guard->states)) ? reach->guard->noise[i] : 0.0;
        const double weight = (noise > 0.0) ? 1.0 : CBSA_REACH_FIRST_WEIGHT;
        const double radius =
            noise + CBSA_UNFUSED(CBSA_REACH_FIRST_RADIUS * (cbsa_fabs(arguments[i]) + noise)) + CBSA_TINY;
        finite = finite && (radius <= DBL_MAX);
        CBSA_FOR (size_t j = 0U; j < size; j++) {
            reach->shape[(i * size) + j] = 0.0;
        }
        reach->centre[i] = cbsa_unsigned_zero(arguments[i]);
        reach->radius[i] = radius;
        reach->latest_sums[i] = 0.0;
        reach->shape[(i * size) + i] = (radius * radius) / weight;
        reach->spread[i] = cbsa_root(reach->shape[(i * size) + i]) * CBSA_ABOVE;
        reach->weight += weight;
        reach->guess[i] = cbsa_span_about(0.0, 0.0);
    }
    return finite;
}

static inline cbsa_span cbsa_reach_future_of(const cbsa_reach *reach, size_t row)
{
    const size_t count = reach->size - reach->guard->commands;
    const cbsa_span *const factors = &reach->guard->future[row * (count + 1U)];
    cbsa_span sum = factors[count];
    CBSA_FOR (size_t j = 0U; j < count; j++) {
        sum = cbsa_span_sum(sum, cbsa_span_product(factors[j], reach->tube[j]));
    }
    return sum;
}

/* Leaves the coordinates in `tube`. Most calls end at the first test, which is cheap. */
static inline bool cbsa_reach_is_in_region(const cbsa_reach *reach)
{
    const cbsa_lookahead *const guard = reach->guard;
    const size_t states = guard->states;
    double *const offsets = reach->vectors;
    double *const sizes = &reach->vectors[reach->width];
    bool inside = true;
    CBSA_FOR (size_t j = 0U; j < states; j++) {
        offsets[j] = reach->centre[j] - guard->centre[j];
        sizes[j] = CBSA_SLOP * cbsa_fabs(guard->centre[j]);
    }
    for (size_t i = 0U; inside && (i < states); i++) {
        reach->next[i] = cbsa_dot(&guard->axes[i * states], offsets, states);
        inside = (reach->next[i] > guard->region[i].low) && (reach->next[i] < guard->region[i].high);
    }
    for (size_t i = 0U; inside && (i < states); i++) {
        const double *const axis = &guard->axes[i * states];
        reach->tube[i] = cbsa_span_about(reach->next[i], cbsa_reach_along(reach, axis) +
                                                             cbsa_dot_of_sizes(axis, sizes, states));
        inside = cbsa_span_is_inside(reach->tube[i], guard->region[i]);
    }
    for (size_t i = states; inside && ((i + guard->commands) < reach->size); i++) {
        const double centre = guard->centre[states + ((i - states) % guard->commands)];
        reach->tube[i] = cbsa_span_about(reach->centre[i] - centre,
                                         reach->radius[i] + CBSA_UNFUSED(CBSA_SLOP * cbsa_fabs(centre)));
        inside = cbsa_span_is_inside(reach->tube[i], guard->region[i]);
    }
    return inside;
}

static inline bool cbsa_reach_is_safe_in(const cbsa_reach *reach, size_t era)
{
    const cbsa_lookahead *const guard = reach->guard;
    const size_t first = era * (reach->size + guard->states);
    bool safe = true;
    for (size_t i = 0U; safe && (i < reach->size); i++) {
        const cbsa_span future = cbsa_reach_future_of(reach, first + i);
        safe = cbsa_span_is_inside(future, guard->region[i]);
        if ((i >= guard->states) && (i < (guard->states + guard->commands))) {
            reach->values[i] = cbsa_span_sum(future, cbsa_span_about(guard->centre[i], 0.0));
        }
    }
    for (size_t i = 0U; safe && (i < guard->states); i++) {
        reach->values[i] = cbsa_span_sum(cbsa_reach_future_of(reach, first + reach->size + i),
                                         cbsa_span_about(guard->centre[i], 0.0));
    }
    return safe && cbsa_reach_keeps(reach, &guard->rest_keeps);
}

/* The era that failed last time, or the one before it, is the likeliest to fail now. So the eras are tried
   backwards from there, round to the start. */
static inline bool cbsa_reach_is_at_rest(const cbsa_reach *reach, size_t *era)
{
    bool rests = cbsa_reach_is_in_region(reach);
    for (size_t tried = 0U; rests && (tried < reach->guard->eras); tried++) {
        rests = cbsa_reach_is_safe_in(reach, *era);
        if (rests) {
            *era = ((*era == 0U) ? reach->guard->eras : *era) - 1U;
        }
    }
    return rests;
}

/* From just after a decision. */
static inline size_t cbsa_reach_follow(cbsa_reach *reach)
{
    const cbsa_lookahead *const guard = reach->guard;
    size_t steps = 0U;
    size_t era = guard->eras - 1U;
    bool safe = true;
    bool rests = false;
    while (safe && !rests && (steps < guard->steps)) {
        if (steps > 0U) {
            cbsa_reach_baseline(reach);
        }
        for (size_t i = 1U; safe && (i <= guard->periods); i++) {
            safe = cbsa_reach_period(reach);
            if (i == guard->handover) {
                cbsa_reach_shift(reach);
            }
        }
        rests = safe && cbsa_reach_is_at_rest(reach, &era);
        steps++;
    }
    return rests ? steps : 0U;
}

/* `arguments` has a reading of each state, and then the commands, from the oldest that is pending to the
   proposal. Unless the result is 0, the plant stays safe for good if they act and the baseline follows; it is
   how many decisions were looked at. */
static inline size_t cbsa_look_ahead(const cbsa_lookahead *guard, const double *arguments, double *numbers,
                                     cbsa_span *spans)
{
    cbsa_reach reach;
    cbsa_reach_lay_out(&reach, guard, numbers, spans);
    return cbsa_reach_begin(&reach, arguments, true) ? cbsa_reach_follow(&reach) : 0U;
}

/* The same from the true states, with the baseline in place of the proposal. If `plant_first`, one period of
   the plant comes before that. */
static inline size_t cbsa_look_ahead_from_start(const cbsa_lookahead *guard, const double *arguments,
                                                bool plant_first, double *numbers, cbsa_span *spans)
{
    cbsa_reach reach;
    size_t steps = 0U;
    cbsa_reach_lay_out(&reach, guard, numbers, spans);
    bool safe = cbsa_reach_begin(&reach, arguments, false);
    if (safe && plant_first) {
        safe = cbsa_reach_period(&reach);
    }
    if (safe) {
        cbsa_reach_baseline(&reach);
        steps = cbsa_reach_follow(&reach);
    }
    return steps;
}

#endif

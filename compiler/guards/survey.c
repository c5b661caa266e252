#define _XOPEN_SOURCE 700
#include "guards/survey.h"

#include "base/clock.h"
#include "lookahead/span_matrix.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { RECKLESS_RUNS = 64, RECKLESS_STEPS = 500, GLANCE = 12, MOST_REJECTIONS = 20000 };

/* A limit this far out is there only to rule out overflow. */
#define FAR_LIMIT 1e8

static double between(Survey *survey, cbsa_span span)
{
    return span.low + (span.high - span.low) * erand48(survey->seed);
}

static void take_in(cbsa_span *seen, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        seen[i] = (cbsa_span){fmin(seen[i].low, values[i]), fmax(seen[i].high, values[i])};
}

/* Whether the baseline does no harm for a while after the newest commands. */
static bool gets_away(const Flight *flight, Weather weather, const double *now, double *trial)
{
    memcpy(trial, now, flight->size * sizeof(double));
    for (size_t step = 0; step < GLANCE; step++) {
        if (!fly_to_next_decision(flight, weather, trial))
            return false;
        fly_baseline(flight, weather, trial);
    }
    return true;
}

/* Commands at the ends of their ranges, each for a while, until harm comes. Every other run has a
   short-sighted guard, and so lasts long enough to move the slow states. */
static void run_recklessly(Arena *arena, Survey *survey, size_t run, cbsa_span *seen, cbsa_span *seen_soon)
{
    const Flight *flight = survey->flight;
    const cbsa_lookahead *guard = flight->guard;
    const Weather weather = corner_weather(arena, flight, run / 2 % flight->corner_count);
    double *now = arena_copy(arena, flight->recovery->start, flight->size * sizeof(double));
    double *trial = NEW_ARRAY(arena, double, flight->size);
    double *wish = NEW_ARRAY(arena, double, guard->commands);
    const double restlessness = pow(0.001, erand48(survey->seed));
    for (size_t step = 0; step < RECKLESS_STEPS; step++) {
        const bool changes = step == 0 || erand48(survey->seed) < restlessness;
        for (size_t i = 0; changes && i < guard->commands; i++)
            wish[i] = erand48(survey->seed) < 0.5 ? survey->box[guard->states + i].low
                                                  : survey->box[guard->states + i].high;
        memcpy(&now[flight->size - guard->commands], wish, guard->commands * sizeof(double));
        if (run % 2 == 1 && !gets_away(flight, weather, now, trial))
            fly_baseline(flight, weather, now);
        if (!fly_to_next_decision(flight, weather, now) || !is_assumed(flight, now))
            return;
        take_in(seen, now, guard->states);
        if (step < RECKLESS_STEPS / 10)
            take_in(seen_soon, now, guard->states);
    }
}

static cbsa_span first_finite(cbsa_span wanted, cbsa_span otherwise)
{
    return (cbsa_span){isfinite(wanted.low) ? wanted.low : otherwise.low,
                       isfinite(wanted.high) ? wanted.high : otherwise.high};
}

static cbsa_span widened(cbsa_span seen, double share)
{
    const double margin = fmax(share * (seen.high - seen.low), 1e-3 * (1 + fabs(seen.low)));
    return (cbsa_span){seen.low - margin, seen.high + margin};
}

/* An upset can take the plant where no run does. But a limit that no run comes near says little. */
static cbsa_span state_range(cbsa_span seen, cbsa_span limits, cbsa_span assumed)
{
    const cbsa_span near = span_meet(limits, widened(seen, 2));
    const cbsa_span usual = widened(seen, 0.25);
    const bool has_moved = seen.high > seen.low;
    return span_meet(assumed, (cbsa_span){limits.low < -FAR_LIMIT ? usual.low
                                          : has_moved             ? near.low
                                                                  : limits.low,
                                          limits.high > FAR_LIMIT ? usual.high
                                          : has_moved             ? near.high
                                                                  : limits.high});
}

Survey survey_new(const Flight *flight, const cbsa_span *given)
{
    const cbsa_lookahead *guard = flight->guard;
    Arena *arena = flight->recovery->store->arena;
    const size_t n = guard->states;
    const size_t bytes = (n + guard->commands) * sizeof *given;
    Survey survey = {.flight = flight, .box = arena_copy(arena, given, bytes), .seed = {1, 2, 3}};
    double *start = arena_copy(arena, flight->recovery->start, flight->size * sizeof(double));
    fly_baseline(flight, (Weather){0}, start);
    for (size_t i = 0; i < guard->commands; i++) {
        const double reach = 1 + 2 * fabs(start[flight->size - guard->commands + i]);
        survey.box[n + i] = first_finite(given[n + i], (cbsa_span){-reach, reach});
    }
    cbsa_span *seen = NEW_ARRAY(arena, cbsa_span, n);
    for (size_t i = 0; i < n; i++)
        seen[i] = (cbsa_span){start[i], start[i]};
    cbsa_span *seen_soon = arena_copy(arena, seen, n * sizeof *seen);
    for (size_t run = 0; run < RECKLESS_RUNS; run++)
        run_recklessly(arena, &survey, run, seen, seen_soon);
    const cbsa_span *assumed = assumed_bounds(arena, flight->recovery);
    survey.near_box = arena_copy(arena, survey.box, bytes);
    for (size_t i = 0; i < n; i++) {
        const bool travels = seen[i].high - seen[i].low > 4 * (seen_soon[i].high - seen_soon[i].low);
        survey.box[i] = first_finite(given[i], state_range(seen[i], guard->limits[i], assumed[i]));
        survey.near_box[i] = first_finite(
            given[i], state_range((travels ? seen_soon : seen)[i], guard->limits[i], assumed[i]));
    }
    return survey;
}

double *draw_situation(Arena *arena, Survey *survey)
{
    const Flight *flight = survey->flight;
    const size_t n = flight->guard->states;
    double *situation = NEW_ARRAY(arena, double, flight->size);
    for (size_t tries = 0; tries < MOST_REJECTIONS; tries++) {
        const cbsa_span *box = erand48(survey->seed) < 0.5 ? survey->box : survey->near_box;
        for (size_t i = 0; i < flight->size; i++)
            situation[i] = between(survey, box[i < n ? i : n + (i - n) % flight->guard->commands]);
        if (is_kept(flight, situation) && is_assumed(flight, situation))
            return situation;
    }
    return NULL;
}

Situations draw_safe(Arena *arena, Survey *survey, size_t count, double deadline)
{
    Situations safe = {0};
    for (size_t tries = 0; safe.count < count && tries < 1000 * count && seconds_now() < deadline; tries++) {
        double *situation = draw_situation(arena, survey);
        if (!situation)
            break;
        if (seems_safe(survey->flight, situation))
            PUSH(arena, safe, situation);
    }
    return safe;
}

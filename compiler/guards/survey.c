#define _XOPEN_SOURCE 700
#include "guards/survey.h"

#include "base/clock.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { RECKLESS_RUNS = 60, RECKLESS_STEPS = 200, MOST_REJECTIONS = 20000 };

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

/* Commands at the ends of their ranges, or the baseline's, each for a while, until harm comes. */
static void run_recklessly(Arena *arena, Survey *survey, size_t run, cbsa_span *seen)
{
    const Flight *flight = survey->flight;
    const cbsa_lookahead *guard = flight->guard;
    const Weather weather = corner_weather(arena, flight, run % flight->corner_count);
    double *now = arena_copy(arena, flight->recovery->start, flight->size * sizeof(double));
    double *wish = NEW_ARRAY(arena, double, guard->commands);
    const double restlessness = pow(0.01, erand48(survey->seed));
    bool obeys = false;
    for (size_t step = 0; step < RECKLESS_STEPS; step++) {
        const bool changes = step == 0 || erand48(survey->seed) < restlessness;
        obeys = changes ? erand48(survey->seed) < 0.25 : obeys;
        for (size_t i = 0; changes && i < guard->commands; i++)
            wish[i] = erand48(survey->seed) < 0.5 ? survey->box[guard->states + i].low : survey->box[guard->states + i].high;
        memcpy(&now[flight->size - guard->commands], wish, guard->commands * sizeof(double));
        if (obeys)
            fly_baseline(flight, weather, now);
        if (!fly_to_next_decision(flight, weather, now) || !is_assumed(flight, now))
            return;
        take_in(seen, now, guard->states);
    }
}

/* What is seen is widened, as an upset can take the plant where no run does. */
static cbsa_span settle_ends(cbsa_span known, cbsa_span seen)
{
    const double margin = fmax((seen.high - seen.low) / 4, 1e-3 * (1 + fabs(seen.low)));
    const cbsa_span span = {isfinite(known.low) ? known.low : fmin(seen.low, known.high) - margin,
                            isfinite(known.high) ? known.high : fmax(seen.high, known.low) + margin};
    return span;
}

Survey survey_new(const Flight *flight, const cbsa_span *given)
{
    const cbsa_lookahead *guard = flight->guard;
    Arena *arena = flight->recovery->store->arena;
    const size_t n = guard->states;
    Survey survey = {flight, arena_copy(arena, given, (n + guard->commands) * sizeof *given), {1, 2, 3}};
    double *start = arena_copy(arena, flight->recovery->start, flight->size * sizeof(double));
    fly_baseline(flight, (Weather){0}, start);
    for (size_t i = 0; i < guard->commands; i++) {
        const double usual = start[flight->size - guard->commands + i];
        survey.box[n + i] = settle_ends(given[n + i], (cbsa_span){-1 - 2 * fabs(usual), 1 + 2 * fabs(usual)});
    }
    cbsa_span *seen = NEW_ARRAY(arena, cbsa_span, n);
    for (size_t i = 0; i < n; i++)
        seen[i] = (cbsa_span){start[i], start[i]};
    for (size_t run = 0; run < RECKLESS_RUNS; run++)
        run_recklessly(arena, &survey, run, seen);
    const cbsa_span *assumed = assumed_bounds(arena, flight->recovery);
    for (size_t i = 0; i < n; i++) {
        const cbsa_span limits = {guard->limits[i].low > -FAR_LIMIT ? guard->limits[i].low : -INFINITY,
                                  guard->limits[i].high < FAR_LIMIT ? guard->limits[i].high : INFINITY};
        /* A limit that no run comes near says little of where the plant works. */
        const double width = seen[i].high - seen[i].low;
        const cbsa_span near = {fmax(fmax(limits.low, assumed[i].low), seen[i].low - 2 * width),
                                fmin(fmin(limits.high, assumed[i].high), seen[i].high + 2 * width)};
        const cbsa_span known = {isfinite(given[i].low) ? given[i].low : isfinite(limits.low) && width > 0 ? near.low : limits.low,
                                 isfinite(given[i].high) ? given[i].high : isfinite(limits.high) && width > 0 ? near.high : limits.high};
        survey.box[i] = settle_ends(known, seen[i]);
        survey.box[i].low = isfinite(given[i].low) ? given[i].low : fmax(survey.box[i].low, assumed[i].low);
        survey.box[i].high = isfinite(given[i].high) ? given[i].high : fmin(survey.box[i].high, assumed[i].high);
    }
    return survey;
}

double *draw_situation(Arena *arena, Survey *survey)
{
    const Flight *flight = survey->flight;
    const size_t n = flight->guard->states;
    double *situation = NEW_ARRAY(arena, double, flight->size);
    for (size_t tries = 0; tries < MOST_REJECTIONS; tries++) {
        for (size_t i = 0; i < flight->size; i++)
            situation[i] = between(survey, survey->box[i < n ? i : n + (i - n) % flight->guard->commands]);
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

#include "guards/flight.h"

#include <math.h>
#include <string.h>

enum { MOST_CORNER_BITS = 4, USUAL_HORIZON = 600, STAGES = 2 };

static size_t corner_bits(const Recovery *recovery)
{
    size_t bits = recovery->disturbances.count + recovery->tolerances.count;
    EACH (i, recovery->states)
        bits += mpq_sgn(recovery->noise[i]) != 0;
    return bits;
}

Flight *flight_new(const Recovery *recovery, const cbsa_lookahead *guard)
{
    TermStore *store = recovery->store;
    Arena *arena = store->arena;
    const Terms variables = recovery_variables(recovery);
    const Term *keeps = term_all(store, recovery->keeps);
    const cbsa_span *all_bounds = assumed_bounds(arena, recovery);
    Terms assumed = {0};
    EACH (i, recovery->states) {
        const cbsa_span bounds = all_bounds[i];
        for (size_t side = 0; side < 2; side++)
            if (isfinite(side ? bounds.high : bounds.low))
                PUSH(arena, assumed,
                     term_apply(store, side ? OP_LE : OP_GE, recovery->states.at[i],
                                term_constant(store, SORT_REAL,
                                              rational_of_double(arena, side ? bounds.high : bounds.low))));
    }
    const Term *all_assumed = term_all(store, assumed);
    const size_t bits = corner_bits(recovery);
    Flight *flight = NEW(arena, Flight);
    *flight = (Flight){.recovery = recovery,
                       .guard = guard,
                       .size = guard->states + guard->commands * (guard->pending + 1),
                       .horizon = USUAL_HORIZON,
                       .corner_count = (size_t)1 << (bits < MOST_CORNER_BITS ? bits : MOST_CORNER_BITS),
                       .rates = formulas_of(store, variables, recovery->rates),
                       .tolerances = formulas_of(store, variables, recovery->tolerances),
                       .keeps = formulas_of(store, variables, (Terms){&keeps, 1, 1}),
                       .laws = formulas_of(store, recovery->states, recovery->laws),
                       .assumed = formulas_of(store, recovery->states, (Terms){&all_assumed, 1, 1})};
    flight->point = NEW_ARRAY(arena, double, variables.count);
    flight->results = NEW_ARRAY(arena, double, variables.count);
    flight->stages = NEW_ARRAY(arena, double, STAGES * guard->states);
    flight->scratch =
        NEW_ARRAY(arena, double,
                  flight->rates.steps.count + flight->tolerances.steps.count + flight->keeps.steps.count +
                      flight->laws.steps.count + flight->assumed.steps.count);
    return flight;
}

/* Beyond the first bits, each is the parity of another choice of them. */
static bool is_high(size_t corner, size_t bit)
{
    static const unsigned char masks[] = {1, 2, 4, 8, 7, 11, 13, 14, 3, 5, 9, 6, 10, 12, 15};
    return __builtin_parity((unsigned)corner & masks[bit % COUNT_OF(masks)]);
}

Weather corner_weather(Arena *arena, const Flight *flight, size_t corner)
{
    const cbsa_lookahead *guard = flight->guard;
    double *disturbances = NEW_ARRAY(arena, double, guard->disturbances);
    double *misreadings = NEW_ARRAY(arena, double, guard->states);
    double *offsets = NEW_ARRAY(arena, double, guard->states);
    size_t bit = 0;
    for (size_t i = 0; i < guard->disturbances; i++)
        disturbances[i] =
            is_high(corner, bit++) ? guard->disturbance_ranges[i].high : guard->disturbance_ranges[i].low;
    for (size_t i = 0; i < guard->states; i++)
        if (guard->noise[i] > 0)
            misreadings[i] = is_high(corner, bit++) ? 1 : -1;
    EACH (i, flight->recovery->tolerances)
        offsets[i] = is_high(corner, bit++) ? 1 : -1;
    return (Weather){disturbances, misreadings, offsets};
}

static bool is_true(const Flight *flight, const Formulas *formulas, const double *point)
{
    formulas_estimate(formulas, point, flight->scratch, flight->results);
    return flight->results[0] > 0.5;
}

static void load(const Flight *flight, const double *situation)
{
    memcpy(flight->point, situation, (flight->guard->states + flight->guard->commands) * sizeof(double));
}

bool is_kept(const Flight *flight, const double *situation)
{
    load(flight, situation);
    for (size_t i = 0; i < flight->guard->states; i++)
        if (!(fabs(situation[i]) < FARTHEST_STATE))
            return false;
    return is_true(flight, &flight->keeps, flight->point);
}

bool is_assumed(const Flight *flight, const double *situation)
{
    return is_true(flight, &flight->assumed, situation);
}

void fly_baseline(const Flight *flight, Weather weather, double *situation)
{
    const cbsa_lookahead *guard = flight->guard;
    for (size_t i = 0; i < guard->states; i++)
        flight->point[i] =
            situation[i] + (weather.misreadings ? weather.misreadings[i] * guard->noise[i] : 0);
    formulas_estimate(&flight->laws, flight->point, flight->scratch,
                      &situation[flight->size - guard->commands]);
}

static void step_linearly(const Flight *flight, Weather weather, double *situation)
{
    const cbsa_lookahead *guard = flight->guard;
    const size_t held = guard->states + guard->commands;
    for (size_t i = 0; i < guard->states; i++) {
        situation[i] = guard->linear->drift[i];
        for (size_t j = 0; j < held; j++)
            situation[i] += guard->linear->growth[i * held + j] * flight->point[j];
        for (size_t j = 0; j < guard->disturbances; j++) {
            const cbsa_span range = guard->disturbance_ranges[j];
            if (range.high > range.low)
                situation[i] += guard->linear->pushes[j * guard->states + i] *
                                (2 * weather.disturbances[j] - range.low - range.high) /
                                (range.high - range.low);
        }
    }
}

static void step_by_runge_kutta(const Flight *flight, double *situation)
{
    static const double reaches[] = {0.5, 0.5, 1, 0};
    static const double weights[] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
    const size_t n = flight->guard->states;
    double *start = memcpy(flight->stages, situation, n * sizeof(double));
    for (size_t stage = 0; stage < COUNT_OF(weights); stage++) {
        formulas_estimate(&flight->rates, flight->point, flight->scratch, flight->results);
        for (size_t i = 0; i < n; i++) {
            const double move = flight->guard->seconds * flight->results[i];
            situation[i] += weights[stage] * move;
            flight->point[i] = start[i] + reaches[stage] * move;
        }
    }
}

bool fly_period(const Flight *flight, Weather weather, double *situation)
{
    const cbsa_lookahead *guard = flight->guard;
    double *tolerances = &flight->stages[guard->states];
    load(flight, situation);
    memcpy(&flight->point[guard->states + guard->commands], weather.disturbances,
           guard->disturbances * sizeof(double));
    if (flight->recovery->tolerances.count > 0)
        formulas_estimate(&flight->tolerances, flight->point, flight->scratch, tolerances);
    bool is_safe = true;
    for (size_t i = 0; i < guard->substeps; i++) {
        if (guard->linear)
            step_linearly(flight, weather, situation);
        else
            step_by_runge_kutta(flight, situation);
        for (size_t j = 0;
             i + 1 == guard->substeps && weather.offsets && j < flight->recovery->tolerances.count; j++)
            situation[j] += weather.offsets[j] * fmax(tolerances[j], 0);
        is_safe = is_kept(flight, situation) && is_safe;
    }
    return is_safe;
}

bool fly_to_next_decision(const Flight *flight, Weather weather, double *situation)
{
    const cbsa_lookahead *guard = flight->guard;
    bool is_safe = true;
    for (size_t i = 1; i <= guard->periods; i++) {
        is_safe = fly_period(flight, weather, situation) && is_safe;
        if (i == guard->handover)
            memmove(&situation[guard->states], &situation[guard->states + guard->commands],
                    guard->commands * guard->pending * sizeof(double));
    }
    return is_safe;
}

bool seems_safe(const Flight *flight, const double *situation)
{
    Arena scratch = {0};
    double *now = NEW_ARRAY(&scratch, double, flight->size);
    bool is_safe = true;
    for (size_t corner = 0; is_safe && corner < flight->corner_count; corner++) {
        const Weather weather = corner_weather(&scratch, flight, corner);
        memcpy(now, situation, flight->size * sizeof(double));
        for (size_t step = 0; is_safe && step < flight->horizon && is_assumed(flight, now); step++) {
            is_safe = fly_to_next_decision(flight, weather, now);
            fly_baseline(flight, weather, now);
        }
    }
    arena_release(&scratch);
    return is_safe;
}

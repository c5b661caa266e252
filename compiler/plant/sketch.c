#include "plant/private.h"

#include <math.h>
#include <string.h>

enum { MOST_PIECES = 1 << 14, POINTS_OF_ROOM = 5 };

#define TOLERANCE 1e-12

const Sketcher *sketcher_of(const Equations *equations, const LinearPlant *linear)
{
    Arena *arena = equations->store->arena;
    const size_t n = equations->states.count;
    double *integral = linear && linear->exponential ? NEW_ARRAY(arena, double, n *n) : NULL;
    for (size_t i = 0; integral && i < n * n; i++)
        integral[i] =
            mpq_get_d(ball_enclosure(arena, linear->exponential->levels[SKETCH_HALVINGS].integral, i).low);
    const Sketcher sketcher = {equations,
                               formulas_of(equations->store, all_variables(equations), equations->rates),
                               rational_to_double(equations->period) / SKETCH_STEPS, integral};
    return arena_copy(arena, &sketcher, sizeof sketcher);
}

const Sketcher *sketcher_new(const Equations *equations)
{
    return sketcher_of(equations, linear_plant_of(equations));
}

double *sketch_room(Arena *arena, const Sketcher *sketcher)
{
    return NEW_ARRAY(arena, double, POINTS_OF_ROOM * sketcher->rates.variables + sketcher->rates.steps.count);
}

static void runge_kutta(const Formulas *rates, double *point, double seconds, double *room)
{
    static const double reach[] = {0.5, 0.5, 1, 0};
    static const double weights[] = {1, 2, 2, 1};
    double *trial = memcpy(room, point, rates->variables * sizeof *point);
    double *slopes = room + rates->variables;
    double *sum = memset(room + 2 * rates->variables, 0, rates->variables * sizeof *point);
    for (size_t stage = 0; stage < COUNT_OF(weights); stage++) {
        formulas_estimate(rates, trial, room + 3 * rates->variables, slopes);
        EACH (i, rates->results) {
            sum[i] += weights[stage] * slopes[i];
            trial[i] = point[i] + reach[stage] * seconds * slopes[i];
        }
    }
    EACH (i, rates->results)
        point[i] += seconds / 6 * sum[i];
}

/* A piece is good where its two halves end where it does. */
static bool take_piece(const Formulas *rates, double *point, double seconds, double *room)
{
    const size_t size = rates->variables * sizeof *point;
    double *whole = memcpy(room, point, size);
    double *halved = memcpy(room + rates->variables, point, size);
    room += 2 * rates->variables;
    runge_kutta(rates, whole, seconds, room);
    runge_kutta(rates, halved, seconds / 2, room);
    runge_kutta(rates, halved, seconds / 2, room);
    double largest = 0;
    EACH (i, rates->results)
        largest = fmax(largest, fabs(halved[i]));
    EACH (i, rates->results)
        if (!isfinite(halved[i]) ||
            !(fabs(whole[i] - halved[i]) <= TOLERANCE * (fabs(halved[i]) + 1e-3 * largest + 1e-9)))
            return false;
    memcpy(point, halved, size);
    return true;
}

bool sketch_step(const Sketcher *sketcher, double *point, double *room)
{
    const Formulas *rates = &sketcher->rates;
    const size_t n = rates->results.count;
    if (sketcher->integral) {
        formulas_estimate(rates, point, room + n, room);
        bool is_finite = true;
        for (size_t i = 0; i < n; i++) {
            double move = 0;
            for (size_t j = 0; j < n; j++)
                move += sketcher->integral[i * n + j] * room[j];
            point[i] += move;
            is_finite &= isfinite(point[i]) != 0;
        }
        return is_finite;
    }
    double left = sketcher->step;
    double piece = left;
    for (size_t tries = 0; left > 0 && tries < MOST_PIECES; tries++) {
        const bool is_good = take_piece(rates, point, piece, room);
        left -= is_good ? piece : 0;
        piece = fmin(left, is_good ? 1.25 * piece : piece / 2);
    }
    return left <= 0;
}

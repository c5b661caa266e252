/* One solution of nonlinear equations, in many short steps of the series, each with its remainder. */
#include "plant/private.h"

#include <math.h>
#include <string.h>

enum { STEPS = 128, MOST_WIDENINGS = 12 };

typedef struct Integrator {
    const Series *series;
    Interval step;
    Interval *point, *tube, *scratch, *at_point, *in_tube;
} Integrator;

/* A box that the solution cannot leave within the step, since no rate in it would take it there. */
static bool find_tube(const Integrator *integrator)
{
    const Formulas *rates = &integrator->series->rates;
    memcpy(integrator->tube, integrator->point, rates->variables * sizeof(Interval));
    for (size_t round = 0; round < MOST_WIDENINGS; round++) {
        formulas_enclose(rates, integrator->tube, integrator->scratch, integrator->in_tube);
        bool holds = true;
        EACH (i, rates->results) {
            const Interval move =
                interval_multiply((Interval){0, integrator->step.high}, integrator->in_tube[i]);
            const Interval reached = interval_add(integrator->point[i], move);
            if (reached.low > integrator->tube[i].low && reached.high < integrator->tube[i].high)
                continue;
            const double room = interval_size(move) / 2 + 1e-6 * interval_size(reached) + 1e-30;
            integrator->tube[i] = interval_add(reached, (Interval){-room, room});
            holds = false;
        }
        if (holds)
            return true;
    }
    return false;
}

static bool take_step(const Integrator *integrator)
{
    const Series *series = integrator->series;
    const size_t n = series->rates.results.count;
    if (!find_tube(integrator))
        return false;
    formulas_enclose(&series->terms, integrator->point, integrator->scratch, integrator->at_point);
    formulas_enclose(&series->terms, integrator->tube, integrator->scratch, integrator->in_tube);
    bool is_bounded = true;
    for (size_t i = 0; i < n; i++) {
        Interval sum = integrator->in_tube[series->order * n + i];
        for (size_t k = series->order + 1; k > 0; k--) {
            const Interval share =
                interval_multiply(integrator->step, interval_reciprocal(interval_point((double)k)));
            sum = interval_add(k > 1 ? integrator->at_point[(k - 2) * n + i] : integrator->point[i],
                               interval_multiply(share, sum));
        }
        integrator->point[i] = sum;
        is_bounded &= interval_is_bounded(sum);
    }
    return is_bounded;
}

/* The arguments are the variables of the equations, and then the time. */
bool enclose_series_solution(Arena *arena, const Advance *advance, const Enclosure *arguments,
                             Enclosure *solution)
{
    const Series *series = advance->series;
    const size_t variables = series->rates.variables;
    const size_t room = series->terms.steps.count + series->rates.steps.count + series->terms.results.count;
    Interval *work = NEW_ARRAY(arena, Interval, 5 * room);
    const Integrator integrator = {
        series,
        interval_multiply(interval_around(arguments[variables]), interval_point(1.0 / STEPS)),
        work,
        work + room,
        work + 2 * room,
        work + 3 * room,
        work + 4 * room};
    for (size_t i = 0; i < variables; i++)
        integrator.point[i] = interval_around(arguments[i]);
    const bool has_moved = mpq_sgn(arguments[variables].high) > 0;
    for (size_t step = 0; has_moved && step < STEPS; step++)
        if (!take_step(&integrator))
            return false;
    EACH (i, advance->solution) {
        mpq_ptr low = rational_new(arena);
        mpq_ptr high = rational_new(arena);
        if (has_moved) {
            mpq_set_d(low, integrator.point[i].low);
            mpq_set_d(high, integrator.point[i].high);
        }
        solution[i] = has_moved ? (Enclosure){low, high} : arguments[i];
    }
    return true;
}

/* The weights are fitted to counts that tests/bench/guards.py takes. */
#include "guards/design.h"

#define FITTED_SHARE 0.5

static double of_formulas(const cbsa_formulas *formulas)
{
    double cost = formulas->result_count > 0 ? 50 : 0;
    for (size_t i = 0; i < formulas->operation_count; i++) {
        const cbsa_operator what = formulas->operations[i].what;
        cost += what >= CBSA_ROOT ? 220 : what == CBSA_MULTIPLY || what == CBSA_DIVIDE ? 90 : 50;
    }
    return cost + 15 * (double)formulas->result_count + 8 * (double)formulas->variable_count;
}

static double of_dots(size_t count, size_t length)
{
    return (double)count * (14 + 6 * (double)length);
}

static double of_map(size_t size, size_t rows, size_t columns, size_t pushes)
{
    return of_dots(rows * (size + 2) + rows * (rows + 1) / 2, columns) + of_dots(pushes * (rows + 2), rows) +
           45 * (double)(size + rows) + 100;
}

static double of_era(const cbsa_lookahead *guard)
{
    const size_t coordinates = guard->states + guard->commands * guard->pending;
    return 45 * (double)((coordinates + guard->commands + guard->states) * coordinates);
}

static double of_step(const cbsa_lookahead *guard)
{
    const size_t n = guard->states;
    const size_t held = n + guard->commands;
    const size_t columns = held + guard->disturbances;
    const size_t size = n + guard->commands * (guard->pending + 1);
    const double move = guard->linear ? of_dots(5 * n, held)
                                      : 3 * of_formulas(&guard->rates) + of_formulas(&guard->slopes) +
                                            of_dots(n * (columns + n + 5), n) + 45 * (double)(n * columns) +
                                            300 * (double)n;
    const double substep =
        move + of_map(size, n, held, guard->disturbances) + of_formulas(&guard->keeps) + 60 * (double)n;
    const double tolerances =
        guard->tolerances.result_count > 0
            ? of_formulas(&guard->tolerances) + of_map(size, n, n, 0) + of_formulas(&guard->keeps)
            : 0;
    const double baseline = of_formulas(&guard->law) + of_formulas(&guard->law_slopes) +
                            of_dots(guard->probes * (n + 4 + guard->commands), n) +
                            of_map(size, guard->commands, n, 0);
    const double rest = of_dots(2 * n, n) + of_era(guard) + 300;
    const double step =
        (double)guard->periods * ((double)guard->substeps * substep + tolerances) + baseline + rest;
    const double push = (double)(guard->periods * guard->substeps) * (of_dots(n, held) + 12 * (double)size) +
                        of_dots(guard->commands + guard->probes + n, n) + 12 * (double)size;
    return (is_fitted(guard) ? FITTED_SHARE : 1) * (step + (double)guard->pushes * push);
}

/* Most steps try one era of the rest region, or none. A few try them all. */
double instructions_for(const cbsa_lookahead *guard, size_t steps)
{
    enum { SWEEPS = 3 };
    return (double)steps * of_step(guard) +
           (double)((steps < SWEEPS ? steps : SWEEPS) * guard->eras) * of_era(guard);
}

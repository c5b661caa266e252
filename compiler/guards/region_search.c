#include "guards/region_search.h"

#include "base/clock.h"

#include <math.h>
#include <stdlib.h>

enum { SCANNED_SITUATIONS = 16, HALVINGS = 12, WIDENINGS = 6, FINALISTS = 3, DIGITS = 3, MOST_ROUNDS = 12 };

/* Beyond the reach of any drift in 2^62 decisions. */
#define ANYWHERE 1e60

typedef struct Candidate {
    Chart chart;
    const RestFrame *prepared;
    cbsa_span *region;
    double cost; /* the sum of the squares of the steps that it takes to accept, and more for each refusal */
    size_t longest; /* of those steps */
} Candidate;

typedef struct Searcher {
    Arena *arena;
    const Recovery *recovery;
    size_t n, most_steps;
    Situations situations;
    double deadline;
} Searcher;

static cbsa_span *shortened(const Searcher *searcher, const cbsa_span *region)
{
    Arena *arena = searcher->arena;
    cbsa_span *result = NEW_ARRAY(arena, cbsa_span, searcher->n);
    for (size_t i = 0; i < searcher->n; i++)
        result[i] =
            (cbsa_span){rational_to_double(rational_near(arena, fmax(region[i].low, -ANYWHERE), DIGITS)),
                        rational_to_double(rational_near(arena, fmin(region[i].high, ANYWHERE), DIGITS))};
    return result;
}

/* Takes `region` if it is clearly better. */
static bool try_region(const Searcher *searcher, Candidate *best, const cbsa_span *region)
{
    if (seconds_now() > searcher->deadline)
        return false;
    Arena scratch = {0};
    Candidate trial = {best->chart, best->prepared, shortened(searcher, region), 0, 0};
    Tables tables = with_rest(&scratch, best->prepared, trial.region);
    const double refusal = pow(1.5 * (double)searcher->most_steps, 2);
    const double to_beat = best->region ? best->cost - 1e-3 * fmod(best->cost, refusal) : INFINITY;
    tables.guard.steps = best->region && best->cost < refusal * (double)searcher->situations.count / 8 &&
                                 2 * best->longest < searcher->most_steps
                             ? 2 * best->longest
                             : searcher->most_steps;
    bool is_better = !tables.problem;
    const Workspace room = is_better ? workspace_for(&scratch, &tables.guard) : (Workspace){0};
    for (size_t i = 0; is_better && i < searcher->situations.count; i++) {
        const size_t steps = steps_to_accept(&tables.guard, searcher->situations.at[i], room);
        trial.cost += steps > 0 ? (double)steps * (double)steps : refusal;
        trial.longest = steps > trial.longest ? steps : trial.longest;
        /* Some few of the first are accepted by any region that is of use. */
        is_better = trial.cost < to_beat && (trial.longest > 0 || i < SCANNED_SITUATIONS / 2);
    }
    is_better = is_better && (trial.longest > 0 || searcher->situations.count == 0) &&
                baseline_recovers_from_start(&scratch, searcher->recovery, &tables.guard);
    arena_release(&scratch);
    if (is_better)
        *best = trial;
    return is_better;
}

/* Of the situations along an axis. */
static double extent(const Searcher *searcher, Chart chart, size_t axis)
{
    double most = 0;
    for (size_t i = 0; i <= searcher->situations.count; i++) {
        const double *situation =
            i < searcher->situations.count ? searcher->situations.at[i] : searcher->recovery->start;
        double along = 0;
        for (size_t j = 0; j < searcher->n; j++)
            along += rational_to_double(chart.axes[axis * searcher->n + j]) *
                     (situation[j] - rational_to_double(chart.centre[j]));
        most = fmax(most, fabs(along));
    }
    return most > 0 ? most : 1;
}

/* Just beyond what the assumptions allow, if they bound it. */
static cbsa_span room_to_drift(const Searcher *searcher, Chart chart, size_t axis)
{
    const cbsa_span *assumed = assumed_bounds(searcher->arena, searcher->recovery);
    for (size_t state = 0; state < searcher->n; state++) {
        const double margin = (assumed[state].high - assumed[state].low) / 16;
        if (mpq_sgn(chart.axes[axis * searcher->n + state]) != 0 && isfinite(margin))
            return (cbsa_span){assumed[state].low - margin, assumed[state].high + margin};
    }
    return (cbsa_span){-ANYWHERE, ANYWHERE};
}

/* Until the region has room for what the disturbances can do. False if it has no bound on that. */
static bool make_room(const Searcher *searcher, const Candidate *candidate, cbsa_span *region)
{
    bool has_room = false;
    bool is_bounded = true;
    for (size_t round = 0; is_bounded && !has_room && round < WIDENINGS; round++) {
        Arena scratch = {0};
        const Tables tables = with_rest(&scratch, candidate->prepared, region);
        const size_t columns = searcher->n + tables.guard.commands * tables.guard.pending + 1;
        const size_t last_era = (tables.guard.eras - 1) * (columns - 1 + tables.guard.commands + searcher->n);
        has_room = is_bounded = !tables.problem;
        for (size_t i = candidate->chart.drifting; is_bounded && i < searcher->n; i++) {
            const cbsa_span reach = tables.guard.future[(last_era + i + 1) * columns - 1];
            has_room = has_room && 1.05 * reach.low > region[i].low && 1.05 * reach.high < region[i].high;
            region[i] =
                (cbsa_span){fmin(region[i].low, 1.2 * reach.low), fmax(region[i].high, 1.2 * reach.high)};
        }
        arena_release(&scratch);
    }
    return is_bounded;
}

/* One shape, from the size of the situations down, for as long as that helps. */
static void scan(const Searcher *searcher, Candidate *candidate)
{
    cbsa_span *region = NEW_ARRAY(searcher->arena, cbsa_span, searcher->n);
    for (int halvings = -1; halvings <= HALVINGS && seconds_now() < searcher->deadline; halvings++) {
        for (size_t i = 0; i < searcher->n; i++) {
            const double reach = ldexp(extent(searcher, candidate->chart, i), -halvings);
            region[i] = i < candidate->chart.drifting ? room_to_drift(searcher, candidate->chart, i)
                                                      : (cbsa_span){-reach, reach};
        }
        if (make_room(searcher, candidate, region) && !try_region(searcher, candidate, region) &&
            candidate->region)
            return;
    }
}

typedef struct Move {
    double low, high, others; /* powers of the factor */
} Move;

static bool try_move(const Searcher *searcher, Candidate *best, size_t axis, Move move, double factor)
{
    cbsa_span *region = arena_copy(searcher->arena, best->region, searcher->n * sizeof *region);
    for (size_t i = best->chart.drifting; i < searcher->n; i++) {
        region[i].low *= pow(factor, i == axis ? move.low : move.others);
        region[i].high *= pow(factor, i == axis ? move.high : move.others);
    }
    return try_region(searcher, best, region);
}

/* The axes share what the baseline can do before it saturates, so one may gain only as the others give. */
static void improve(const Searcher *searcher, Candidate *best)
{
    static const double factors[] = {2, 1.3, 1.1};
    static const Move moves[] = {{1, 1, 0}, {1, 1, -0.5}, {-1, -1, 0.5}, {1, 0, 0}, {0, 1, 0}, {-1, -1, 0}};
    for (size_t level = 0; level < COUNT_OF(factors); level++) {
        bool has_moved = true;
        for (size_t round = 0; has_moved && round < MOST_ROUNDS; round++) {
            has_moved = false;
            for (size_t axis = best->chart.drifting; axis < searcher->n; axis++)
                for (size_t i = 0; i < COUNT_OF(moves); i++)
                    has_moved |= try_move(searcher, best, axis, moves[i], factors[level]);
        }
    }
}

static int by_cost(const void *a, const void *b)
{
    const double left = ((const Candidate *)a)->cost;
    const double right = ((const Candidate *)b)->cost;
    return (left > right) - (left < right);
}

Rest find_rest_region(const Recovery *recovery, const Tables *tables, Charts charts, Situations safe,
                      size_t most_steps, double deadline)
{
    Arena *arena = recovery->store->arena;
    Searcher searcher = {arena, recovery, recovery->states.count, most_steps, safe, deadline};
    searcher.situations.count = safe.count < SCANNED_SITUATIONS ? safe.count : SCANNED_SITUATIONS;
    VEC(Candidate) found = {0};
    EACH (i, charts) {
        Candidate candidate = {
            charts.at[i], rest_frame(recovery, tables, charts.at[i].centre, charts.at[i].axes), NULL, 0, 0};
        scan(&searcher, &candidate);
        if (candidate.region)
            PUSH(arena, found, candidate);
    }
    if (found.count == 0)
        return (Rest){0};
    qsort(found.at, found.count, sizeof(Candidate), by_cost);
    searcher.situations = safe;
    Candidate best = found.at[0];
    best.cost = INFINITY;
    for (size_t i = 0; i < found.count && i < FINALISTS; i++) {
        Candidate finalist = {found.at[i].chart, found.at[i].prepared, NULL, 0, 0};
        if (!try_region(&searcher, &finalist, found.at[i].region))
            continue;
        improve(&searcher, &finalist);
        best = finalist.cost < best.cost ? finalist : best;
    }
    return (Rest){best.chart, best.region};
}

Tables tables_for(const Recovery *recovery, const Tables *tables, Rest rest)
{
    return with_rest(recovery->store->arena, rest_frame(recovery, tables, rest.chart.centre, rest.chart.axes),
                     rest.region);
}

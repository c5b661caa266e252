/* Guesses boxes that the plant will be in: those that random runs reach in ever more periods, and then wider
   ones. A poor guess costs a proof, as each box is bounded by region.c before anything is said of it. */
#include "plant/private.h"

#include <math.h>

enum { RUNS = 24, SUBSTEPS = 8, DOUBLINGS = 10, WIDENINGS = 14, MOST_REGIONS = 8 };

typedef struct Search {
    const Series *series;
    Arena *arena;
    size_t states, sides;
    Interval *boxes; /* for each doubling of the time, the hull of the states */
    bool *has_no_ends;
    uint64_t seed;
} Search;

static double pick(Search *search, Interval range)
{
    search->seed = search->seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return search->seed >> 63 ? range.low : range.high;
}

static Interval held_range(const Equations *equations, size_t place, double scale)
{
    const Enclosure range = equations->held_ranges[place];
    return range.low ? (Interval){rational_to_double(range.low), rational_to_double(range.high)}
                     : (Interval){-scale, scale};
}

/* By the midpoint rule. `work` has room for the steps of the rates, and for the variables twice. */
static void take_period(const Search *search, double *point, double *work)
{
    const Formulas *rates = &search->series->rates;
    const double step = mpq_get_d(search->series->equations->period) / SUBSTEPS;
    double *middle = work + rates->steps.count;
    double *slopes = middle + rates->variables;
    for (size_t substep = 0; substep < SUBSTEPS; substep++) {
        formulas_estimate(rates, point, work, slopes);
        for (size_t i = 0; i < rates->variables; i++)
            middle[i] = point[i] + (i < search->states ? slopes[i] * step / 2 : 0);
        formulas_estimate(rates, middle, work, slopes);
        for (size_t i = 0; i < search->states; i++)
            point[i] += slopes[i] * step;
    }
}

static void take_run(Search *search, size_t periods_between_changes)
{
    const Equations *equations = search->series->equations;
    const Formulas *rates = &search->series->rates;
    double *point = NEW_ARRAY(search->arena, double, rates->variables);
    double *work = NEW_ARRAY(search->arena, double, rates->steps.count + 2 * rates->variables);
    for (size_t i = 0; i < search->states; i++)
        point[i] = rational_to_double(equations->initial[i]);
    for (size_t period = 0; period < 1U << (DOUBLINGS - 1); period++) {
        for (size_t j = 0; period % periods_between_changes == 0 && j < equations->held.count; j++)
            point[search->states + j] = pick(search, held_range(equations, j, 1));
        for (size_t j = 0; period % periods_between_changes == 0 && j < equations->disturbances.count; j++)
            point[search->sides + j] =
                pick(search, (Interval){mpq_get_d(equations->disturbances.at[j].low),
                                        mpq_get_d(equations->disturbances.at[j].high)});
        take_period(search, point, work);
        for (size_t k = DOUBLINGS; k-- > 0 && period < 1U << k;) {
            for (size_t i = 0; i < search->states; i++) {
                Interval *side = &search->boxes[k * search->states + i];
                *side = (Interval){fmin(side->low, point[i]), fmax(side->high, point[i])};
            }
        }
    }
}

static Interval *box_for(const Search *search, size_t doublings, double scale)
{
    const Equations *equations = search->series->equations;
    Interval *box = NEW_ARRAY(search->arena, Interval, search->sides);
    for (size_t i = 0; i < search->sides; i++) {
        const Interval side = i < search->states ? search->boxes[doublings * search->states + i]
                                                 : held_range(equations, i - search->states, scale * scale);
        const double middle = side.low / 2 + side.high / 2;
        const double radius =
            fmax((side.high - side.low) / 2, middle == 0 && side.high == 0 ? 0.1 : 1e-3 * fabs(middle));
        const double reach = radius * (i < search->states ? scale : 1.001);
        box[i] = search->has_no_ends[i] || !(fabs(middle) + reach < 1e60)
                     ? interval_anything()
                     : (Interval){middle - reach, middle + reach};
    }
    return box;
}

/* The largest error over a period, in the units of the first box. */
static double looseness_of(const Search *search, const Region *region)
{
    double worst = 0;
    for (size_t i = 0; i < search->states; i++) {
        const Rational most = most_slack(search->series, region, i);
        const double error = most ? mpq_get_d(most) : INFINITY;
        const Interval side = search->boxes[2 * search->states + i];
        worst = fmax(worst, error / fmax(side.high - side.low, 1e-12));
    }
    return worst;
}

static bool try_box(const Search *search, const Interval *box, Region *region)
{
    const bool holds = bound_region(search->series, box, region);
    region->looseness = holds ? looseness_of(search, region) : INFINITY;
    return region->looseness < 1e6;
}

/* A position that no rate depends on needs no bounds, and nor does an angle under a sine. */
static void open_sides(Search *search)
{
    Region region;
    for (size_t i = 0; i < search->sides; i++) {
        search->has_no_ends[i] =
            i < search->states || !search->series->equations->held_ranges[i - search->states].low;
        search->has_no_ends[i] = search->has_no_ends[i] && try_box(search, box_for(search, 0, 1.15), &region);
    }
}

static Regions growing_regions(const Search *search)
{
    Regions regions = {0};
    Region region;
    size_t doublings = 0;
    for (; doublings < DOUBLINGS && try_box(search, box_for(search, doublings, 1.15), &region); doublings++)
        PUSH(search->arena, regions, region);
    for (int i = 1; doublings > 0 && i <= WIDENINGS &&
                    try_box(search, box_for(search, doublings - 1, 1.15 * pow(1.4, i)), &region);
         i++)
        PUSH(search->arena, regions, region);
    return regions;
}

/* Each is worth its place only if it is much tighter than the next. Past the limit, the loosest go, but for
 * the last. */
static Regions worth_keeping(Arena *arena, Regions all)
{
    Regions falling = {0};
    for (size_t i = all.count; i-- > 0;)
        if (falling.count == 0 ||
            (all.at[i].looseness < LAST(falling).looseness / 3 && LAST(falling).looseness > 1e-5))
            PUSH(arena, falling, all.at[i]);
    Regions kept = {0};
    for (size_t i = falling.count; i-- > 0;)
        if (i == 0 || (kept.count + 1 < MOST_REGIONS && falling.at[i].looseness < 10))
            PUSH(arena, kept, falling.at[i]);
    return kept;
}

/* With no inputs, the plant can go all over its trap, and regions that leave some out would prove nothing. */
static Regions covering_trap(const Search *search, Regions regions, const Interval *trap)
{
    Interval *box = NEW_ARRAY(search->arena, Interval, search->sides);
    bool is_covered = regions.count > 0;
    for (size_t i = 0; i < search->states; i++) {
        const double room = 0.01 * (trap[i].high - trap[i].low) + 1e-9 * interval_size(trap[i]) + 1e-30;
        box[i] = (Interval){trap[i].low - room, trap[i].high + room};
        is_covered =
            is_covered && LAST(regions).box[i].low <= box[i].low && box[i].high <= LAST(regions).box[i].high;
    }
    Region region;
    if (!is_covered && !try_box(search, box, &region))
        return (Regions){0};
    if (!is_covered)
        PUSH(search->arena, regions, region);
    return regions;
}

static bool says_less_than(const Search *search, const Region *region, const Interval *trap)
{
    for (size_t i = 0; i < search->states; i++)
        if (rational_to_double(region->reach[i]) < trap[i].high - trap[i].low)
            return false;
    return true;
}

Regions find_regions(const Series *series, const Interval *trap)
{
    const Equations *equations = series->equations;
    Arena *arena = equations->store->arena;
    const size_t states = equations->states.count;
    Search search = {series,
                     arena,
                     states,
                     states + equations->held.count,
                     .boxes = NEW_ARRAY(arena, Interval, DOUBLINGS * states),
                     .has_no_ends = NEW_ARRAY(arena, bool, states + equations->held.count)};
    for (size_t i = 0; i < DOUBLINGS * states; i++)
        search.boxes[i] = interval_point(rational_to_double(equations->initial[i % states]));
    Interval *everywhere = NEW_ARRAY(arena, Interval, search.sides);
    for (size_t i = 0; i < search.sides; i++)
        everywhere[i] = interval_anything();
    Regions regions = {0};
    Region region;
    if (series->is_finite && bound_region(series, everywhere, &region)) {
        PUSH(arena, regions, region);
        return regions;
    }
    for (size_t run = 0; run < RUNS; run++)
        take_run(&search, (size_t)1 << (run % 2 ? DOUBLINGS : run / 2 % 8));
    open_sides(&search);
    regions = worth_keeping(arena, growing_regions(&search));
    regions = trap && equations->held.count == 0 ? covering_trap(&search, regions, trap) : regions;
    return trap && regions.count > 0 && says_less_than(&search, regions.at, trap) ? (Regions){0} : regions;
}

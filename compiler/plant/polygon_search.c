/* Each corner slides on a spoke from the point of rest. Where a flow leaves by an edge, the corner downstream
   is moved out until it does not. Edges cut across the flow's curve, which costs some damping, so the less of
   that the plant has, the more corners it gets. */
#include "plant/trap.h"

#include <math.h>

enum {
    MOST_PUSHES = 4,
    FEWEST_CORNERS = 512,
    MOST_CORNERS = 6000,
    NEWTON_STEPS = 40,
    MOST_ESTIMATES = 3000000
};

typedef struct Vector {
    double x, y;
} Vector;

typedef struct Search {
    const Trapper *trapper;
    Arena *arena;
    Formulas rates;
    double *point, *scratch;
    Vector centre, scale; /* the search is in coordinates in which the flow is about round */
    size_t count, extremes, estimates;
    double step;            /* the angle between two spokes */
    Vector *spokes, *flows; /* a flow for each corner and each extreme of what is held or disturbs */
    double *radii;
    bool *is_unsettled; /* the edge that follows a corner */
} Search;

static double cross(Vector a, Vector b)
{
    return a.x * b.y - a.y * b.x;
}

/* With SIZE_MAX, each push is at its middle. */
static void estimate(Search *search, const Formulas *formulas, Vector state, size_t extreme, double *results)
{
    search->point[0] = state.x;
    search->point[1] = state.y;
    for (size_t i = 2; i < formulas->variables; i++) {
        const Interval range = search->trapper->start[i];
        search->point[i] = extreme == SIZE_MAX      ? interval_middle(range)
                           : extreme >> (i - 2) & 1 ? range.high
                                                    : range.low;
    }
    formulas_estimate(formulas, search->point, search->scratch, results);
    search->estimates++;
}

/* Sets the centre, the scale and the count. False if there is no point of rest that a flow could go round. */
static bool find_frame(Search *search, const Formulas *slopes)
{
    double j[4] = {0};
    Vector at = {search->trapper->start[0].low, search->trapper->start[1].low};
    for (int round = 0; round < NEWTON_STEPS; round++) {
        double f[2];
        estimate(search, &search->rates, at, SIZE_MAX, f);
        estimate(search, slopes, at, SIZE_MAX, j);
        const double damped = (round < NEWTON_STEPS / 2 ? 0.3 : 1) / (j[0] * j[3] - j[1] * j[2]);
        at = (Vector){at.x - damped * (j[3] * f[0] - j[1] * f[1]),
                      at.y - damped * (j[0] * f[1] - j[2] * f[0])};
    }
    const double damping = fabs(j[0] + j[3]) / (2 * sqrt(j[0] * j[3] - j[1] * j[2]));
    const double ratio = j[1] != 0 && j[2] != 0 ? sqrt(fabs(j[2] / j[1])) : 1;
    search->centre = at;
    search->scale = (Vector){1, ratio};
    search->count = (size_t)fmax(FEWEST_CORNERS, fmin(FEWEST_CORNERS / damping, MOST_CORNERS));
    return isfinite(at.x + at.y + ratio + damping) && damping * MOST_CORNERS > 10;
}

static Vector corner_of(const Search *search, size_t k)
{
    return (Vector){search->radii[k] * search->spokes[k].x, search->radii[k] * search->spokes[k].y};
}

static Vector unscaled(const Search *search, Vector at)
{
    return (Vector){search->centre.x + search->scale.x * at.x, search->centre.y + search->scale.y * at.y};
}

static void place_corner(Search *search, size_t k, double radius)
{
    search->radii[k] = radius;
    for (size_t extreme = 0; extreme < search->extremes; extreme++) {
        double f[2];
        estimate(search, &search->rates, unscaled(search, corner_of(search, k)), extreme, f);
        search->flows[k * search->extremes + extreme] =
            (Vector){f[0] / search->scale.x, f[1] / search->scale.y};
    }
    search->is_unsettled[k] = search->is_unsettled[(k > 0 ? k : search->count) - 1] = true;
}

/* A flow must come in at a slant, so that intervals can see that it does. */
static void settle_edge(Search *search, size_t first)
{
    const size_t ends[] = {first, first + 1 < search->count ? first + 1 : 0};
    const Vector corners[] = {corner_of(search, ends[0]), corner_of(search, ends[1])};
    const Vector run = {corners[1].x - corners[0].x, corners[1].y - corners[0].y};
    double wanted[] = {0, 0};
    for (size_t i = 0; i < 2 * search->extremes; i++) {
        const Vector f = search->flows[ends[i % 2] * search->extremes + i / 2];
        const size_t to = cross(search->spokes[ends[0]], f) + cross(search->spokes[ends[1]], f) > 0;
        const double slant = (to ? -0.2 : 0.2) * search->step;
        const Vector slanted = {f.x - slant * f.y, f.y + slant * f.x};
        if (cross(f, run) < 0 && cross(slanted, run) < 0)
            continue;
        const double met = cross(corners[1 - to], slanted) / cross(search->spokes[ends[to]], slanted);
        /* A flow that was worked out far from where the corner would go says little. */
        const double highest = (1 + search->step) * fmax(search->radii[ends[to]], search->radii[ends[i % 2]]);
        const double enough = fmax(met, search->radii[ends[to]]) * (1 + 0.1 * search->step * search->step);
        wanted[to] = fmax(wanted[to], met > 0 ? fmin(enough, highest) : highest);
    }
    search->is_unsettled[first] = false;
    for (size_t end = 0; end < 2; end++)
        if (wanted[end] > 0)
            place_corner(search, ends[end], wanted[end]);
}

/* A small circle, with a spike that has the initial state. Returns the longest radius. */
static double begin(Search *search, const Formulas *slopes)
{
    const Vector start = {(search->trapper->start[0].low - search->centre.x) / search->scale.x,
                          (search->trapper->start[1].low - search->centre.y) / search->scale.y};
    double j[4];
    estimate(search, slopes, search->centre, SIZE_MAX, j);
    double small = fmax(0.01 * hypot(start.x, start.y), 1e-9);
    for (size_t extreme = 0; extreme < search->extremes; extreme++) {
        double f[2];
        estimate(search, &search->rates, search->centre, extreme, f);
        const Vector shift = {(j[3] * f[0] - j[1] * f[1]) / search->scale.x,
                              (j[0] * f[1] - j[2] * f[0]) / search->scale.y};
        small = fmax(small, 0.05 * hypot(shift.x, shift.y) / (j[0] * j[3] - j[1] * j[2]));
    }
    const double spike = fmax(small, 1.0005 * hypot(start.x, start.y));
    for (size_t k = 0; k < search->count; k++) {
        const double angle = atan2(start.y, start.x) + ((double)k - 0.5) * search->step;
        search->spokes[k] = (Vector){cos(angle), sin(angle)};
        place_corner(search, k, k < 2 ? spike : small);
    }
    return spike;
}

static bool settle(Search *search, double farthest)
{
    for (bool has_moved = true; has_moved;) {
        has_moved = false;
        search->estimates += search->count / 16; /* about what a sweep costs */
        for (size_t i = 0; i < 2 * search->count; i++) {
            const size_t k = i < search->count ? i : 2 * search->count - 1 - i;
            if (!search->is_unsettled[k])
                continue;
            has_moved = true;
            settle_edge(search, k);
            if (!(search->radii[k] < farthest) || search->estimates > MOST_ESTIMATES)
                return false;
        }
    }
    return true;
}

Polygon guess_polygon(const Trapper *trapper)
{
    const Equations *equations = trapper->equations;
    Arena *arena = equations->store->arena;
    const Terms variables = all_variables(equations);
    if (equations->states.count != 2 || variables.count > 2 + MOST_PUSHES)
        return (Polygon){0};
    const Formulas slopes = formulas_of(equations->store, variables, jacobian(equations, false));
    Search search = {trapper, arena, formulas_of(equations->store, variables, equations->rates),
                     NEW_ARRAY(arena, double, variables.count),
                     .extremes = (size_t)1 << (variables.count - 2)};
    search.scratch = NEW_ARRAY(arena, double, slopes.steps.count + search.rates.steps.count);
    if (!find_frame(&search, &slopes))
        return (Polygon){0};
    search.step = 2 * acos(-1) / (double)search.count;
    search.spokes = NEW_ARRAY(arena, Vector, search.count);
    search.flows = NEW_ARRAY(arena, Vector, search.count * search.extremes);
    search.radii = NEW_ARRAY(arena, double, search.count);
    search.is_unsettled = NEW_ARRAY(arena, bool, search.count);
    if (!settle(&search, 1e4 * begin(&search, &slopes)))
        return (Polygon){0};
    Polygon polygon = {{search.centre.x, search.centre.y}, NULL, search.count};
    polygon.corners = (void *)NEW_ARRAY(arena, double, 2 * search.count);
    for (size_t k = 0; k < search.count; k++) {
        const Vector corner = unscaled(&search, corner_of(&search, k));
        polygon.corners[k][0] = corner.x;
        polygon.corners[k][1] = corner.y;
    }
    return polygon;
}

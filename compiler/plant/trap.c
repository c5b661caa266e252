/* To leave a set, a solution must come to its edge. Where the rate there points strictly inwards for every
   input and disturbance, it is turned back. Where a conserved quantity has another value than at first, it
   never comes. */
#include "plant/trap.h"

#include <math.h>

enum {
    MOST_BOXES = 600,
    DEEPEST = 40,
    CONDITION_PIECES = 256,
    EDGE_NUMBERS = 4,
    MOST_RESULTS = 16,
    MOST_WORK = 30000000
};

typedef struct Barrier {
    const Formulas *formulas; /* the first result must be negative, or any other must not be 0 */
    Interval *box, *scratch;
    size_t *work_left;
    size_t first_to_halve, boxes_left;
} Barrier;

typedef struct Look {
    bool holds;
    Interval outwards;
    double width;
} Look;

static Look look_at(const Barrier *barrier)
{
    Interval results[MOST_RESULTS];
    formulas_enclose(barrier->formulas, barrier->box, barrier->scratch, results);
    *barrier->work_left -=
        *barrier->work_left < barrier->formulas->cost ? *barrier->work_left : barrier->formulas->cost;
    Look look = {.outwards = results[0]};
    EACH (i, barrier->formulas->results) {
        look.holds |= results[i].high < 0 || (i > 0 && results[i].low > 0);
        look.width += results[i].high - results[i].low;
    }
    return look;
}

/* The one whose width is most to blame; SIZE_MAX if none has any. */
static size_t side_to_halve(const Barrier *barrier, size_t depth)
{
    const size_t count = barrier->formulas->variables - barrier->first_to_halve;
    size_t chosen = SIZE_MAX;
    double least = INFINITY;
    for (size_t k = 0; k < count; k++) {
        const size_t i = barrier->first_to_halve + (k + depth) % count;
        const Interval side = barrier->box[i];
        if (!interval_is_bounded(side) || !(side.low < side.high) || !formulas_read(barrier->formulas, i))
            continue;
        barrier->box[i] = interval_point(interval_middle(side));
        const double width = look_at(barrier).width;
        barrier->box[i] = side;
        chosen = chosen == SIZE_MAX || width < least ? i : chosen;
        least = fmin(least, width);
    }
    return chosen;
}

/* The worse half goes first, so that a failure is soon met. */
static bool holds_all_over(Barrier *barrier, Look look, size_t depth)
{
    if (look.holds)
        return true;
    const bool surely_fails = look.outwards.low >= 0 && barrier->formulas->results.count == 1;
    const size_t i = surely_fails || depth == DEEPEST || barrier->boxes_left == 0 || *barrier->work_left == 0
                         ? SIZE_MAX
                         : side_to_halve(barrier, depth);
    if (i == SIZE_MAX)
        return false;
    barrier->boxes_left--;
    const Interval side = barrier->box[i];
    const Interval halves[] = {{side.low, interval_middle(side)}, {interval_middle(side), side.high}};
    Look looks[2];
    for (size_t half = 0; half < 2; half++) {
        barrier->box[i] = halves[half];
        looks[half] = look_at(barrier);
    }
    const size_t worse = looks[1].outwards.high > looks[0].outwards.high;
    bool holds = true;
    for (size_t k = 0; holds && k < 2; k++) {
        barrier->box[i] = halves[k ^ worse];
        holds = holds_all_over(barrier, looks[k ^ worse], depth + 1);
    }
    barrier->box[i] = side;
    return holds;
}

static bool turns_back(Barrier barrier)
{
    barrier.boxes_left = MOST_BOXES;
    return *barrier.work_left > 0 && holds_all_over(&barrier, look_at(&barrier), 0);
}

static Interval *start_of(const Equations *equations)
{
    const size_t n = equations->states.count;
    Interval *start = NEW_ARRAY(equations->store->arena, Interval, all_variables(equations).count);
    EACH (i, equations->states)
        start[i] = interval_of(equations->initial[i]);
    EACH (i, equations->held) {
        const Enclosure range = equations->held_ranges[i];
        start[n + i] = range.low ? interval_around(range) : interval_anything();
    }
    EACH (i, equations->disturbances)
        start[n + equations->held.count + i] = disturbance_range(equations->disturbances.at[i]);
    return start;
}

Trapper trapper_of(const Equations *equations, Terms conserved)
{
    TermStore *store = equations->store;
    const Terms variables = all_variables(equations);
    Trapper trapper = {equations, .faces = NEW_ARRAY(store->arena, Formulas, 2 * equations->states.count),
                       .conditions = formulas_of(store, variables, equations->conditions),
                       .start = start_of(equations)};
    rewrite_begin(store);
    EACH (i, equations->states)
        rewrite_set(store, equations->states.at[i], real_term(store, equations->initial[i]));
    for (size_t i = 0; i < conserved.count && i + 1 < MOST_RESULTS; i++)
        PUSH(store->arena, trapper.changes,
             term_apply(store, OP_SUBTRACT, conserved.at[i], rewrite(store, conserved.at[i])));
    size_t longest = 0;
    for (size_t face = 0; face < 2 * equations->states.count; face++) {
        const Term *rate = equations->rates.at[face / 2];
        Terms results = {0};
        PUSH(store->arena, results, face % 2 ? rate : term_apply(store, OP_NEGATE, rate, NULL));
        terms_append(store->arena, &results, trapper.changes);
        trapper.faces[face] = formulas_of(store, variables, results);
        longest = trapper.faces[face].steps.count > longest ? trapper.faces[face].steps.count : longest;
    }
    trapper.scratch = NEW_ARRAY(store->arena, Interval, longest);
    trapper.work_left = NEW(store->arena, size_t);
    renew_work(&trapper);
    return trapper;
}

void renew_work(const Trapper *trapper)
{
    *trapper->work_left = MOST_WORK;
}

bool face_holds(const Trapper *trapper, Interval *box, size_t face)
{
    const Interval side = box[face / 2];
    box[face / 2] = interval_point(face % 2 ? side.high : side.low);
    const bool holds =
        turns_back((Barrier){&trapper->faces[face], box, trapper->scratch, .work_left = trapper->work_left});
    box[face / 2] = side;
    return holds;
}

static bool rates_are_defined(const Trapper *trapper, const Interval *box)
{
    const Interval *truths =
        formulas_ranges(trapper->equations->store->arena, &trapper->conditions, box, CONDITION_PIECES);
    EACH (i, trapper->conditions.results)
        if (!(truths[i].low > 0))
            return false;
    return true;
}

bool box_is_trap(const Trapper *trapper, Interval *box)
{
    for (size_t i = 0; i < trapper->conditions.variables; i++)
        if (!(box[i].low <= trapper->start[i].low && trapper->start[i].high <= box[i].high))
            return false;
    for (size_t face = 0; face < 2 * trapper->equations->states.count; face++)
        if (isfinite(face % 2 ? box[face / 2].high : box[face / 2].low) && !face_holds(trapper, box, face))
            return false;
    return rates_are_defined(trapper, box);
}

/* Positive if `point` is to the left of the line from a to b. */
static Interval turn_to(const double *a, const double *b, const Interval *point)
{
    Interval products[2];
    for (size_t i = 0; i < 2; i++)
        products[i] = interval_multiply(interval_subtract(interval_point(b[i]), interval_point(a[i])),
                                        interval_subtract(point[1 - i], interval_point(a[1 - i])));
    return interval_subtract(products[0], products[1]);
}

/* The polygon is the union of the triangles that its edges make with the centre. If each turns the same way,
   they go all round, and only the edges can be on its outside. */
static bool surrounds_start(const Polygon *polygon, const Interval *start)
{
    const Interval centre[] = {interval_point(polygon->centre[0]), interval_point(polygon->centre[1])};
    for (size_t k = 0; k < polygon->count; k++) {
        const double *from = polygon->corners[k];
        const double *to = polygon->corners[(k + 1) % polygon->count];
        const bool may_face_start =
            turn_to(polygon->centre, from, start).high >= 0 && turn_to(polygon->centre, to, start).low <= 0;
        if (!(turn_to(from, to, centre).low > 0) || (may_face_start && !(turn_to(from, to, start).low > 0)))
            return false;
    }
    return polygon->count > 0;
}

/* Its variables are an edge's start and its run, the share of the way along, and what is held or disturbs. */
static Formulas rate_across_edge(const Equations *equations)
{
    TermStore *store = equations->store;
    const Terms all = all_variables(equations);
    Terms variables = {0};
    while (variables.count <= EDGE_NUMBERS)
        PUSH(store->arena, variables, term_variable(store, SORT_REAL, "edge"));
    terms_append(store->arena, &variables, (Terms){all.at + 2, all.count - 2, 0});
    const Term *const *run = variables.at + 2;
    rewrite_begin(store);
    for (size_t i = 0; i < 2; i++)
        rewrite_set(store, all.at[i],
                    term_apply(store, OP_ADD, variables.at[i],
                               term_product(store, variables.at[EDGE_NUMBERS], run[i])));
    const Term *outwards =
        term_apply(store, OP_SUBTRACT, term_product(store, run[1], rewrite(store, equations->rates.at[0])),
                   term_product(store, run[0], rewrite(store, equations->rates.at[1])));
    return formulas_of(store, variables, (Terms){&outwards, 1, 1});
}

const Interval *polygon_trap_bounds(const Trapper *trapper, const Polygon *polygon)
{
    Arena *arena = trapper->equations->store->arena;
    if (!surrounds_start(polygon, trapper->start))
        return NULL;
    const Formulas across = rate_across_edge(trapper->equations);
    const Barrier barrier = {&across, NEW_ARRAY(arena, Interval, across.variables),
                             NEW_ARRAY(arena, Interval, across.steps.count), trapper->work_left,
                             .first_to_halve = EDGE_NUMBERS};
    *trapper->work_left = (size_t)5 * MOST_WORK;
    barrier.box[EDGE_NUMBERS] = (Interval){0, 1};
    for (size_t i = 2; i < trapper->conditions.variables; i++)
        barrier.box[EDGE_NUMBERS - 1 + i] = trapper->start[i];
    Interval *bounds = arena_copy(arena, trapper->start, trapper->conditions.variables * sizeof *bounds);
    bounds[0] = interval_point(polygon->centre[0]);
    bounds[1] = interval_point(polygon->centre[1]);
    for (size_t k = 0; k < polygon->count; k++) {
        for (size_t i = 0; i < 2; i++) {
            const double from = polygon->corners[k][i];
            barrier.box[i] = interval_point(from);
            barrier.box[2 + i] = interval_subtract(
                interval_point(polygon->corners[(k + 1) % polygon->count][i]), barrier.box[i]);
            bounds[i] = (Interval){fmin(bounds[i].low, from), fmax(bounds[i].high, from)};
        }
        if (!turns_back(barrier))
            return NULL;
    }
    return rates_are_defined(trapper, bounds) ? bounds : NULL;
}

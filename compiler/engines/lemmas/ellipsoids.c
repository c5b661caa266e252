/* Linearises the step at the point where it comes to rest, as x -> A x + w. The ellipsoid x' Q^-1 x <= 1 is
   then kept if Q >= A Q A' / decay + W / (1 - decay), where the ellipsoid of W has every w. Of those Q that
   also have the start, CSDP finds the one that is furthest within the goals. */
#include "engines/lemmas/law.h"

#include "engines/numeric/matrix.h"
#include "engines/numeric/tape.h"
#include "solver/sdp.h"

#include <math.h>

enum { MOST_STATES = 24, SETTLING_STEPS = 20000, DIGITS = 7 };

typedef struct Linearised {
    Law law;
    Arena *arena;
    size_t size;
    double *rest, *a, *w, *start; /* the last two are matrices of ellipsoids about the rest point */
    Linears limits;
} Linearised;

typedef VEC(double *) Vectors;

/* The matrix of an ellipsoid that has every sum of the vectors, each times a number in [-1, 1]. */
static double *around(Arena *arena, Vectors vectors, size_t size)
{
    double *matrix = NEW_ARRAY(arena, double, size *size);
    double *lengths = NEW_ARRAY(arena, double, vectors.count);
    double total = 0;
    EACH (k, vectors) {
        for (size_t i = 0; i < size; i++)
            lengths[k] = hypot(lengths[k], vectors.at[k][i]);
        total += lengths[k];
    }
    EACH (k, vectors)
        for (size_t i = 0; lengths[k] > 0 && i < size * size; i++)
            matrix[i] += total / lengths[k] * vectors.at[k][i / size] * vectors.at[k][i % size];
    return matrix;
}

static Interval range_of(Abstraction *abstraction, const Term *real)
{
    const Rational low = lower_bound(abstraction, real);
    const Rational high = low ? upper_bound(abstraction, real) : NULL;
    return high ? (Interval){mpq_get_d(low), mpq_get_d(high)} : interval_anything();
}

/* Inputs stand in the middle of their ranges, and every instance is at its baseline. Returns their half
 * widths. */
static double *hold_inputs(Law *law, const Tape *tape, double *values)
{
    double *reach = NEW_ARRAY(law->store->arena, double, tape->terms.count);
    EACH (i, tape->terms) {
        const Term *variable = tape->terms.at[i];
        const State *state = transition_state(law->model->transition, variable);
        const Term *difference = map_get_pair(&law->stands_for, variable, 0);
        if (variable->op != OP_VARIABLE || (state && variable->sort == SORT_REAL))
            continue;
        const Interval range = variable->sort == SORT_REAL
                                   ? range_of(law->step, difference ? difference : variable)
                                   : interval_anything();
        values[i] = variable->sort == SORT_BOOL  ? TAPE_CERTAIN
                    : interval_is_bounded(range) ? interval_middle(range)
                                                 : 0;
        reach[i] = interval_is_bounded(range) ? (range.high - range.low) / 2 : 0;
    }
    return reach;
}

static bool linearise(Linearised *system, const double *first)
{
    Law *law = &system->law;
    const size_t size = system->size;
    Terms roots = {0};
    terms_append(system->arena, &roots, law->states);
    for (size_t i = 0; i < size; i++)
        PUSH(system->arena, roots, linear_term(law->store, law->next[i], SORT_REAL));
    const Tape *tape = tape_new(law->store, roots);
    double *values = NEW_ARRAY(system->arena, double, tape->terms.count);
    const double *reach = hold_inputs(law, tape, values);
    size_t *next = NEW_ARRAY(system->arena, size_t, size);
    for (size_t i = 0; i < size; i++)
        next[i] = tape_slot(tape, roots.at[size + i]);
    /* The states are the tape's first slots. */
    system->rest = arena_copy(system->arena, first, size * sizeof(double));
    for (int step = 0; step < SETTLING_STEPS; step++) {
        for (size_t i = 0; i < size; i++)
            values[i] = fabs(system->rest[i]) < 1e-12 ? 0 : system->rest[i];
        tape_run(tape, values);
        for (size_t i = 0; i < size; i++)
            system->rest[i] = fabs(values[next[i]]) < 1e-12 ? 0 : values[next[i]];
    }
    Vectors pushes = {0};
    EACH (k, tape->terms)
        PUSH(system->arena, pushes, NEW_ARRAY(system->arena, double, size));
    for (size_t i = 0; i < size; i++) {
        double *derivatives = NEW_ARRAY(system->arena, double, tape->terms.count);
        derivatives[next[i]] = 1;
        tape_run_back(tape, values, derivatives);
        for (size_t j = 0; j < size; j++)
            system->a[i * size + j] = derivatives[j];
        EACH (k, tape->terms)
            pushes.at[k][i] = derivatives[k] * reach[k];
        if (!isfinite(system->rest[i]))
            return false;
    }
    system->w = around(system->arena, pushes, size);
    return true;
}

static bool describe(Linearised *system)
{
    const Model *model = system->law.model;
    const size_t size = system->size;
    const Term *first = first_state(model);
    Law start = law_of(system->law.z3, model, (Terms){&first, 1, 1});
    Vectors spans = {0};
    double *middle = NEW_ARRAY(system->arena, double, size);
    bool is_bounded = true;
    for (size_t i = 0; i < size; i++) {
        const Interval range = range_of(start.step, stepped(model, system->law.states.at[i]));
        is_bounded &= interval_is_bounded(range);
        middle[i] = interval_middle(range);
        PUSH(system->arena, spans, NEW_ARRAY(system->arena, double, size));
        LAST(spans)[i] = (range.high - range.low) / 2;
    }
    law_free(&start);
    if (!is_bounded || !linearise(system, middle))
        return false;
    for (size_t i = 0; i < size; i++)
        middle[i] -= system->rest[i];
    PUSH(system->arena, spans, middle);
    system->start = around(system->arena, spans, size);
    return true;
}

static double factor_of(Linear sum, const Term *leaf)
{
    return linear_factor(sum, leaf) ? mpq_get_d(linear_factor(sum, leaf)) : 0;
}

/* Returns whether the rest point is within the limit. */
static bool add_limit(const Linearised *system, Sdp *sdp, Linear limit, size_t share)
{
    double room = -mpq_get_d(limit.constant);
    EACH (i, system->law.states)
        room -= factor_of(limit, system->law.states.at[i]) * system->rest[i];
    if (!(room > 0))
        return false;
    const size_t row = sdp_add_row(sdp, 0);
    EACH (i, system->law.states)
        EACH (j, system->law.states)
            sdp_add(sdp, row, 0, i, j,
                    factor_of(limit, system->law.states.at[i]) * factor_of(limit, system->law.states.at[j]) /
                        (room * room));
    sdp_add(sdp, row, sdp_add_block(sdp, 1), 0, 0, 1);
    sdp_add(sdp, row, share, 0, 0, -1);
    return true;
}

/* Sets `*used` to the square of the share of the nearest limit that the ellipsoid takes. */
static const double *find_shape(const Linearised *system, double decay, double *used)
{
    const size_t n = system->size;
    Sdp sdp = {.arena = system->arena};
    for (size_t block = 0; block < 3; block++)
        sdp_add_block(&sdp, n);
    double largest = 0;
    for (size_t i = 0; i < n; i++)
        largest =
            fmax(largest, fmax(system->w[i * n + i] / (1 - decay), system->start[i * n + i] * (1 - decay)));
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j <= i; j++) {
            const size_t kept =
                sdp_add_row(&sdp, system->w[i * n + j] / (1 - decay) + (i == j ? 1e-4 * largest : 0));
            const size_t started = sdp_add_row(&sdp, system->start[i * n + j]);
            for (size_t k = 0; k < n * n; k++)
                sdp_add(&sdp, kept, 0, k / n, k % n,
                        (k == i * n + j) - system->a[i * n + k / n] * system->a[j * n + k % n] / decay);
            sdp_add(&sdp, kept, 1, i, j, -1);
            sdp_add(&sdp, started, 0, i, j, 1);
            sdp_add(&sdp, started, 2, i, j, -1);
        }
    }
    const size_t share = sdp_add_block(&sdp, 1);
    bool has_limit = false;
    EACH (i, system->limits)
        has_limit |= add_limit(system, &sdp, system->limits.at[i], share);
    sdp_add(&sdp, SDP_OBJECTIVE, share, 0, 0, -1);
    for (size_t i = 0; i < n; i++)
        sdp_add(&sdp, SDP_OBJECTIVE, 0, i, i, has_limit ? -1e-4 : -1);
    double **found = largest > 0 ? sdp_solve(&sdp) : NULL;
    *used = found && has_limit ? found[share][0] : 0.25;
    return found ? definite_inverse(system->arena, found[0], n) : NULL;
}

static const Term *ellipsoid(const Linearised *system, const double *p, double level)
{
    TermStore *store = system->law.store;
    Terms offsets = {0};
    EACH (i, system->law.states)
        PUSH(store->arena, offsets,
             term_apply(
                 store, OP_SUBTRACT, system->law.states.at[i],
                 term_constant(store, SORT_REAL, rational_near(store->arena, system->rest[i], DIGITS))));
    const Term *sum = term_number(store, SORT_REAL, 0);
    EACH (i, offsets) {
        for (size_t j = 0; j <= i; j++) {
            const Term *factor = term_constant(
                store, SORT_REAL,
                rational_near(store->arena, (i == j ? 1 : 2) * p[i * offsets.count + j] / level, DIGITS + 2));
            sum = term_apply(
                store, OP_ADD, sum,
                term_apply(store, OP_MULTIPLY, factor, term_product(store, offsets.at[i], offsets.at[j])));
        }
    }
    return term_implies(store, is_started(system->law.model),
                        term_apply(store, OP_LE, sum, term_number(store, SORT_REAL, 1)));
}

Terms guess_ellipsoids(Z3 *z3, const Model *model, Terms known, Indices goals)
{
    static const double slacks[] = {0.5, 0.2, 0.8, 0.95};
    Arena *arena = model->store->arena;
    Linearised system = {.law = later_law(z3, model, known, model->store->yes), .arena = arena};
    system.size = system.law.states.count;
    system.a = NEW_ARRAY(arena, double, system.size *system.size);
    system.limits = goal_limits(&system.law, goals);
    const double radius = system.size > 0 && system.size <= MOST_STATES && describe(&system)
                              ? spectral_radius(arena, system.a, system.size)
                              : 1;
    Terms guesses = {0};
    for (size_t i = 0; radius < 1 && i < COUNT_OF(slacks); i++) {
        double used = 0;
        const double *p = find_shape(&system, radius * radius + (1 - radius * radius) * slacks[i], &used);
        if (!p || !(used > 0 && used < 0.99))
            continue;
        /* The smallest stays nearest to where the step is linear, and the largest has most room for what that
         * misses. */
        PUSH(arena, guesses, ellipsoid(&system, p, fmin(1.05, 1 / sqrt(used))));
        if (used < 0.8)
            PUSH(arena, guesses, ellipsoid(&system, p, fmin(0.9 / used, 4)));
    }
    law_free(&system.law);
    return guesses;
}

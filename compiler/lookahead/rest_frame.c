#include "lookahead/rest_frame.h"

#include "lookahead/span_matrix.h"
#include "lookahead/tape.h"

#include <math.h>

typedef struct Framer {
    const Recovery *recovery;
    TermStore *store;
    Terms moving;                     /* the coordinates, and the commands' distances */
    Terms variables;                  /* those, the disturbances and the readings' errors */
    Terms states, readings, commands; /* as sums of those */
    Map ranges;                       /* of the disturbances and the errors */
    const char *problem;
} Framer;

static Rational *identity_of(Arena *arena, size_t n)
{
    Rational *identity = NEW_ARRAY(arena, Rational, n * n);
    for (size_t i = 0; i < n * n; i++)
        identity[i] = rational_of(arena, i / n == i % n);
    return identity;
}

static void add_row(Arena *arena, Rational *to, const Rational *from, Rational factor, size_t n)
{
    for (size_t j = 0; j < n; j++)
        to[j] = op_evaluate(arena, OP_ADD, to[j], op_evaluate(arena, OP_MULTIPLY, factor, from[j]));
}

/* NULL if there is none. */
static const Rational *inverse_of(Arena *arena, const Rational *matrix, size_t n)
{
    Rational *left = arena_copy(arena, matrix, n * n * sizeof(Rational));
    Rational *right = identity_of(arena, n);
    const Rational one = rational_of(arena, 1);
    for (size_t column = 0; column < n; column++) {
        for (size_t row = column + 1; row < n && mpq_sgn(left[column * n + column]) == 0; row++) {
            add_row(arena, &left[column * n], &left[row * n], one, n);
            add_row(arena, &right[column * n], &right[row * n], one, n);
        }
        if (mpq_sgn(left[column * n + column]) == 0)
            return NULL;
        for (size_t row = 0; row < n; row++) {
            const Rational excess =
                op_evaluate(arena, OP_SUBTRACT, rational_of(arena, row == column), left[row * n + column]);
            const Rational factor = op_evaluate(arena, OP_DIVIDE, excess, left[column * n + column]);
            add_row(arena, &left[row * n], &left[column * n], factor, n);
            add_row(arena, &right[row * n], &right[column * n], factor, n);
        }
    }
    return right;
}

static const Term *weighted(TermStore *store, const Rational *weights, const Term *const *terms, size_t count)
{
    const Term *sum = term_number(store, SORT_REAL, 0);
    for (size_t i = 0; i < count; i++)
        sum =
            term_apply(store, OP_ADD, sum,
                       term_apply(store, OP_MULTIPLY, term_constant(store, SORT_REAL, weights[i]), terms[i]));
    return sum;
}

static Terms substituted(const Framer *framer, Terms terms, Terms states)
{
    rewrite_begin(framer->store);
    EACH (i, states)
        rewrite_set(framer->store, framer->recovery->states.at[i], states.at[i]);
    EACH (i, framer->commands)
        rewrite_set(framer->store, framer->recovery->commands.at[i], framer->commands.at[i]);
    Terms results = {0};
    EACH (i, terms)
        PUSH(framer->store->arena, results, rewrite(framer->store, terms.at[i]));
    return results;
}

/* In normal form, with the moving variables from `first` on at 0. */
static const Term *at_centre_from(const Framer *framer, const Term *term, size_t first)
{
    Normaliser normaliser = {.store = framer->store};
    for (size_t i = first; i < framer->moving.count; i++)
        normaliser_replace(&normaliser, framer->moving.at[i], term_number(framer->store, SORT_REAL, 0));
    return normal(&normaliser, term);
}

/* The way from the centre goes along one variable at a time. So a slope by an early one, such as a heading,
   is 0 if a later one, such as a speed, is a factor of it. */
static Expansion expand(Framer *framer, Terms numbers)
{
    Arena *arena = framer->store->arena;
    Normaliser normaliser = {.store = framer->store};
    cbsa_span *offsets = NEW_ARRAY(arena, cbsa_span, numbers.count);
    Terms results = {0};
    EACH (i, numbers) {
        EACH (j, framer->moving)
            PUSH(arena, results,
                 at_centre_from(framer, derivative(&normaliser, numbers.at[i], framer->moving.at[j]), j + 1));
        PUSH(arena, results, at_centre_from(framer, numbers.at[i], 0));
        const Enclosure offset = enclose(arena, &framer->ranges, LAST(results));
        offsets[i] =
            offset.low ? span_of_rationals(offset.low, offset.high) : (cbsa_span){-INFINITY, INFINITY};
    }
    terms_append(arena, &results, jumps_of(framer->store, numbers));
    return (Expansion){numbers.count, tape_of(framer->store, framer->variables, results, &framer->problem),
                       offsets};
}

static void add_variables(Framer *framer, const Rational *centre, const Rational *inverse)
{
    const Recovery *recovery = framer->recovery;
    TermStore *store = framer->store;
    Arena *arena = store->arena;
    const size_t n = recovery->states.count;
    for (size_t i = 0; i < n + recovery->commands.count; i++)
        PUSH(arena, framer->moving, term_variable(store, SORT_REAL, "coordinate"));
    terms_append(arena, &framer->variables, framer->moving);
    EACH (i, recovery->disturbances) {
        const Disturbance disturbance = recovery->disturbances.at[i];
        PUSH(arena, framer->variables, disturbance.variable);
        enclose_as(arena, &framer->ranges, disturbance.variable,
                   (Enclosure){disturbance.low, disturbance.high});
    }
    for (size_t i = 0; i < n; i++) {
        const Term *error = term_variable(store, SORT_REAL, "error");
        const Rational noise = recovery->noise[i];
        PUSH(arena, framer->variables, error);
        enclose_as(arena, &framer->ranges, error,
                   (Enclosure){op_evaluate(arena, OP_NEGATE, noise, NULL), noise});
        PUSH(arena, framer->states,
             term_apply(store, OP_ADD, term_constant(store, SORT_REAL, centre[i]),
                        weighted(store, &inverse[i * n], framer->moving.at, n)));
        PUSH(arena, framer->readings,
             mpq_sgn(noise) == 0 ? LAST(framer->states)
                                 : term_apply(store, OP_ADD, LAST(framer->states), error));
    }
}

/* Returns the centre of the states and of the commands, and the commands' laws about theirs. Any centre is
   right, but only an exact one lets a plant stand still. */
static const double *centre_commands(Framer *framer, const Rational *centre, Terms *laws)
{
    TermStore *store = framer->store;
    Arena *arena = store->arena;
    const Recovery *recovery = framer->recovery;
    const size_t n = recovery->states.count;
    double *centres = NEW_ARRAY(arena, double, framer->moving.count);
    Map there = {0};
    for (size_t i = 0; i < n; i++) {
        centres[i] = rational_to_double(centre[i]);
        enclose_as(arena, &there, recovery->states.at[i], (Enclosure){centre[i], centre[i]});
    }
    *laws = substituted(framer, recovery->laws, framer->readings);
    EACH (i, recovery->laws) {
        const Enclosure law = enclose(arena, &there, recovery->laws.at[i]);
        const bool is_usable = law.low && fabs(rational_to_double(law.low)) < FARTHEST_STATE;
        const Rational value = !is_usable                     ? rational_of(arena, 0)
                               : mpq_equal(law.low, law.high) ? law.low
                                                              : rational_nearest_double(arena, law.low);
        const Term *constant = term_constant(store, SORT_REAL, value);
        centres[n + i] = rational_to_double(value);
        PUSH(arena, framer->commands, term_apply(store, OP_ADD, constant, framer->moving.at[n + i]));
        laws->at[i] = term_apply(store, OP_SUBTRACT, laws->at[i], constant);
    }
    return centres;
}

static const cbsa_span *assumed_along(const Recovery *recovery, const Rational *centre, const Rational *axes)
{
    Arena *arena = recovery->store->arena;
    const size_t n = recovery->states.count;
    const cbsa_span *bounds = assumed_bounds(arena, recovery);
    cbsa_span *along = NEW_ARRAY(arena, cbsa_span, n);
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            const Rational back = op_evaluate(arena, OP_NEGATE, centre[j], NULL);
            along[i] = span_sum(along[i], span_product(span_of_rationals(axes[i * n + j], axes[i * n + j]),
                                                       span_sum(bounds[j], span_of_rationals(back, back))));
        }
    }
    return along;
}

static const double *doubles_of(Framer *framer, const Rational *values, size_t count)
{
    double *doubles = NEW_ARRAY(framer->store->arena, double, count);
    for (size_t i = 0; i < count; i++) {
        doubles[i] = rational_to_double(values[i]);
        if (mpq_sgn(values[i]) != 0 &&
            !(fabs(doubles[i]) > 1 / FARTHEST_STATE && fabs(doubles[i]) < FARTHEST_STATE))
            framer->problem = "a number of the rest region is too large or too small";
    }
    return doubles;
}

const RestFrame *rest_frame(const Recovery *recovery, const Tables *tables, const Rational *centre,
                            const Rational *axes)
{
    TermStore *store = recovery->store;
    Arena *arena = store->arena;
    const size_t n = recovery->states.count;
    RestFrame *frame = NEW(arena, RestFrame);
    *frame =
        (RestFrame){.recovery = recovery, .tables = *tables, .axes = axes ? axes : identity_of(arena, n)};
    frame->inverse = tables->problem ? NULL : inverse_of(arena, frame->axes, n);
    if (!frame->inverse) {
        frame->tables.problem =
            tables->problem ? tables->problem : "the axes of the rest region are not independent";
        return frame;
    }
    Framer framer = {.recovery = recovery, .store = store};
    add_variables(&framer, centre, frame->inverse);
    Terms laws = {0};
    doubles_of(&framer, centre, n);
    frame->tables.guard.centre = centre_commands(&framer, centre, &laws);
    frame->tables.guard.axes = doubles_of(&framer, frame->axes, n * n);
    const Terms rates = substituted(&framer, recovery->rates, framer.states);
    Terms turned = {0};
    for (size_t i = 0; i < n; i++)
        PUSH(arena, turned, weighted(store, &frame->axes[i * n], rates.at, n));
    frame->rates = expand(&framer, turned);
    frame->tolerances = expand(&framer, substituted(&framer, recovery->tolerances, framer.states));
    frame->laws = expand(&framer, laws);
    frame->law_tolerances = expand(&framer, substituted(&framer, recovery->law_tolerances, framer.readings));
    const Terms keeps = substituted(&framer, tables->unlimited, framer.states);
    frame->keeps = NEW_ARRAY(arena, cbsa_formulas, keeps.count);
    EACH (i, keeps)
        frame->keeps[i] = tape_of(store, framer.variables, (Terms){&keeps.at[i], 1, 1}, &framer.problem);
    frame->assumed = assumed_along(recovery, centre, frame->axes);
    frame->tables.problem = framer.problem;
    return frame;
}

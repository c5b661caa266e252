/* Splits each state's next value into a linear part and disturbances: inputs, choices, and whatever is not
   linear. A disturbance that depends on the states is bounded from their bounds, which are then worked out
   again. */
#include "engines/lemmas/law.h"

#include "engines/numeric/matrix.h"
#include "logic/enclosure.h"

#include <math.h>

enum { MOST_STATES = 64, MOST_LIMITS = 200, MOST_STEPS = 100000, MOST_ROUNDS = 30, DIGITS = 7 };

typedef struct Disturbance {
    const Term *leaf;
    Rational low, high; /* from the facts alone; or NULL */
} Disturbance;

typedef struct Builder {
    Law law;
    Arena *arena;
    bool *is_kept; /* for each of the law's states */
    Indices kept;
    VEC(Disturbance) disturbances;
    Map disturbance_of;
    Response *response;
} Builder;

static const Term *meaning_of(const Law *law, const Term *leaf)
{
    const Term *difference = map_get_pair(&law->stands_for, leaf, 0);
    return difference ? difference : leaf;
}

/* Its range comes from theirs. */
static bool follows_states(const Builder *builder, const Term *leaf)
{
    return map_get_pair(&builder->law.slips, leaf, 0) || comes_from(&builder->law, leaf, CALL_SLACK);
}

static const Disturbance *disturbance_for(Builder *builder, const Term *leaf)
{
    Disturbance *known = map_get_pair(&builder->disturbance_of, leaf, 0);
    if (known)
        return known;
    const Term *term = meaning_of(&builder->law, leaf);
    const Enclosure range =
        follows_states(builder, leaf) ? (Enclosure){0} : range_of_input(&builder->law, term);
    known = arena_copy(builder->arena, &(Disturbance){leaf, range.low, range.high}, sizeof *known);
    map_put_pair(builder->arena, &builder->disturbance_of, leaf, 0, known);
    return known;
}

static bool is_kept_state(const Builder *builder, const Term *leaf)
{
    EACH (i, builder->law.states)
        if (builder->law.states.at[i] == leaf)
            return builder->is_kept[i];
    return false;
}

static bool can_be_bounded(Builder *builder, const Term *leaf)
{
    if (is_kept_state(builder, leaf) || leaf->op == OP_CONSTANT || follows_states(builder, leaf))
        return true;
    bool follows = leaf->count > 0 && leaf->op != OP_CALL;
    for (size_t i = leaf->op == OP_IF; follows && i < leaf->count; i++)
        follows = leaf->operands[i]->sort == SORT_REAL && can_be_bounded(builder, leaf->operands[i]);
    return follows || (disturbance_for(builder, leaf)->low && disturbance_for(builder, leaf)->high);
}

static Rational factor_in(const Builder *builder, Linear sum, const Term *leaf)
{
    const Rational factor = leaf ? linear_factor(sum, leaf) : sum.constant;
    return factor ? factor : rational_of(builder->arena, 0);
}

/* The states that `state` depends on linearly, itself among them. */
static double radius_around(const Builder *builder, size_t state)
{
    const Law *law = &builder->law;
    Indices cone = {0};
    bool *is_in = NEW_ARRAY(builder->arena, bool, law->states.count);
    PUSH(builder->arena, cone, state);
    is_in[state] = true;
    EACH (i, cone) {
        EACH (j, law->states) {
            if (is_in[j] || !builder->is_kept[j] || !linear_factor(law->next[cone.at[i]], law->states.at[j]))
                continue;
            is_in[j] = true;
            PUSH(builder->arena, cone, j);
        }
    }
    double *a = NEW_ARRAY(builder->arena, double, cone.count *cone.count);
    EACH (i, cone)
        EACH (j, cone)
            a[i * cone.count + j] =
                mpq_get_d(factor_in(builder, law->next[cone.at[i]], law->states.at[cone.at[j]]));
    return spectral_radius(builder->arena, a, cone.count);
}

/* Returns the spectral radius of those that are kept. */
static double choose_states(Builder *builder)
{
    const Law *law = &builder->law;
    double radius = 0;
    for (bool dropped = true; dropped;) {
        dropped = false;
        radius = 0;
        EACH (i, law->states) {
            const double own = builder->is_kept[i] ? radius_around(builder, i) : 0;
            bool stays = own < 1 - 1e-4;
            for (size_t j = 0; builder->is_kept[i] && stays && j < law->next[i].summands.count; j++)
                stays = can_be_bounded(builder, law->next[i].summands.at[j].leaf);
            dropped |= builder->is_kept[i] && !stays;
            builder->is_kept[i] &= stays;
            radius = fmax(radius, own);
        }
    }
    return radius;
}

static void write_matrices(Builder *builder)
{
    const Law *law = &builder->law;
    Response *response = builder->response;
    const Rational one = rational_of(builder->arena, 1);
    Map listed = {0};
    PUSH(builder->arena, builder->disturbances, ((Disturbance){NULL, one, one}));
    EACH (i, builder->kept) {
        const Linear next = law->next[builder->kept.at[i]];
        PUSH(builder->arena, response->values, law->states.at[builder->kept.at[i]]);
        EACH (j, next.summands) {
            const Term *leaf = next.summands.at[j].leaf;
            if (!is_kept_state(builder, leaf) && !map_get_pair(&listed, leaf, 0))
                PUSH(builder->arena, builder->disturbances, *disturbance_for(builder, leaf));
            map_put_pair(builder->arena, &listed, leaf, 0, leaf);
        }
    }
    EACH (j, builder->disturbances) {
        const Term *leaf = builder->disturbances.at[j].leaf;
        PUSH(builder->arena, response->disturbances,
             leaf ? meaning_of(law, leaf) : term_constant(law->store, SORT_REAL, one));
    }
    EACH (i, builder->kept) {
        EACH (j, response->values)
            PUSH(builder->arena, response->a,
                 factor_in(builder, law->next[builder->kept.at[i]], response->values.at[j]));
        EACH (j, builder->disturbances)
            PUSH(builder->arena, response->b,
                 factor_in(builder, law->next[builder->kept.at[i]], builder->disturbances.at[j].leaf));
    }
}

static void add_direction(Builder *builder, Linear sum, Map *seen)
{
    Response *response = builder->response;
    Text key = {.arena = builder->arena};
    Rationals row = {0};
    EACH (i, response->values) {
        PUSH(builder->arena, row, factor_in(builder, sum, response->values.at[i]));
        write_rational(&key, LAST(row));
    }
    if (map_get(seen, key.bytes))
        return;
    map_put(builder->arena, seen, key.bytes, builder);
    EACH (i, row)
        PUSH(builder->arena, response->directions, row.at[i]);
    PUSH(builder->arena, response->bounds, rational_of(builder->arena, 0));
}

/* A goal is mostly about the values after the step. */
static void choose_directions(Builder *builder, Indices goals)
{
    Map seen = {0};
    for (size_t i = 0; i < 4 * builder->kept.count; i++) {
        const size_t state = builder->kept.at[i / 2 % builder->kept.count];
        const Linear sum = i < 2 * builder->kept.count
                               ? polynomial_of_monomial(builder->arena, builder->law.states.at[state])
                               : builder->law.next[state];
        add_direction(builder, i % 2 ? polynomial_negated(builder->arena, sum) : sum, &seen);
    }
    const Linears limits = goal_limits(&builder->law, goals);
    for (size_t i = 0; i < limits.count && i < MOST_LIMITS; i++)
        add_direction(builder, limits.at[i], &seen);
}

static bool find_start(Builder *builder)
{
    const Model *model = builder->law.model;
    Response *response = builder->response;
    const Term *first = first_state(model);
    Law law = law_of(builder->law.z3, model, (Terms){&first, 1, 1});
    bool is_bounded = true;
    EACH (i, response->values) {
        const Term *value = response->active == model->store->yes ? response->values.at[i]
                                                                  : stepped(model, response->values.at[i]);
        PUSH(builder->arena, response->start, lower_bound(law.step, value));
        PUSH(builder->arena, response->start, upper_bound(law.step, value));
        is_bounded &= response->start.at[2 * i] && response->start.at[2 * i + 1];
    }
    law_free(&law);
    return is_bounded;
}

static Rational tighter(Arena *arena, Op op, Rational stated, Rational derived, double room)
{
    const Rational rounded = derived ? rational_near(arena, mpq_get_d(derived) + room, DIGITS) : NULL;
    return stated && rounded ? op_evaluate(arena, op, stated, rounded) : stated ? stated : rounded;
}

/* Far more than its factors can be wrong by, so that it is easy to prove. */
static Enclosure slip_range(const Builder *builder, Map *memo, Linear near)
{
    double size = fabs(mpq_get_d(near.constant));
    EACH (i, near.summands) {
        const Term *leaf = near.summands.at[i].leaf;
        const Disturbance *own = map_get_pair(&builder->disturbance_of, leaf, 0);
        const Enclosure range = own && own->low && own->high ? (Enclosure){own->low, own->high}
                                                             : enclose(builder->arena, memo, leaf);
        if (!range.low)
            return range;
        size +=
            fabs(mpq_get_d(near.summands.at[i].factor)) * fmax(-mpq_get_d(range.low), mpq_get_d(range.high));
    }
    return (Enclosure){rational_near(builder->arena, -1e-7 * size, 2),
                       rational_near(builder->arena, 1e-7 * size, 2)};
}

static Enclosure derived_range(Builder *builder, Map *memo, Disturbance disturbance)
{
    const Term *leaf = disturbance.leaf;
    const Linear *near = map_get_pair(&builder->law.slips, leaf, 0);
    if (near)
        return slip_range(builder, memo, *near);

    return leaf && (leaf->nonlinear || leaf->opaque || !disturbance.low || !disturbance.high)
               ? enclose(builder->arena, memo, leaf)
               : (Enclosure){0};
}

static bool find_ranges(Builder *builder)
{
    Arena *arena = builder->arena;
    Response *response = builder->response;
    Map memo = {0};
    EACH (i, response->values)
        enclose_as(
            arena, &memo, response->values.at[i],
            (Enclosure){op_evaluate(arena, OP_MIN,
                                    op_evaluate(arena, OP_NEGATE, response->bounds.at[2 * i + 1], NULL),
                                    response->bounds.at[2 * i]),
                        response->bounds.at[2 * i]});
    EACH (i, builder->law.model->inputs) {
        const Disturbance *input =
            map_get_pair(&builder->disturbance_of, builder->law.model->inputs.at[i].variable, 0);
        if (input && input->low && input->high)
            enclose_as(arena, &memo, input->leaf, (Enclosure){input->low, input->high});
    }
    /* The last of a plant's slacks bounds the others. */
    for (size_t i = builder->law.model->inputs.count; i-- > 0;) {
        const Term *slack = builder->law.model->inputs.at[i].variable;
        const Enclosure range = comes_from(&builder->law, slack, CALL_SLACK)
                                    ? slack_range(&builder->law, &memo, slack)
                                    : (Enclosure){0};
        if (range.low)
            enclose_as(arena, &memo, slack, range);
    }
    response->ranges.count = 0;
    EACH (j, builder->disturbances) {
        const Disturbance disturbance = builder->disturbances.at[j];
        const Enclosure derived = derived_range(builder, &memo, disturbance);
        const double room =
            derived.low ? 1e-3 * (fabs(mpq_get_d(derived.high)) + fabs(mpq_get_d(derived.low))) : 0;
        PUSH(arena, response->ranges, tighter(arena, OP_MAX, disturbance.low, derived.low, -room));
        PUSH(arena, response->ranges, tighter(arena, OP_MIN, disturbance.high, derived.high, room));
        if (!response->ranges.at[2 * j] || !response->ranges.at[2 * j + 1])
            return false;
    }
    return true;
}

/* Returns whether those of the values themselves were wide enough already. */
static bool widen_bounds(Builder *builder, size_t count, double growth)
{
    Response *response = builder->response;
    Arena scratch = {0};
    double *sizes = NEW_ARRAY(&scratch, double, response->values.count);
    for (size_t i = 0; i < 2 * response->values.count; i++)
        sizes[i / 2] = fmax(sizes[i / 2], 1.001 * fabs(mpq_get_d(response->bounds.at[i])));
    bool is_enough = true;
    for (size_t i = 0; i < count; i++) {
        const double reach = response_reach(&scratch, response, i, sizes);
        const double size = i < 2 * response->values.count ? sizes[i / 2] : 0;
        const bool holds = reach < mpq_get_d(response->bounds.at[i]) - 1e-9 * size;
        if (i >= 2 * response->values.count || !holds)
            response->bounds.at[i] = rational_near(
                builder->arena, isfinite(reach) ? reach + growth * fabs(reach) + 1e-7 * size + 1e-12 : 1e300,
                DIGITS + 2);
        is_enough &= holds;
    }
    arena_release(&scratch);
    return is_enough;
}

static bool find_bounds(Builder *builder)
{
    const size_t count = 2 * builder->response->values.count;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        if (!find_ranges(builder) || mpq_get_d(builder->response->bounds.at[0]) > 1e100)
            return false;
        if (!widen_bounds(builder, count, round < 3 ? 1e-6 : 0.01))
            continue;
        widen_bounds(builder, builder->response->bounds.count, 1e-6);
        return true;
    }
    return false;
}

const Response *guess_response(Z3 *z3, const Model *model, Terms known, Indices goals, bool from_start)
{
    Arena *arena = model->store->arena;
    Builder builder = {.law = later_law(z3, model, known, model->store->yes),
                       .arena = arena,
                       .response = NEW(arena, Response)};
    builder.is_kept = NEW_ARRAY(arena, bool, builder.law.states.count);
    EACH (i, builder.law.states) {
        builder.is_kept[i] = i < MOST_STATES;
        builder.law.next[i] = law_form_with_slip(&builder.law, builder.law.next[i]);
    }
    const double radius = choose_states(&builder);
    EACH (i, builder.law.states)
        if (builder.is_kept[i])
            PUSH(arena, builder.kept, i);
    builder.response->active = from_start ? model->store->yes : is_started(model);
    builder.response->steps =
        (size_t)fmin(MOST_STEPS, 2 * (double)builder.kept.count + (radius > 0 ? log(1e-9) / log(radius) : 0));
    write_matrices(&builder);
    bool is_found = radius > 0 && find_start(&builder);
    if (is_found)
        choose_directions(&builder, goals);
    is_found = is_found && find_bounds(&builder);
    law_free(&builder.law);
    return is_found ? builder.response : NULL;
}

/* Linear equations at any moment of a period. The period is cut into pieces, and within one a state lies
   between its values at the piece's ends, give or take its bend and what the disturbances add. So the facts
   stay linear. They have many cases, so a rougher one is added that has four, and that most proofs can do
   with. */
#include "plant/private.h"

#include <math.h>

enum { HALVINGS = 0, MOST_PIECES = 40, DIGITS = 5 };

#define ROUGHEST_SHARE 0.2

typedef struct Watch {
    const LinearPlant *plant;
    const bool *is_watched;
    double *scales; /* near the most that each entry of the integral comes to */
    Terms rates, chosen_rates;
    Pieces pieces;
    Advance *part;
} Watch;

static double *integral_bends(const Watch *watch, Arena *arena, const Piece *piece)
{
    return bends_of(arena, piece, balls_product(arena, watch->plant->a, piece->growth[0]));
}

static double coarseness(const void *context, Arena *arena, const Piece *piece)
{
    const Watch *watch = context;
    const size_t n = watch->rates.count;
    const double *bends = integral_bends(watch, arena, piece);
    double worst = 0;
    for (size_t i = 0; i < n * n; i++)
        if (watch->is_watched[i / n] && watch->scales[i] > 0)
            worst = fmax(worst, bends[i] / (4e-3 * watch->scales[i]));
    return mpq_sgn(piece->start) == 0 ? 2 * worst : worst;
}

/* The most that any one rate can move the state by. `weights` gets the factor on each rate. */
static const Term *largest_move(const Watch *watch, size_t state, double *weights)
{
    TermStore *store = watch->plant->equations->store;
    const Term *largest = NULL;
    EACH (j, watch->rates) {
        const double scale = watch->scales[state * watch->rates.count + j];
        if (scale == 0)
            continue;
        const Rational weight = rational_near(store->arena, fmax(scale, 1e-30), 1);
        weights[j] = interval_of(weight).low;
        const Term *move =
            term_apply(store, OP_ABS,
                       term_apply(store, OP_MULTIPLY, real_term(store, weight), watch->rates.at[j]), NULL);
        largest = largest ? term_apply(store, OP_MAX, largest, move) : move;
    }
    return largest;
}

static Rational time_at(Arena *arena, const Piece *piece, size_t end)
{
    return end == 0 ? piece->start : op_evaluate(arena, OP_ADD, piece->start, piece->level->seconds);
}

/* The state, moved by `factors` times the rates. Adds to `errors` what each factor may be off by. */
static const Term *moved_by(const Watch *watch, Balls factors, Rational seconds, size_t state, Terms rates,
                            double *errors)
{
    const Equations *equations = watch->plant->equations;
    const Term *value = equations->states.at[state];
    EACH (j, rates) {
        double error = 0;
        const Rational factor =
            short_integral(watch->plant, factors, seconds, state * rates.count + j, DIGITS, &error);
        value = plus_multiple(equations->store, value, factor, rates.at[j]);
        errors[j] = rounded_up(errors[j] + error);
    }
    return value;
}

static const Term *state_at(const Watch *watch, const Piece *piece, size_t end, size_t state, Terms rates,
                            double *errors)
{
    return moved_by(watch, piece->integral[end], time_at(watch->plant->equations->store->arena, piece, end),
                    state, rates, errors);
}

/* Of the largest move: what errors in the factors on the rates can come to. */
static double share_of(const Watch *watch, size_t state, const double *errors)
{
    double *weights = NEW_ARRAY(watch->plant->equations->store->arena, double, watch->rates.count);
    largest_move(watch, state, weights);
    double share = 0;
    EACH (j, watch->rates)
        share += product_up(errors[j], 1 / weights[j]);
    return share;
}

/* The state is some mean of the `corners`, each give or take what is `disturbed` there. NULL if the bounds
   overflow. */
static const Term *lies_among(const Watch *watch, size_t state, Terms corners, const double *disturbed,
                              const double *shares)
{
    TermStore *store = watch->plant->equations->store;
    const Term *value = watch->part->solution.at[state];
    const Term *not_above = store->no;
    const Term *not_below = store->no;
    EACH (i, corners) {
        if (!isfinite(shares[i] + disturbed[i]))
            return NULL;
        const Term *reach =
            plus_multiple(store, real_term(store, short_above(store->arena, disturbed[i])),
                          short_above(store->arena, shares[i]), watch->part->slacks.at[state]);
        not_above =
            term_or(store, not_above,
                    term_apply(store, OP_LE, term_apply(store, OP_SUBTRACT, value, corners.at[i]), reach));
        not_below =
            term_or(store, not_below,
                    term_apply(store, OP_LE, term_apply(store, OP_SUBTRACT, corners.at[i], value), reach));
    }
    return term_and(store, not_above, not_below);
}

/* A path is off its chord by at most 4 s (1 - s) times its bend, with s the share of the piece that is behind
   it. So the period's start needs no room if the first piece's end has four times as much, and a bound that
   it only just keeps is seen to be kept. */
static const Term *lies_between(const Watch *watch, const Piece *piece, size_t state)
{
    Arena *arena = watch->plant->equations->store->arena;
    double *errors = integral_bends(watch, arena, piece) + state * watch->rates.count;
    const Term *ends[] = {state_at(watch, piece, 0, state, watch->rates, errors),
                          state_at(watch, piece, 1, state, watch->rates, errors)};
    double disturbed[2];
    disturbed_along(watch->plant, piece, state, disturbed);
    const double share = share_of(watch, state, errors);
    const bool is_first = mpq_sgn(piece->start) == 0;
    return lies_among(watch, state, (Terms){ends, COUNT_OF(ends), 0}, disturbed,
                      (double[]){is_first ? 0 : share, is_first ? 4 * share : share});
}

/* The cubic that has the path's values and slopes at both ends of the period T stays among its four Bezier
   points. The path is within T^4 / 384 times its fourth derivative of that. */
static const Term *lies_near_cubic(const Watch *watch, size_t state)
{
    const Equations *equations = watch->plant->equations;
    Arena *arena = equations->store->arena;
    const Balls a = watch->plant->a;
    const Level *whole = watch->plant->exponential->levels;
    const Rational third = op_evaluate(arena, OP_DIVIDE, equations->period, rational_of(arena, 3));
    double *errors =
        bends_of(arena, &(Piece){.level = whole}, balls_product(arena, a, balls_product(arena, a, a))) +
        state * a.rows;
    const double period = interval_of(equations->period).high;
    EACH (j, watch->rates)
        errors[j] = product_up(errors[j], product_up(period, period / 48));
    const Balls late =
        balls_sum(arena, whole->integral,
                  balls_scaled(arena, whole->growth, op_evaluate(arena, OP_NEGATE, third, NULL)));
    const Term *corners[] = {
        equations->states.at[state],
        moved_by(watch, balls_scaled(arena, balls_identity(arena, a.rows), third), third, state, watch->rates,
                 errors),
        moved_by(watch, late, op_evaluate(arena, OP_ADD, third, third), state, watch->rates, errors),
        moved_by(watch, whole->integral, equations->period, state, watch->rates, errors)};
    const double share = share_of(watch, state, errors);
    const double most = disturbed_by(watch->plant, equations->period, state);
    const Term *fact =
        share < ROUGHEST_SHARE
            ? lies_among(watch, state, (Terms){corners, COUNT_OF(corners), 0},
                         (double[]){most, most, most, most}, (double[]){share, share, share, share})
            : NULL;
    return fact ? fact : equations->store->yes;
}

static const Term *on_chords(const Watch *watch, size_t state)
{
    TermStore *store = watch->plant->equations->store;
    double *ignored = NEW_ARRAY(store->arena, double, watch->rates.count);
    const Term *value = NULL;
    EACH (k, watch->pieces) {
        const Piece *piece = &watch->pieces.at[k];
        const Term *start = state_at(watch, piece, 0, state, watch->chosen_rates, ignored);
        const Term *rise = term_apply(store, OP_SUBTRACT,
                                      state_at(watch, piece, 1, state, watch->chosen_rates, ignored), start);
        const Term *since =
            term_apply(store, OP_SUBTRACT, watch->part->moment, real_term(store, piece->start));
        const Term *chord = term_apply(
            store, OP_ADD, start,
            term_product(store, term_apply(store, OP_DIVIDE, since, real_term(store, piece->level->seconds)),
                         rise));
        value = value ? term_if(store, term_apply(store, OP_LT, since, term_number(store, SORT_REAL, 0)),
                                value, chord)
                      : chord;
    }
    return value;
}

static bool add_facts(const Watch *watch)
{
    TermStore *store = watch->plant->equations->store;
    Advance *part = watch->part;
    const Term *cases = store->no;
    EACH (k, watch->pieces) {
        const Piece *piece = &watch->pieces.at[k];
        const Term *here = term_and(
            store, term_apply(store, OP_LE, real_term(store, piece->start), part->moment),
            term_apply(store, OP_LE, part->moment, real_term(store, time_at(store->arena, piece, 1))));
        EACH (i, watch->rates) {
            const Term *between = watch->is_watched[i] ? lies_between(watch, piece, i) : store->yes;
            if (!between)
                return false;
            here = term_and(store, here, between);
        }
        cases = term_or(store, cases, here);
    }
    part->fact = cases;
    double *weights = NEW_ARRAY(store->arena, double, watch->rates.count);
    EACH (i, watch->rates)
        if (watch->is_watched[i])
            part->fact = term_and(
                store, part->fact,
                term_and(store, watch->pieces.count > 1 ? lies_near_cubic(watch, i) : store->yes,
                         stands_for_size(store, part->slacks.at[i], largest_move(watch, i, weights))));
    return true;
}

void enclose_linear_moments(const LinearPlant *plant, const bool *is_watched, Flow *flow)
{
    const Equations *equations = plant->equations;
    Arena *arena = equations->store->arena;
    const size_t n = equations->states.count;
    Advance *part = &flow->part;
    *part = advance_new(equations, 1, true);
    Watch watch = {plant,
                   is_watched,
                   NEW_ARRAY(arena, double, n *n),
                   at_middle(equations, equations->rates),
                   with_disturbances(equations, equations->rates, part->choices.at),
                   .part = part};
    for (size_t i = 0; i < plant->exponential->count * n * n; i++)
        watch.scales[i % (n * n)] =
            fmax(watch.scales[i % (n * n)],
                 ball_size(plant->exponential->levels[i / (n * n)].integral, i % (n * n)));
    watch.pieces = cut_span(arena, plant->exponential, HALVINGS, MOST_PIECES, coarseness, &watch);
    if (!add_facts(&watch))
        flow->problem = "the bounds on the solution grow beyond all doubles within one period";
    for (size_t i = 0; i < n; i++)
        PUSH(arena, part->nominal, is_watched[i] ? on_chords(&watch, i) : equations->states.at[i]);
    part->linear = plant;
    part->is_exact = NEW_ARRAY(arena, bool, n);
    terms_append(arena, &part->arguments, equations->states);
    terms_append(arena, &part->arguments, watch.chosen_rates);
    PUSH(arena, part->arguments, part->moment);
}

/* One substep of a linear plant, from its exponential G(s). With h the substep, P its integral and E the
   disturbances' columns, a disturbance acts as its mean would, but for the integral of |G(s) E - P E / h|. */
#include "lookahead/tables.h"
#include "lookahead/tape.h"
#include "plant/exponential.h"

#include <math.h>

enum { LEAST_HALVINGS = 4, MOST_PIECES = 256 };

/* The rates' slopes, and their value where the states and the commands are 0. */
typedef struct Matrices {
    Balls by_states, by_commands, constant;
    Balls pushes; /* each disturbance's slopes, times its radius */
} Matrices;

static bool read_columns(const Recovery *recovery, Terms variables, const Rational *scales, Balls *columns)
{
    TermStore *store = recovery->store;
    Normaliser normaliser = {.store = store};
    const size_t count = recovery->rates.count * variables.count;
    Enclosure *entries = NEW_ARRAY(store->arena, Enclosure, count);
    for (size_t i = 0; i < count; i++) {
        const size_t column = i % variables.count;
        const Term *slope =
            derivative(&normaliser, recovery->rates.at[i / variables.count], variables.at[column]);
        if (has_variable(store, slope))
            return false;
        if (scales)
            slope = term_apply(store, OP_MULTIPLY, term_constant(store, SORT_REAL, scales[column]), slope);
        entries[i] = enclose(store->arena, &(Map){0}, slope);
        if (!entries[i].low)
            return false;
    }
    *columns = balls_of(store->arena, recovery->rates.count, variables.count, entries);
    return true;
}

static bool read_matrices(const Recovery *recovery, Matrices *matrices)
{
    Arena *arena = recovery->store->arena;
    const Terms variables = recovery_variables(recovery);
    const size_t held = recovery->states.count + recovery->commands.count;
    Terms disturbances = {0};
    Rational *radii = NEW_ARRAY(arena, Rational, recovery->disturbances.count);
    Map origin = {0};
    EACH (i, variables) {
        const Rational value =
            i < held ? rational_of(arena, 0) : middle_of(arena, recovery->disturbances.at[i - held]);
        enclose_as(arena, &origin, variables.at[i], (Enclosure){value, value});
    }
    EACH (i, recovery->disturbances) {
        PUSH(arena, disturbances, recovery->disturbances.at[i].variable);
        radii[i] = radius_of(arena, recovery->disturbances.at[i]);
    }
    Enclosure *constants = NEW_ARRAY(arena, Enclosure, recovery->rates.count);
    EACH (i, recovery->rates)
        if (!(constants[i] = enclose(arena, &origin, recovery->rates.at[i])).low)
            return false;
    matrices->constant = balls_of(arena, recovery->rates.count, 1, constants);
    return jumps_of(recovery->store, recovery->rates).count == 0 &&
           read_columns(recovery, recovery->states, NULL, &matrices->by_states) &&
           read_columns(recovery, recovery->commands, NULL, &matrices->by_commands) &&
           read_columns(recovery, disturbances, radii, &matrices->pushes);
}

typedef struct Stepper {
    Arena *arena;
    double slop;
    bool is_finite;
} Stepper;

/* Sets columns of `table` from `first` on, where a row has `width`. */
static void set_columns(Stepper *stepper, double *table, size_t width, size_t first, Balls balls)
{
    stepper->is_finite = stepper->is_finite && balls_are_finite(balls);
    for (size_t i = 0; stepper->is_finite && i < balls.rows * balls.columns; i++) {
        const Enclosure entry = ball_enclosure(stepper->arena, balls, i);
        const Rational spread = op_evaluate(stepper->arena, OP_SUBTRACT, entry.high, entry.low);
        table[i / balls.columns * width + first + i % balls.columns] = rational_to_double(entry.low);
        stepper->slop = fmax(stepper->slop, span_of_rationals(spread, spread).high);
    }
}

static double largest_entry(Balls a)
{
    double largest = 0;
    for (size_t i = 0; i < a.rows * a.columns; i++)
        largest = fmax(largest, ball_size(a, i));
    return largest;
}

static double coarseness(const void *context, Arena *arena, const Piece *piece)
{
    const Balls *a = context;
    const double length = rational_to_double(piece->level->seconds);
    const Balls curve = balls_product(arena, *a, balls_product(arena, *a, piece->growth[0]));
    return 100 * length * length * largest_entry(curve) / (1 + largest_entry(piece->growth[0]));
}

static Balls less_share(Arena *arena, Balls a, Balls b, Rational share)
{
    return balls_sum(arena, a, balls_scaled(arena, b, op_evaluate(arena, OP_NEGATE, share, NULL)));
}

/* Within a piece, a function lies between its values at the ends, give or take its bend. */
static void add_piece(Arena *arena, const Matrices *matrices, const Level *whole, const Piece *piece,
                      double *bend, double *error)
{
    const Balls a = matrices->by_states;
    const Rational per_second = op_evaluate(arena, OP_DIVIDE, rational_of(arena, 1), whole->seconds);
    const Rational times[] = {piece->start, op_evaluate(arena, OP_ADD, piece->start, piece->level->seconds)};
    Balls off_chord[2];
    Balls off_mean[2];
    for (size_t end = 0; end < 2; end++) {
        off_chord[end] = less_share(arena, piece->integral[end], whole->integral,
                                    op_evaluate(arena, OP_MULTIPLY, times[end], per_second));
        off_mean[end] = balls_product(
            arena, less_share(arena, piece->growth[end], whole->integral, per_second), matrices->pushes);
    }
    const Balls slope = balls_product(arena, a, piece->growth[0]);
    const double *chord_bends = bends_of(arena, piece, slope);
    const double *mean_bends =
        bends_of(arena, piece, balls_product(arena, balls_product(arena, a, slope), matrices->pushes));
    for (size_t i = 0; i < a.rows * a.columns; i++)
        bend[i] = fmax(bend[i], rounded_up(fmax(ball_size(off_chord[0], i), ball_size(off_chord[1], i)) +
                                           chord_bends[i]));
    const double length = span_of_rationals(piece->level->seconds, piece->level->seconds).high;
    for (size_t i = 0; i < a.rows * matrices->pushes.columns; i++) {
        double *sum = &error[i / matrices->pushes.columns];
        const double most =
            rounded_up(fmax(ball_size(off_mean[0], i), ball_size(off_mean[1], i)) + mean_bends[i]);
        *sum = rounded_up(*sum + product_up(most, length));
    }
}

static bool are_finite(const double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!isfinite(numbers[i]))
            return false;
    return true;
}

const cbsa_linear_plant *linear_step(const Recovery *recovery, Rational seconds)
{
    Arena *arena = recovery->store->arena;
    Matrices matrices;
    const Exponential *exponential =
        read_matrices(recovery, &matrices) ? exponential_of(arena, matrices.by_states, seconds) : NULL;
    if (!exponential)
        return NULL;
    const Level *whole = exponential->levels;
    const size_t n = recovery->states.count;
    const size_t held = n + recovery->commands.count;
    const size_t count = recovery->disturbances.count;
    double *growth = NEW_ARRAY(arena, double, n *held);
    double *rates = NEW_ARRAY(arena, double, n *(held + 1));
    double *drift = NEW_ARRAY(arena, double, n);
    double *columns = NEW_ARRAY(arena, double, n *count);
    Stepper stepper = {arena, 1e-60, true};
    set_columns(&stepper, growth, held, 0, whole->growth);
    set_columns(&stepper, growth, held, n, balls_product(arena, whole->integral, matrices.by_commands));
    set_columns(&stepper, drift, 1, 0, balls_product(arena, whole->integral, matrices.constant));
    set_columns(&stepper, columns, count, 0, balls_product(arena, whole->integral, matrices.pushes));
    set_columns(&stepper, rates, held + 1, 0, matrices.by_states);
    set_columns(&stepper, rates, held + 1, n, matrices.by_commands);
    set_columns(&stepper, rates, held + 1, held, matrices.constant);

    double *bend = NEW_ARRAY(arena, double, n *n);
    double *error = NEW_ARRAY(arena, double, n);
    const Pieces pieces =
        cut_span(arena, exponential, LEAST_HALVINGS, MOST_PIECES, coarseness, &matrices.by_states);
    for (size_t i = 0; stepper.is_finite && i < pieces.count; i++)
        add_piece(arena, &matrices, whole, &pieces.at[i], bend, error);
    double *pushes = NEW_ARRAY(arena, double, n *count);
    double *wander = NEW_ARRAY(arena, double, n);
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < count; j++)
            pushes[j * n + i] = columns[i * count + j];
        /* The slop of the drift, of the pushes, and of the rates' constants. */
        error[i] = rounded_up(error[i] + stepper.slop * (double)(count + 1));
        /* Until any moment a disturbance has some mean, and with that all along it ends in the new set. */
        wander[i] = error[i];
        for (size_t j = 0; j < n; j++)
            wander[i] = rounded_up(wander[i] + product_up(bend[i * n + j], stepper.slop));
    }
    const cbsa_linear_plant plant = {growth, drift, pushes, error, rates, bend, wander, stepper.slop};
    const bool is_finite = stepper.is_finite && are_finite(growth, n * held) && are_finite(drift, n) &&
                           are_finite(rates, n * (held + 1)) && are_finite(bend, n * n) &&
                           are_finite(wander, n);
    return is_finite ? arena_copy(arena, &plant, sizeof plant) : NULL;
}

#include "plant/exponential.h"

#include <math.h>

enum { TERMS = 44, SPARE_LEVELS = 6, MOST_LEVELS = 160 };

/* With |Ah| at most 1/64, what the series leaves out is below (1/64)^44 / 44!, times 1.02. */
#define TAIL 1e-133

static double norm_of(Balls a)
{
    double norm = 0;
    for (size_t i = 0; i < a.rows; i++) {
        double sum = 0;
        for (size_t j = 0; j < a.columns; j++)
            sum += ball_size(a, i * a.columns + j);
        norm = fmax(norm, rounded_up(sum));
    }
    return norm;
}

static bool *paths_in(Arena *arena, Balls a)
{
    const size_t n = a.rows;
    bool *paths = NEW_ARRAY(arena, bool, n *n);
    for (size_t i = 0; i < n * n; i++)
        paths[i] = ball_size(a, i) > 0;
    for (size_t k = 0; k < n; k++)
        for (size_t i = 0; i < n * n; i++)
            paths[i] |= paths[i - i % n + k] && paths[k * n + i % n];
    return paths;
}

static double *sizes_of(Arena *arena, Balls a)
{
    double *sizes = NEW_ARRAY(arena, double, a.rows *a.columns);
    for (size_t i = 0; i < a.rows * a.columns; i++)
        sizes[i] = ball_size(a, i);
    return sizes;
}

/* `a` is square, and `b` has so many columns. */
static double *product_of_sizes(Arena *arena, const double *a, const double *b, size_t n, size_t columns)
{
    double *product = NEW_ARRAY(arena, double, n *columns);
    for (size_t i = 0; i < n * columns; i++) {
        for (size_t k = 0; k < n; k++)
            product[i] += product_up(a[i / columns * n + k], b[k * columns + i % columns]);
        product[i] = rounded_up(product[i]);
    }
    return product;
}

/* The series of exp(|A| h), which no entry of exp(At) passes before h. */
static const double *most_by_series(Arena *arena, Balls step, const bool *paths)
{
    const size_t n = step.rows;
    const double *sizes = sizes_of(arena, step);
    double *most = sizes_of(arena, balls_identity(arena, n));
    double *term = arena_copy(arena, most, n * n * sizeof *most);
    for (size_t k = 1; k < TERMS; k++) {
        term = product_of_sizes(arena, term, sizes, n, n);
        for (size_t i = 0; i < n * n; i++) {
            term[i] = product_up(term[i], 1 / (double)k);
            most[i] = rounded_up(most[i] + term[i] + (paths[i] ? TAIL : 0));
        }
    }
    return most;
}

static Level by_series(Arena *arena, Balls a, Rational seconds)
{
    const size_t n = a.rows;
    const Balls step = balls_scaled(arena, a, seconds);
    const bool *paths = paths_in(arena, a);
    Balls term = balls_identity(arena, n);
    Balls growth = balls_zero(arena, n, n);
    Balls mean = balls_zero(arena, n, n);
    for (int64_t k = 1; k <= TERMS; k++) {
        growth = balls_sum(arena, growth, term);
        term = balls_scaled(arena, term,
                            op_evaluate(arena, OP_DIVIDE, rational_of(arena, 1), rational_of(arena, k)));
        mean = balls_sum(arena, mean, term);
        term = balls_product(arena, term, step);
    }
    for (size_t i = 0; i < n * n; i++) {
        balls_widen(growth, i, paths[i] ? TAIL : 0);
        balls_widen(mean, i, paths[i] ? TAIL : 0);
    }
    return (Level){seconds, growth, balls_scaled(arena, mean, seconds), most_by_series(arena, step, paths)};
}

static Level doubled(Arena *arena, const Level *half)
{
    const size_t n = half->growth.rows;
    double *most = product_of_sizes(arena, sizes_of(arena, half->growth), half->most, n, n);
    for (size_t i = 0; i < n * n; i++)
        most[i] = fmax(most[i], half->most[i]);
    return (Level){op_evaluate(arena, OP_ADD, half->seconds, half->seconds),
                   balls_product(arena, half->growth, half->growth),
                   balls_sum(arena, half->integral, balls_product(arena, half->growth, half->integral)),
                   most};
}

const Exponential *exponential_of(Arena *arena, Balls a, Rational seconds)
{
    const double reach = product_up(norm_of(a), rounded_up(rational_to_double(seconds)));
    size_t count = SPARE_LEVELS + 1;
    while (count <= MOST_LEVELS && !(reach <= ldexp(1, (int)count - SPARE_LEVELS - 1)))
        count++;
    if (count > MOST_LEVELS)
        return NULL;
    const Exponential exponential = {a, NEW_ARRAY(arena, Level, count), count};
    mpq_ptr shortest = rational_new(arena);
    mpq_div_2exp(shortest, seconds, count - 1);
    exponential.levels[count - 1] = by_series(arena, a, shortest);
    for (size_t i = count - 1; i-- > 0;) {
        const Level *level = &exponential.levels[i];
        exponential.levels[i] = doubled(arena, level + 1);
        if (!balls_are_finite(level->growth) || !balls_are_finite(level->integral))
            return NULL;
    }
    return arena_copy(arena, &exponential, sizeof exponential);
}

typedef struct Cutter {
    Arena *arena;
    const Exponential *exponential;
    size_t halvings, most;
    Coarseness *coarseness;
    const void *context;
    double tolerance;
    Pieces pieces;
} Cutter;

static void cut(Cutter *cutter, Piece piece)
{
    Arena *arena = cutter->arena;
    const size_t depth = (size_t)(piece.level - cutter->exponential->levels);
    if (cutter->pieces.count > cutter->most)
        return;
    Arena scratch = {0};
    const bool is_halved = depth < cutter->halvings ||
                           (depth + 1 < cutter->exponential->count &&
                            cutter->coarseness(cutter->context, &scratch, &piece) > cutter->tolerance);
    arena_release(&scratch);
    if (!is_halved) {
        PUSH(arena, cutter->pieces, piece);
        return;
    }
    const Level *half = piece.level + 1;
    const Balls growth = balls_product(arena, piece.growth[0], half->growth);
    const Balls integral =
        balls_sum(arena, piece.integral[0], balls_product(arena, piece.growth[0], half->integral));
    cut(cutter, (Piece){piece.start, half, {piece.growth[0], growth}, {piece.integral[0], integral}});
    cut(cutter, (Piece){op_evaluate(arena, OP_ADD, piece.start, half->seconds),
                        half,
                        {growth, piece.growth[1]},
                        {integral, piece.integral[1]}});
}

Pieces cut_span(Arena *arena, const Exponential *exponential, size_t halvings, size_t most,
                Coarseness *coarseness, const void *context)
{
    const size_t n = exponential->a.rows;
    const Level *whole = exponential->levels;
    Cutter cutter = {arena, exponential, halvings, most, coarseness, context, .tolerance = 1};
    for (size_t round = 0; round == 0 || cutter.pieces.count > most; round++) {
        cutter.pieces.count = 0;
        cut(&cutter, (Piece){rational_of(arena, 0),
                             whole,
                             {balls_identity(arena, n), whole->growth},
                             {balls_zero(arena, n, n), whole->integral}});
        cutter.tolerance = round < 12 ? 8 * cutter.tolerance : INFINITY;
    }
    return cutter.pieces;
}

double *bends_of(Arena *arena, const Piece *piece, Balls second_derivative)
{
    const double length = rounded_up(rational_to_double(piece->level->seconds));
    double *bends = product_of_sizes(arena, piece->level->most, sizes_of(arena, second_derivative),
                                     second_derivative.rows, second_derivative.columns);
    for (size_t i = 0; i < second_derivative.rows * second_derivative.columns; i++)
        bends[i] = product_up(bends[i], product_up(length, length / 8));
    return bends;
}

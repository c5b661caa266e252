#include "plant/balls.h"

#include <float.h>
#include <math.h>
#include <mpfr.h>

enum { BITS = 384 };

/* More than the relative error of up to 10,000 operations on middles. */
#define SLIP 0x1p-368

typedef struct Ball {
    mpfr_t middle;
    double size, radius; /* the size is that of the middle, rounded up */
} Ball;

double rounded_up(double rounded)
{
    return rounded * (1 + 0x1p-36);
}

double product_up(double a, double b)
{
    return a == 0 || b == 0 ? 0 : rounded_up(a * b) + DBL_MIN;
}

Balls balls_zero(Arena *arena, size_t rows, size_t columns)
{
    const Balls zero = {rows, columns, NEW_ARRAY(arena, Ball, rows * columns)};
    for (size_t i = 0; i < rows * columns; i++)
        mpfr_custom_init_set(zero.entries[i].middle, MPFR_ZERO_KIND, 0, BITS,
                             NEW_ARRAY(arena, mp_limb_t, BITS / GMP_NUMB_BITS));
    return zero;
}

/* `reach` is at least the sum of the sizes of all that went into the middle. */
static void settle(Ball *ball, double reach, double radius)
{
    ball->size = fabs(mpfr_get_d(ball->middle, MPFR_RNDA));
    ball->radius = rounded_up(radius + product_up(reach, SLIP));
}

Balls balls_identity(Arena *arena, size_t size)
{
    const Balls identity = balls_zero(arena, size, size);
    for (size_t i = 0; i < size; i++) {
        mpfr_set_ui(identity.entries[i * size + i].middle, 1, MPFR_RNDN);
        identity.entries[i * size + i].size = 1;
    }
    return identity;
}

static double size_of(Rational value)
{
    return mpq_sgn(value) == 0 ? 0 : rounded_up(fabs(rational_to_double(value))) + DBL_MIN;
}

Balls balls_of(Arena *arena, size_t rows, size_t columns, const Enclosure *entries)
{
    const Balls balls = balls_zero(arena, rows, columns);
    for (size_t i = 0; i < rows * columns; i++) {
        mpfr_set_q(balls.entries[i].middle, entries[i].low, MPFR_RNDN);
        settle(&balls.entries[i], size_of(entries[i].low),
               size_of(op_evaluate(arena, OP_SUBTRACT, entries[i].high, entries[i].low)));
    }
    return balls;
}

Balls balls_sum(Arena *arena, Balls a, Balls b)
{
    const Balls sum = balls_zero(arena, a.rows, a.columns);
    for (size_t i = 0; i < a.rows * a.columns; i++) {
        mpfr_add(sum.entries[i].middle, a.entries[i].middle, b.entries[i].middle, MPFR_RNDN);
        settle(&sum.entries[i], a.entries[i].size + b.entries[i].size,
               a.entries[i].radius + b.entries[i].radius);
    }
    return sum;
}

static void add_products(Ball *result, const Ball *row, const Ball *column, size_t count, size_t stride)
{
    MPFR_DECL_INIT(product, BITS);
    double reach = 0;
    double radius = 0;
    for (size_t k = 0; k < count; k++) {
        const Ball *a = &row[k];
        const Ball *b = &column[k * stride];
        radius += product_up(a->size, b->radius) + product_up(a->radius, b->size + b->radius);
        if (a->size == 0 || b->size == 0)
            continue;
        mpfr_mul(product, a->middle, b->middle, MPFR_RNDN);
        mpfr_add(result->middle, result->middle, product, MPFR_RNDN);
        reach += product_up(a->size, b->size);
    }
    settle(result, reach, radius);
}

Balls balls_product(Arena *arena, Balls a, Balls b)
{
    const Balls product = balls_zero(arena, a.rows, b.columns);
    for (size_t i = 0; i < a.rows; i++)
        for (size_t j = 0; j < b.columns; j++)
            add_products(&product.entries[i * b.columns + j], &a.entries[i * a.columns], &b.entries[j],
                         a.columns, b.columns);
    return product;
}

Balls balls_scaled(Arena *arena, Balls a, Rational factor)
{
    const Balls scaled = balls_zero(arena, a.rows, a.columns);
    const Balls scalar = balls_of(arena, 1, 1, &(Enclosure){factor, factor});
    for (size_t i = 0; i < a.rows * a.columns; i++)
        add_products(&scaled.entries[i], &a.entries[i], scalar.entries, 1, 1);
    return scaled;
}

void balls_widen(Balls a, size_t entry, double radius)
{
    a.entries[entry].radius = rounded_up(a.entries[entry].radius + radius);
}

double ball_size(Balls a, size_t entry)
{
    const double size = rounded_up(a.entries[entry].size + a.entries[entry].radius);
    return isnan(size) ? INFINITY : size;
}

bool balls_are_finite(Balls a)
{
    for (size_t i = 0; i < a.rows * a.columns; i++)
        if (!(ball_size(a, i) < 1e150))
            return false;
    return true;
}

Enclosure ball_enclosure(Arena *arena, Balls a, size_t entry)
{
    const Ball *ball = &a.entries[entry];
    mpq_ptr middle = rational_new(arena);
    mpq_ptr radius = rational_new(arena);
    /* A fast mode dies down to a number with billions of zeros. */
    const bool is_tiny = ball->size < 1e-200;
    if (!is_tiny)
        mpfr_get_q(middle, ball->middle);
    mpq_set_d(radius, is_tiny ? ball_size(a, entry) : ball->radius);
    return (Enclosure){op_evaluate(arena, OP_SUBTRACT, middle, radius),
                       op_evaluate(arena, OP_ADD, middle, radius)};
}

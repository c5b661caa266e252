/* What the files of the look-ahead share. They are headers so that a compiler can fit them to one plant's
   tables, which more than halves the time. cbsa itself runs the same code. */
#ifndef CBSA_REACH_H
#define CBSA_REACH_H

#include <cbsa/strict.h>

#include <cbsa/lookahead.h>

/* Generated code defines CBSA_FIT_LOOKAHEAD unless its plant is large; a user may define
   CBSA_SMALL_LOOKAHEAD. Under a sanitizer the tables' sizes are hidden, so fitting would take minutes; the
   last attribute stops it. */
#if defined(CBSA_FIT_LOOKAHEAD) && !defined(CBSA_SMALL_LOOKAHEAD) && defined(__GNUC__) &&             \
    !defined(__clang__) && (__GNUC__ >= 8) && defined(__OPTIMIZE__) && !defined(__OPTIMIZE_SIZE__) && \
    !defined(__SANITIZE_ADDRESS__)
#define CBSA_FITTED __attribute__((flatten, noinline, no_sanitize_undefined))
/* Loops whose bounds the tables fix: over coordinates, and over formulas. */
#define CBSA_FOR _Pragma("GCC unroll 8") for
#define CBSA_FOR_MANY _Pragma("GCC unroll 96") for
#else
#define CBSA_FITTED
#define CBSA_FOR for
#define CBSA_FOR_MANY for
#endif

/* About 2,000 rounding errors. No sum here has a third as many terms, so this much of the sizes of a sum's
   terms covers its rounding, that of the constants in it, and that of working out the bound. */
#define CBSA_SLOP ((double)2.3e-13L)
#define CBSA_ABOVE ((double)1.00000000000025L)
/* Covers any underflow, and keeps all radii far from the slow subnormals. */
#define CBSA_TINY ((double)1e-60L)

/* Where the states and the commands may be. That is in a box about `centre`. It is also at the centre, give
   or take each of the `latest` pushes, plus a point of the ellipsoid that reaches sqrt(`weight` a' `shape` a)
   along any a. The box suits sums of like signs, and the rest feedback. The commands that act follow the
   states, and the newest come last. */
typedef struct {
    const cbsa_lookahead *guard;
    size_t size;
    size_t width; /* at least `size`, and at least the variables of any formulas */
    double weight;
    double *centre;
    double *radius;
    double *spread; /* at least the root of each entry on the shape's diagonal */
    double *shape;
    double *latest;      /* a ring of rows of `size`; and one to spare */
    double *latest_sums; /* at least the sum of the sizes in each column */
    size_t push_count;   /* so far */

    /* What `cbsa_reach_map` is given: each has `width` entries, or as many rows. */
    double *next;
    double *error;
    double *slopes;
    double *pushes;

    double *product;  /* its own scratch space */
    double *vectors;  /* ten for any other function */
    double *matrices; /* and two */
    cbsa_span *guess; /* of each state's rate in the next substep */
    cbsa_span *tube;
    cbsa_span *results;
    cbsa_span *values;
} cbsa_reach;

/* Coordinates from `first` on become `next`, plus `slopes` times the first `columns` coordinates' distance
   from the centre, give or take each row of `pushes`, and `error`. */
typedef struct {
    size_t first;
    size_t rows;
    size_t columns;
    size_t push_count;
    const double *slopes;
    const double *pushes;
    bool errors_matter; /* so a large one counts as a push */
} cbsa_map;

static inline double *cbsa_vector(const cbsa_reach *reach, size_t which)
{
    return &reach->vectors[which * reach->width];
}

static inline double cbsa_dot(const double *a, const double *b, size_t count)
{
    double sum = 0.0;
    CBSA_FOR (size_t i = 0U; i < count; i++) {
        sum += CBSA_UNFUSED(a[i] * b[i]);
    }
    return sum;
}

/* Sets `out` to the products of `row` with so many rows of `matrix`. Two at a time halve the loops' own cost.
 */
static inline void cbsa_multiply_row(double *out, const double *row, const double *matrix, size_t count,
                                     size_t stride, size_t length)
{
    size_t j = count % 2U;
    if (j == 1U) {
        out[0] = cbsa_dot(row, matrix, length);
    }
    CBSA_FOR (; j < count; j += 2U) {
        const double *const one = &matrix[j * stride];
        const double *const other = &one[stride];
        double first = 0.0;
        double second = 0.0;
        CBSA_FOR (size_t k = 0U; k < length; k++) {
            first += CBSA_UNFUSED(row[k] * one[k]);
            second += CBSA_UNFUSED(row[k] * other[k]);
        }
        out[j] = first;
        out[j + 1U] = second;
    }
}

/* `b` has no negative entry. */
static inline double cbsa_dot_of_sizes(const double *a, const double *b, size_t count)
{
    double sum = 0.0;
    CBSA_FOR (size_t i = 0U; i < count; i++) {
        sum += CBSA_UNFUSED(cbsa_fabs(a[i]) * b[i]);
    }
    return sum;
}

static inline cbsa_span cbsa_span_about(double centre, double radius)
{
    const double reach = radius + CBSA_UNFUSED(CBSA_SLOP * (radius + cbsa_fabs(centre)));
    const cbsa_span span = {centre - reach, centre + reach};
    return span;
}

static inline double cbsa_span_middle(cbsa_span a)
{
    return (a.low + a.high) / 2.0;
}

/* About its middle. Like the next, it is a NaN or an infinity unless both ends are finite. */
static inline double cbsa_span_radius(cbsa_span a)
{
    return ((a.high - a.low) / 2.0) + CBSA_UNFUSED(CBSA_SLOP * (cbsa_fabs(a.low) + cbsa_fabs(a.high)));
}

static inline double cbsa_span_size(cbsa_span a)
{
    return cbsa_fabs(cbsa_span_middle(a)) + cbsa_span_radius(a);
}

static inline bool cbsa_span_is_inside(cbsa_span inner, cbsa_span outer)
{
    return (inner.low > outer.low) && (inner.high < outer.high);
}

/* Whether each of these truths is the same all over its box. */
static inline bool cbsa_are_decided(const cbsa_span *truths, size_t first, size_t end)
{
    bool decided = true;
    CBSA_FOR (size_t i = first; i < end; i++) {
        decided = decided && (truths[i].low >= truths[i].high);
    }
    return decided;
}

#endif

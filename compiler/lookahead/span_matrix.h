/* Square matrices of intervals, rounded outwards. No operation changes a sign, and one with 0 or 1 is exact.
   So a state that nothing moves stays put through any number of squarings. An end may be infinite. */
#ifndef CBSA_LOOKAHEAD_SPAN_MATRIX_H
#define CBSA_LOOKAHEAD_SPAN_MATRIX_H

#include "base/vec.h"

#include <cbsa/lookahead.h>

cbsa_span span_sum(cbsa_span a, cbsa_span b);
cbsa_span span_product(cbsa_span a, cbsa_span b);
cbsa_span span_hull(cbsa_span a, cbsa_span b);
/* Of two that have a number in common. */
cbsa_span span_meet(cbsa_span a, cbsa_span b);
/* Any number that is no larger in size than one of `a`. */
cbsa_span span_either_sign(cbsa_span a);

typedef struct SpanMatrix {
    size_t size;
    cbsa_span *entries; /* by rows */
} SpanMatrix;

cbsa_span *span_entry(SpanMatrix a, size_t row, size_t column);
SpanMatrix spans_zero(Arena *arena, size_t size);
SpanMatrix spans_identity(Arena *arena, size_t size);
SpanMatrix spans_product(Arena *arena, SpanMatrix a, SpanMatrix b);
SpanMatrix spans_hull(Arena *arena, SpanMatrix a, SpanMatrix b);

typedef VEC(SpanMatrix) Eras;

/* Any product of up to 2^62 members of `step`, none included, is in one of these. The later the era, the more
 * factors. */
Eras eras_of(Arena *arena, SpanMatrix step);

/* Holds each product of `count` matrices from a set, and each product of fewer. */
typedef struct Powers {
    SpanMatrix last, all;
} Powers;

/* For z' = A(t) z, with A(t) anywhere in `rates`: what z(0) is multiplied by at the end of `seconds`, and at
   any time until then. False if that cannot be bounded. */
bool spans_exponential(Arena *arena, SpanMatrix rates, cbsa_span seconds, Powers *powers);

#endif

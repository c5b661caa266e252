/* Making bounds, and what is the same for reals and ints. */
#include "ranks.h"

#include <cbsa/arithmetic.h>

typedef union {
    double real;
    int64_t bits;
} representation;

/* From sign and magnitude to two's complement, and back. */
static CBSA_APART int64_t mirrored(int64_t bits)
{
    return (bits < 0) ? (INT64_MIN - bits) : bits;
}

int64_t cbsa_rank_of(double x)
{
    representation value;
    value.real = x;
    return mirrored(value.bits);
}

double cbsa_ranked(int64_t rank)
{
    representation value;
    value.bits = mirrored(rank);
    return value.real;
}

/* On the bits, since -fno-signed-zeros would remove any arithmetic that did this. */
double cbsa_unsigned_zero(double x)
{
    return cbsa_ranked(cbsa_rank_of(x));
}

cbsa_bounds *cbsa_of_int(cbsa_bounds *result, int64_t value)
{
    result->low = value;
    result->high = value;
    result->flags = 0U;
    return result;
}

cbsa_bounds *cbsa_any_int(cbsa_bounds *result)
{
    cbsa_of_int(result, INT64_MIN)->high = INT64_MAX;
    return result;
}

cbsa_bounds *cbsa_any_real(cbsa_bounds *result)
{
    result->low = -CBSA_INFINITE_RANK;
    result->high = CBSA_INFINITE_RANK;
    result->flags = CBSA_BOUNDS_REAL | CBSA_BOUNDS_COMPUTED;
    return result;
}

cbsa_bounds *cbsa_of_real(cbsa_bounds *result, double value)
{
    if (cbsa_finite(value)) {
        cbsa_of_int(result, cbsa_rank_of(value))->flags = CBSA_BOUNDS_REAL;
    } else {
        cbsa_any_real(result)->flags |= CBSA_BOUNDS_NOT_FINITE;
    }
    return result;
}

cbsa_bounds *cbsa_of_literal(cbsa_bounds *result, double nearest)
{
    cbsa_of_real(result, nearest)->flags |= CBSA_BOUNDS_LITERAL;
    return result;
}

cbsa_bounds *cbsa_of_rounded(cbsa_bounds *result, double nearest)
{
    cbsa_of_literal(result, nearest)->flags |= CBSA_BOUNDS_COMPUTED;
    return result;
}

CBSA_APART cbsa_bounds *cbsa_of_bounds(cbsa_bounds *result, const cbsa_bounds *kept)
{
    *result = *kept;
    return result;
}

void cbsa_bounds_widen(cbsa_bounds *a)
{
    if ((a->flags & CBSA_BOUNDS_LITERAL) != 0U) {
        if (a->low > -CBSA_INFINITE_RANK) {
            a->low--;
        }
        if (a->high < CBSA_INFINITE_RANK) {
            a->high++;
        }
        a->flags &= ~CBSA_BOUNDS_LITERAL;
    }
}

void cbsa_bounds_join(cbsa_bounds *a, const cbsa_bounds *b)
{
    a->low = (b->low < a->low) ? b->low : a->low;
    a->high = (b->high > a->high) ? b->high : a->high;
    a->flags |= b->flags;
}

cbsa_bounds *cbsa_bounds_corners(cbsa_bounds *a, const cbsa_bounds *b, cbsa_enclosure enclose)
{
    cbsa_bounds x;
    cbsa_bounds y;
    cbsa_bounds_widen(cbsa_of_bounds(&x, a));
    cbsa_bounds_widen(cbsa_of_bounds(&y, b));
    /* An operand that is one point has one end. */
    unsigned same = 0U;
    same |= (x.low == x.high) ? 1U : 0U;
    same |= (y.low == y.high) ? 2U : 0U;
    a->low = INT64_MAX;
    a->high = INT64_MIN;
    a->flags = x.flags | y.flags;
    for (unsigned corner = 0U; corner < 4U; corner++) {
        if ((corner & same) == 0U) {
            cbsa_bounds value;
            enclose(&value, ((corner & 1U) != 0U) ? x.high : x.low, ((corner & 2U) != 0U) ? y.high : y.low);
            cbsa_bounds_join(a, &value);
        }
    }
    return a;
}

cbsa_bounds *cbsa_bounds_negate(cbsa_bounds *a)
{
    const int64_t low = a->low;
    a->low = (a->high == INT64_MIN) ? INT64_MAX : -a->high;
    a->high = (low == INT64_MIN) ? INT64_MAX : -low;
    a->flags |= (low == INT64_MIN) ? CBSA_BOUNDS_FAULT : 0U;
    return a;
}

cbsa_bounds *cbsa_bounds_min(cbsa_bounds *a, const cbsa_bounds *b)
{
    const int64_t high = (b->high < a->high) ? b->high : a->high;
    cbsa_bounds_join(a, b);
    a->high = high;
    return a;
}

cbsa_bounds *cbsa_bounds_max(cbsa_bounds *a, const cbsa_bounds *b)
{
    const int64_t low = (b->low > a->low) ? b->low : a->low;
    cbsa_bounds_join(a, b);
    a->low = low;
    return a;
}

cbsa_bounds *cbsa_bounds_abs(cbsa_bounds *a)
{
    cbsa_bounds opposite;
    if (cbsa_bounds_max(a, cbsa_bounds_negate(cbsa_of_bounds(&opposite, a)))->low < 0) {
        a->low = 0;
    }
    return a;
}

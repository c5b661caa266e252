/* Comparisons and choices on bounds, and what decisions and monitors conclude from them. */
#include "ranks.h"

static cbsa_bounds *truth(cbsa_bounds *result, bool sure, bool possible, unsigned flags)
{
    result->low = sure ? INT64_C(1) : INT64_C(0);
    result->high = possible ? INT64_C(1) : INT64_C(0);
    result->flags = flags & CBSA_BOUNDS_FLAWS;
    return result;
}

/* A truth value's bounds are 0 and 1, or those of any int, which are even below and odd above. So one bit
   tells, and a small processor is spared a comparison of 64. */
static bool surely(const cbsa_bounds *a)
{
    return ((uint32_t)a->low & 1U) != 0U;
}

static bool possibly(const cbsa_bounds *a)
{
    return ((uint32_t)a->high & 1U) != 0U;
}

static cbsa_bounds *is_below(cbsa_bounds *result, const cbsa_bounds *a, const cbsa_bounds *b)
{
    cbsa_bounds x;
    cbsa_bounds y;
    (void)cbsa_of_bounds(&x, a);
    (void)cbsa_of_bounds(&y, b);
    const unsigned flags = x.flags | y.flags;
    if ((flags & CBSA_BOUNDS_COMPUTED) != 0U) {
        cbsa_bounds_widen(&x);
        cbsa_bounds_widen(&y);
    }
    return truth(result, x.high < y.low, x.low < y.high, flags);
}

cbsa_bounds *cbsa_bounds_less(cbsa_bounds *a, const cbsa_bounds *b)
{
    return is_below(a, a, b);
}

cbsa_bounds *cbsa_bounds_not(cbsa_bounds *a)
{
    return truth(a, !possibly(a), !surely(a), a->flags);
}

cbsa_bounds *cbsa_bounds_at_most(cbsa_bounds *a, const cbsa_bounds *b)
{
    return cbsa_bounds_not(is_below(a, b, a));
}

cbsa_bounds *cbsa_bounds_and(cbsa_bounds *a, const cbsa_bounds *b)
{
    return possibly(a) ? truth(a, surely(a) && surely(b), possibly(b), a->flags | b->flags) : a;
}

cbsa_bounds *cbsa_bounds_or(cbsa_bounds *a, const cbsa_bounds *b)
{
    return surely(a) ? a : truth(a, surely(b), possibly(a) || possibly(b), a->flags | b->flags);
}

cbsa_bounds *cbsa_bounds_equal(cbsa_bounds *a, const cbsa_bounds *b)
{
    cbsa_bounds above;
    (void)is_below(&above, b, a);
    return cbsa_bounds_not(cbsa_bounds_or(is_below(a, a, b), &above));
}

cbsa_bounds *cbsa_bounds_if(cbsa_bounds *condition, const cbsa_bounds *yes, const cbsa_bounds *no)
{
    const unsigned flaws = condition->flags & CBSA_BOUNDS_FLAWS;
    const cbsa_bounds *const other = surely(condition) ? yes : no;
    cbsa_bounds_join(cbsa_of_bounds(condition, possibly(condition) ? yes : no), other);
    condition->flags |= flaws;
    return condition;
}

int64_t cbsa_bounds_position(const cbsa_bounds *index, int64_t length)
{
    return ((index->low >= 0) && (index->low < length)) ? index->low : 0;
}

cbsa_bounds *cbsa_bounds_element(cbsa_bounds *found, const cbsa_bounds *index, int64_t length)
{
    const unsigned kind = found->flags & CBSA_BOUNDS_REAL;
    const bool may_be_outside = (index->low < 0) || (index->high >= length);
    if (index->low != index->high) {
        (void)((kind != 0U) ? cbsa_any_real(found) : cbsa_any_int(found));
    } else {
        (void)(may_be_outside ? cbsa_of_int(found, 0) : found);
    }
    found->flags |= kind | (index->flags & CBSA_BOUNDS_FLAWS) | (may_be_outside ? CBSA_BOUNDS_FAULT : 0U);
    return found;
}

cbsa_bounds *cbsa_bounds_remember(cbsa_bounds *a)
{
    a->flags &= ~CBSA_BOUNDS_FLAWS;
    return a;
}

cbsa_bounds *cbsa_bounds_spoil(cbsa_bounds *memory, const cbsa_bounds *most)
{
    if ((memory->flags & CBSA_BOUNDS_FAULT) != 0U) {
        memory->low = 0;
        memory->high = most->high;
    }
    return memory;
}

cbsa_bounds *cbsa_bounds_inherit(cbsa_bounds *result, const cbsa_bounds *argument)
{
    result->flags |= argument->flags & CBSA_BOUNDS_FAULT;
    return cbsa_bounds_unless_finite(result, cbsa_bounds_finite(argument));
}

cbsa_bounds *cbsa_bounds_unless_finite(cbsa_bounds *result, bool finite)
{
    const unsigned flags = result->flags;
    if (!finite) {
        (((flags & CBSA_BOUNDS_REAL) != 0U) ? cbsa_any_real(result) : cbsa_any_int(result))->flags |=
            flags | CBSA_BOUNDS_NOT_FINITE;
    }
    return result;
}

bool cbsa_bounds_doubt(const cbsa_bounds *condition, bool found)
{
    return ((condition->flags & CBSA_BOUNDS_FLAWS) != 0U) ||
           (found ? !surely(condition) : possibly(condition));
}

bool cbsa_bounds_finite(const cbsa_bounds *a)
{
    return (a->flags & CBSA_BOUNDS_NOT_FINITE) == 0U;
}

cbsa_cause cbsa_bounds_verdict(const cbsa_bounds *clause)
{
    const cbsa_cause if_finite = possibly(clause) ? CBSA_CAUSE_NONE : CBSA_CAUSE_FALSE;
    return cbsa_bounds_finite(clause) ? if_finite : CBSA_CAUSE_NOT_FINITE;
}

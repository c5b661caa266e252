/* Comparisons and choices on bounds, and what decisions and monitors conclude from them. */
#include "directed.h"

static cbsa_bounds truth(bool surely, bool possibly, unsigned flags)
{
    cbsa_bounds result;
    result.low.whole = surely ? 1 : 0;
    result.high.whole = possibly ? 1 : 0;
    result.flags = flags & CBSA_BOUNDS_FLAWS;
    return result;
}

static bool surely(cbsa_bounds a)
{
    return a.low.whole > 0;
}

static bool possibly(cbsa_bounds a)
{
    return a.high.whole > 0;
}

cbsa_bounds cbsa_bounds_less(cbsa_bounds a, cbsa_bounds b)
{
    const unsigned flags = a.flags | b.flags;
    if ((flags & CBSA_BOUNDS_REAL) == 0U) {
        return truth(a.high.whole < b.low.whole, a.low.whole < b.high.whole, flags);
    }
    const bool has_arithmetic = (flags & CBSA_BOUNDS_COMPUTED) != 0U;
    const cbsa_bounds x = has_arithmetic ? cbsa_bounds_widened(a) : a;
    const cbsa_bounds y = has_arithmetic ? cbsa_bounds_widened(b) : b;
    return truth(x.high.real < y.low.real, x.low.real < y.high.real, flags);
}

cbsa_bounds cbsa_bounds_not(cbsa_bounds a)
{
    return truth(!possibly(a), !surely(a), a.flags);
}

cbsa_bounds cbsa_bounds_at_most(cbsa_bounds a, cbsa_bounds b)
{
    return cbsa_bounds_not(cbsa_bounds_less(b, a));
}

cbsa_bounds cbsa_bounds_and(cbsa_bounds a, cbsa_bounds b)
{
    return possibly(a) ? truth(surely(a) && surely(b), possibly(b), a.flags | b.flags) : a;
}

cbsa_bounds cbsa_bounds_or(cbsa_bounds a, cbsa_bounds b)
{
    return surely(a) ? a : truth(surely(b), possibly(a) || possibly(b), a.flags | b.flags);
}

cbsa_bounds cbsa_bounds_equal(cbsa_bounds a, cbsa_bounds b)
{
    return cbsa_bounds_and(cbsa_bounds_at_most(a, b), cbsa_bounds_at_most(b, a));
}

cbsa_bounds cbsa_bounds_if(cbsa_bounds condition, cbsa_bounds yes, cbsa_bounds no)
{
    cbsa_bounds result = possibly(condition) ? yes : no;
    if (possibly(condition) && !surely(condition)) {
        result = cbsa_bounds_min(yes, no);
        result.high = cbsa_bounds_max(yes, no).high;
    }
    result.flags |= condition.flags & CBSA_BOUNDS_FLAWS;
    return result;
}

int64_t cbsa_bounds_position(cbsa_bounds index, int64_t length)
{
    return ((index.low.whole >= 0) && (index.low.whole < length)) ? index.low.whole : 0;
}

cbsa_bounds cbsa_bounds_element(cbsa_bounds index, int64_t length, cbsa_bounds found)
{
    const bool is_real = (found.flags & CBSA_BOUNDS_REAL) != 0U;
    const bool may_be_outside = (index.low.whole < 0) || (index.high.whole >= length);
    cbsa_bounds result = found;
    if (index.low.whole != index.high.whole) {
        result = is_real ? cbsa_any_real() : cbsa_any_int();
    } else if (may_be_outside) {
        result = is_real ? cbsa_of_real(0.0) : cbsa_of_int(0);
    }
    result.flags |= (index.flags & CBSA_BOUNDS_FLAWS) | (may_be_outside ? CBSA_BOUNDS_FAULT : 0U);
    return result;
}

cbsa_bounds cbsa_bounds_remember(cbsa_bounds a)
{
    cbsa_bounds result = a;
    result.flags &= ~CBSA_BOUNDS_FLAWS;
    return result;
}

bool cbsa_bounds_doubt(cbsa_bounds condition, bool found)
{
    return ((condition.flags & CBSA_BOUNDS_FLAWS) != 0U) ||
           (found ? !surely(condition) : possibly(condition));
}

bool cbsa_bounds_finite(cbsa_bounds a)
{
    return (a.flags & CBSA_BOUNDS_NOT_FINITE) == 0U;
}

cbsa_cause cbsa_bounds_verdict(cbsa_bounds clause)
{
    if (!cbsa_bounds_finite(clause)) {
        return CBSA_CAUSE_NOT_FINITE;
    }
    return possibly(clause) ? CBSA_CAUSE_NONE : CBSA_CAUSE_FALSE;
}

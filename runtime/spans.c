/* Formulas on intervals, rounded outwards. An end may be infinite. A root below 0 is 0, as in a proof; of
   any other value that is undefined, nothing is known. */
#include "reach.h"

#define ROUNDING_SLOP (2.0 * DBL_EPSILON)
/* More than the C library's functions may be off by, relatively. */
#define FUNCTION_SLOP (32.0 * DBL_EPSILON)

static inline double least(double a, double b)
{
    return (a < b) ? a : b;
}

static inline double most(double a, double b)
{
    return (a > b) ? a : b;
}

static cbsa_span anything(void)
{
    const volatile double largest = DBL_MAX;
    const cbsa_span whole = {-2.0 * largest, 2.0 * largest};
    return whole;
}

/* An end that has overflowed inwards becomes a NaN here. */
static inline cbsa_span widened(double low, double high, double slop, double tiny)
{
    const cbsa_span wider = {(low - CBSA_UNFUSED(cbsa_fabs(low) * slop)) - tiny,
                             (high + CBSA_UNFUSED(cbsa_fabs(high) * slop)) + tiny};
    return (wider.low <= wider.high) ? wider : anything();
}

static inline cbsa_span rounded(double low, double high)
{
    return widened(low, high, ROUNDING_SLOP, CBSA_TINY);
}

/* A sum cannot underflow, so it keeps its sign. */
static inline cbsa_span sum_of(cbsa_span a, cbsa_span b)
{
    return widened(a.low + b.low, a.high + b.high, ROUNDING_SLOP, 0.0);
}

cbsa_span cbsa_span_sum(cbsa_span a, cbsa_span b)
{
    return sum_of(a, b);
}

/* An infinite end is no member, so its product with 0 is 0. */
static inline double corner(double a, double b)
{
    const double product = a * b;
    return (cbsa_fabs(product) > 0.0) ? product : 0.0;
}

cbsa_span cbsa_span_product(cbsa_span a, cbsa_span b)
{
    const double first = corner(a.low, b.low);
    const double second = corner(a.low, b.high);
    const double third = corner(a.high, b.low);
    const double fourth = corner(a.high, b.high);
    return rounded(least(least(first, second), least(third, fourth)),
                   most(most(first, second), most(third, fourth)));
}

static inline cbsa_span span_of(double low, double high)
{
    const cbsa_span span = {low, high};
    return span;
}

static inline cbsa_span size_of(cbsa_span a)
{
    return span_of(most(most(a.low, -a.high), 0.0), most(-a.low, a.high));
}

static inline cbsa_span truth(bool surely, bool perhaps)
{
    return span_of(surely ? 1.0 : 0.0, perhaps ? 1.0 : 0.0);
}

static cbsa_span quotient(cbsa_span a, cbsa_span b)
{
    return ((b.low > 0.0) || (b.high < 0.0)) ? cbsa_span_product(a, rounded(1.0 / b.high, 1.0 / b.low))
                                             : anything();
}

static cbsa_span choice(cbsa_span condition, cbsa_span yes, cbsa_span no)
{
    const cbsa_span first = (condition.high > 0.0) ? yes : no;
    const cbsa_span second = (condition.low > 0.0) ? yes : no;
    return span_of(least(first.low, second.low), most(first.high, second.high));
}

/* A wave's value gives the size of its slope, and it bends by at most 1. */
static cbsa_span wave(double (*function)(double x), cbsa_span a)
{
    const double radius = cbsa_span_radius(a);
    cbsa_span result = {-1.0, 1.0};
    if (radius < 2.0) {
        const double value = function(cbsa_span_middle(a));
        const double slope = cbsa_root((1.0 + CBSA_SLOP) - CBSA_UNFUSED(value * value));
        result = cbsa_span_about(value, CBSA_UNFUSED(radius * (slope + (radius / 2.0))) + CBSA_TINY);
    }
    return span_of(most(result.low, -1.0), least(result.high, 1.0));
}

static cbsa_span rising(double (*function)(double x), cbsa_span a)
{
    return widened(function(a.low), function(a.high), FUNCTION_SLOP, CBSA_TINY);
}

static double logarithm(double x)
{
    return cbsa_log(NULL, NULL, x);
}

static cbsa_span of_function(cbsa_operator what, cbsa_span a)
{
    cbsa_span result;
    switch (what) {
    case CBSA_ROOT:
        result = rising(&cbsa_root, a);
        result.low = most(result.low, 0.0);
        break;
    case CBSA_SINE: result = wave(&cbsa_sin, a); break;
    case CBSA_COSINE: result = wave(&cbsa_cos, a); break;
    case CBSA_EXPONENTIAL: result = rising(&cbsa_exp, a); break;
    case CBSA_LOGARITHM: result = (a.low > 0.0) ? rising(&logarithm, a) : anything(); break;
    case CBSA_ARCTANGENT: result = rising(&cbsa_atan, a); break;
    default: result = rising(&cbsa_tanh, a); break;
    }
    return result;
}

static inline cbsa_span value_at(const cbsa_formulas *formulas, const cbsa_span *values, size_t place)
{
    return (place < formulas->constant_count) ? formulas->constants[place]
                                              : values[place - formulas->constant_count];
}

static inline cbsa_span operate(const cbsa_formulas *formulas, const cbsa_span *values,
                                const cbsa_operation *operation)
{
    const cbsa_span a = value_at(formulas, values, operation->operands[0]);
    const cbsa_span b = value_at(formulas, values, operation->operands[1]);
    cbsa_span result;
    switch (operation->what) {
    case CBSA_ADD: result = sum_of(a, b); break;
    case CBSA_SCALE:
        /* The commonest product. A constant above 0 keeps each end, and its sign, where it is. */
        result = rounded(b.low * ((b.low < 0.0) ? a.high : a.low), b.high * ((b.high < 0.0) ? a.low : a.high));
        result.low = ((b.low >= 0.0) && (result.low < 0.0)) ? 0.0 : result.low;
        break;
    case CBSA_SUBTRACT:
        result = sum_of(a, span_of(-b.high, -b.low));
        break;
    case CBSA_MULTIPLY: result = cbsa_span_product(a, b); break;
    case CBSA_SQUARE:
        result = size_of(a);
        result = rounded(result.low * result.low, result.high * result.high);
        result.low = most(result.low, 0.0);
        break;
    case CBSA_NEGATE: result = span_of(-a.high, -a.low); break;
    case CBSA_DIVIDE: result = quotient(a, b); break;
    case CBSA_LEAST: result = span_of(least(a.low, b.low), least(a.high, b.high)); break;
    case CBSA_MOST: result = span_of(most(a.low, b.low), most(a.high, b.high)); break;
    case CBSA_SIZE: result = size_of(a); break;
    case CBSA_AT_MOST: result = truth(a.high <= b.low, a.low <= b.high); break;
    case CBSA_BELOW: result = truth(a.high < b.low, a.low < b.high); break;
    case CBSA_NOT: result = span_of(1.0 - a.high, 1.0 - a.low); break;
    case CBSA_CHOOSE: result = choice(a, b, value_at(formulas, values, operation->operands[2])); break;
    default: result = of_function(operation->what, a); break;
    }
    return result;
}

void cbsa_enclose(const cbsa_formulas *formulas, cbsa_span *values, cbsa_span *results)
{
    /* A NaN would pass for a bound in a comparison. */
    for (size_t i = 0U; i < formulas->variable_count; i++) {
        if (!(values[i].low <= values[i].high)) {
            values[i] = anything();
        }
    }
    for (size_t i = 0U; i < formulas->operation_count; i++) {
        values[formulas->variable_count + i] = operate(formulas, values, &formulas->operations[i]);
    }
    for (size_t i = 0U; i < formulas->result_count; i++) {
        results[i] = value_at(formulas, values, formulas->results[i]);
    }
}

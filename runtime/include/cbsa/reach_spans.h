/* Formulas on intervals, rounded outwards. An end may be infinite. A root below 0 is 0, as in a proof; of
   any other value that is undefined, nothing is known. */
#ifndef CBSA_REACH_SPANS_H
#define CBSA_REACH_SPANS_H

#include <cbsa/reach.h>

#define CBSA_REACH_ROUNDING_SLOP (2.0 * DBL_EPSILON)
/* More than the C library's functions may be off by, relatively. */
#define CBSA_REACH_FUNCTION_SLOP (32.0 * DBL_EPSILON)

static inline double cbsa_span_least(double a, double b)
{
    return (a < b) ? a : b;
}

static inline double cbsa_span_most(double a, double b)
{
    return (a > b) ? a : b;
}

static inline cbsa_span cbsa_span_anything(void)
{
    const volatile double largest = DBL_MAX;
    const cbsa_span whole = {-2.0 * largest, 2.0 * largest};
    return whole;
}

/* An end that has overflowed inwards becomes a NaN here. */
static inline cbsa_span cbsa_span_widened(double low, double high, double slop, double tiny)
{
    const cbsa_span wider = {(low - CBSA_UNFUSED(cbsa_fabs(low) * slop)) - tiny,
                             (high + CBSA_UNFUSED(cbsa_fabs(high) * slop)) + tiny};
    return (wider.low <= wider.high) ? wider : cbsa_span_anything();
}

static inline cbsa_span cbsa_span_rounded(double low, double high)
{
    return cbsa_span_widened(low, high, CBSA_REACH_ROUNDING_SLOP, CBSA_TINY);
}

/* A sum cannot underflow, so it keeps its sign. */
static inline cbsa_span cbsa_span_sum_of(cbsa_span a, cbsa_span b)
{
    return cbsa_span_widened(a.low + b.low, a.high + b.high, CBSA_REACH_ROUNDING_SLOP, 0.0);
}

static inline cbsa_span cbsa_span_sum(cbsa_span a, cbsa_span b)
{
    return cbsa_span_sum_of(a, b);
}

/* An infinite end is no member, so its product with 0 is 0. */
static inline double cbsa_span_unless_nan(double product)
{
    return (cbsa_fabs(product) > 0.0) ? product : 0.0;
}

static inline cbsa_span cbsa_span_product(cbsa_span a, cbsa_span b)
{
    double corners[4] = {a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high};
    if (!(cbsa_fabs((corners[0] + corners[1]) + (corners[2] + corners[3])) >= 0.0)) {
        for (size_t i = 0U; i < 4U; i++) {
            corners[i] = cbsa_span_unless_nan(corners[i]);
        }
    }
    return cbsa_span_rounded(
        cbsa_span_least(cbsa_span_least(corners[0], corners[1]), cbsa_span_least(corners[2], corners[3])),
        cbsa_span_most(cbsa_span_most(corners[0], corners[1]), cbsa_span_most(corners[2], corners[3])));
}

static inline cbsa_span cbsa_span_of(double low, double high)
{
    const cbsa_span span = {low, high};
    return span;
}

static inline cbsa_span cbsa_span_size_of(cbsa_span a)
{
    return cbsa_span_of(cbsa_span_most(cbsa_span_most(a.low, -a.high), 0.0), cbsa_span_most(-a.low, a.high));
}

static inline cbsa_span cbsa_span_truth(bool surely, bool perhaps)
{
    return cbsa_span_of(surely ? 1.0 : 0.0, perhaps ? 1.0 : 0.0);
}

static inline cbsa_span cbsa_span_quotient(cbsa_span a, cbsa_span b)
{
    return ((b.low > 0.0) || (b.high < 0.0))
               ? cbsa_span_product(a, cbsa_span_rounded(1.0 / b.high, 1.0 / b.low))
               : cbsa_span_anything();
}

static inline cbsa_span cbsa_span_choice(cbsa_span condition, cbsa_span yes, cbsa_span no)
{
    const cbsa_span first = (condition.high > 0.0) ? yes : no;
    const cbsa_span second = (condition.low > 0.0) ? yes : no;
    return cbsa_span_of(cbsa_span_least(first.low, second.low), cbsa_span_most(first.high, second.high));
}

/* A wave's value gives the size of its slope, and it bends by at most 1. */
static inline cbsa_span cbsa_span_wave(double (*function)(double x), cbsa_span a)
{
    const double radius = cbsa_span_radius(a);
    cbsa_span result = {-1.0, 1.0};
    if (radius < 2.0) {
        const double value = function(cbsa_span_middle(a));
        const double slope = cbsa_root((1.0 + CBSA_SLOP) - CBSA_UNFUSED(value * value));
        result = cbsa_span_about(value, CBSA_UNFUSED(radius * (slope + (radius / 2.0))) + CBSA_TINY);
    }
    return cbsa_span_of(cbsa_span_most(result.low, -1.0), cbsa_span_least(result.high, 1.0));
}

static inline cbsa_span cbsa_span_rising(double (*function)(double x), cbsa_span a)
{
    return cbsa_span_widened(function(a.low), function(a.high), CBSA_REACH_FUNCTION_SLOP, CBSA_TINY);
}

static inline double cbsa_span_logarithm(double x)
{
    return cbsa_log(NULL, NULL, x);
}

static inline cbsa_span cbsa_span_of_function(cbsa_operator what, cbsa_span a)
{
    cbsa_span result;
    switch (what) {
    case CBSA_ROOT:
        result = cbsa_span_rising(&cbsa_root, a);
        result.low = cbsa_span_most(result.low, 0.0);
        break;
    case CBSA_SINE: result = cbsa_span_wave(&cbsa_sin, a); break;
    case CBSA_COSINE: result = cbsa_span_wave(&cbsa_cos, a); break;
    case CBSA_EXPONENTIAL: result = cbsa_span_rising(&cbsa_exp, a); break;
    case CBSA_LOGARITHM:
        result = (a.low > 0.0) ? cbsa_span_rising(&cbsa_span_logarithm, a) : cbsa_span_anything();
        break;
    case CBSA_ARCTANGENT: result = cbsa_span_rising(&cbsa_atan, a); break;
    default: result = cbsa_span_rising(&cbsa_tanh, a); break;
    }
    return result;
}

/* Copies that no store can change, so that they stay in registers. */
typedef struct {
    const cbsa_span *constants;
    size_t constant_count;
    const cbsa_span *values;
} cbsa_span_places;

static inline cbsa_span cbsa_span_value_at(cbsa_span_places all, size_t place)
{
    return *((place < all.constant_count) ? &all.constants[place] : &all.values[place - all.constant_count]);
}

static inline cbsa_span cbsa_span_operate(cbsa_span_places all, const cbsa_operation *operation)
{
    const cbsa_span a = cbsa_span_value_at(all, operation->operands[0]);
    const cbsa_span b = cbsa_span_value_at(all, operation->operands[1]);
    cbsa_span result;
    switch (operation->what) {
    case CBSA_ADD: result = cbsa_span_sum_of(a, b); break;
    case CBSA_SCALE:
        /* The commonest product. A constant above 0 keeps each end, and its sign, where it is. */
        result = cbsa_span_rounded(b.low * ((b.low < 0.0) ? a.high : a.low),
                                   b.high * ((b.high < 0.0) ? a.low : a.high));
        result.low = ((b.low >= 0.0) && (result.low < 0.0)) ? 0.0 : result.low;
        break;
    case CBSA_SUBTRACT: result = cbsa_span_sum_of(a, cbsa_span_of(-b.high, -b.low)); break;
    case CBSA_MULTIPLY: result = cbsa_span_product(a, b); break;
    case CBSA_SQUARE:
        result = cbsa_span_size_of(a);
        result = cbsa_span_rounded(result.low * result.low, result.high * result.high);
        result.low = cbsa_span_most(result.low, 0.0);
        break;
    case CBSA_NEGATE: result = cbsa_span_of(-a.high, -a.low); break;
    case CBSA_DIVIDE: result = cbsa_span_quotient(a, b); break;
    case CBSA_LEAST:
        result = cbsa_span_of(cbsa_span_least(a.low, b.low), cbsa_span_least(a.high, b.high));
        break;
    case CBSA_MOST:
        result = cbsa_span_of(cbsa_span_most(a.low, b.low), cbsa_span_most(a.high, b.high));
        break;
    case CBSA_SIZE: result = cbsa_span_size_of(a); break;
    case CBSA_AT_MOST: result = cbsa_span_truth(a.high <= b.low, a.low <= b.high); break;
    case CBSA_BELOW: result = cbsa_span_truth(a.high < b.low, a.low < b.high); break;
    case CBSA_NOT: result = cbsa_span_of(1.0 - a.high, 1.0 - a.low); break;
    case CBSA_CHOOSE: result = cbsa_span_choice(a, b, cbsa_span_value_at(all, operation->operands[2])); break;
    default: result = cbsa_span_of_function(operation->what, a); break;
    }
    return result;
}

/* `values` starts with the variables, and has room for each operation after them. */
static inline void cbsa_enclose(const cbsa_formulas *formulas, cbsa_span *values, cbsa_span *results)
{
    const cbsa_span_places all = {formulas->constants, formulas->constant_count, values};
    /* A NaN would pass for a bound in a comparison. */
    CBSA_FOR_MANY (size_t i = 0U; i < formulas->variable_count; i++) {
        if (!(values[i].low <= values[i].high)) {
            values[i] = cbsa_span_anything();
        }
    }
    CBSA_FOR_MANY (size_t i = 0U; i < formulas->operation_count; i++) {
        values[formulas->variable_count + i] = cbsa_span_operate(all, &formulas->operations[i]);
    }
    CBSA_FOR_MANY (size_t i = 0U; i < formulas->result_count; i++) {
        results[i] = cbsa_span_value_at(all, formulas->results[i]);
    }
}

#endif

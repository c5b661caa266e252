#include "unit.h"

#include "lookahead/run.h"
#include "lookahead/span_matrix.h"
#include "lookahead/tape.h"

#include <math.h>

static void assert_holds(cbsa_span span, double value, double most_width)
{
    assert_true(span.low <= value && value <= span.high && span.high - span.low <= most_width);
}

static cbsa_span result_over(TermStore *store, const Term *x, const Term *term, cbsa_span range)
{
    const char *problem = NULL;
    const cbsa_formulas tape = tape_of(store, (Terms){&x, 1, 1}, (Terms){&term, 1, 1}, &problem);
    assert_null(problem);
    return *tape_results(store->arena, &tape, &range);
}

static void each_function_holds_its_values_all_over_a_span(void **arena)
{
    static const struct {
        Op op;
        double (*function)(double);
    } rows[] = {{OP_SIN, sin},  {OP_COS, cos},   {OP_EXP, exp},   {OP_LOG, log},
                {OP_ABS, fabs}, {OP_SQRT, sqrt}, {OP_ATAN, atan}, {OP_TANH, tanh}};
    TermStore *store = term_store_new(*arena);
    const Term *x = term_variable(store, SORT_REAL, "x");
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        for (int start = 1; start < 40; start++) {
            const cbsa_span range = {start / 8.0, start / 8.0 + 0.25};
            const cbsa_span result = result_over(store, x, term_apply(store, rows[i].op, x, NULL), range);
            for (int part = 0; part <= 8; part++)
                assert_holds(result, rows[i].function(range.low + part / 32.0), fmax(result.high / 3, 1.2));
        }
    }
}

static void nothing_is_known_of_a_nan_or_of_a_pole(void **arena)
{
    TermStore *store = term_store_new(*arena);
    const Term *x = term_variable(store, SORT_REAL, "x");
    const Term *one = term_number(store, SORT_REAL, 1);
    assert_holds(result_over(store, x, term_apply(store, OP_LE, x, one), (cbsa_span){NAN, 0}), 0, 1);
    assert_holds(result_over(store, x, term_apply(store, OP_DIVIDE, one, x), (cbsa_span){-1, 1}), DBL_MAX,
                 INFINITY);
}

/* z = (gap, speed, 1), with gap' = speed and speed' = -speed + [0, 3]. */
static void a_push_that_is_never_negative_never_closes_a_gap(void **arena)
{
    const SpanMatrix rates = spans_zero(*arena, 3);
    *span_entry(rates, 0, 1) = (cbsa_span){1, 1};
    *span_entry(rates, 1, 1) = (cbsa_span){-1, -1};
    *span_entry(rates, 1, 2) = (cbsa_span){0, 3};
    Powers period;
    assert_true(spans_exponential(*arena, rates, (cbsa_span){0.125, 0.125}, &period));
    assert_holds(*span_entry(period.last, 1, 1), exp(-0.125), 1e-6);
    const Eras eras = eras_of(*arena, period.last);
    assert_holds(*span_entry(LAST(eras), 0, 0), 1, 0);
    assert_holds(*span_entry(LAST(eras), 1, 2), 3, 3.01);
    assert_true(span_entry(LAST(eras), 0, 2)->low == 0 && span_entry(LAST(eras), 0, 2)->high > 1e18);
}

static void each_power_of_a_damped_turn_is_in_one_era(void **arena)
{
    const SpanMatrix step = spans_zero(*arena, 2);
    const double entries[] = {0.984375, 0.171875, -0.171875, 0.984375};
    for (size_t i = 0; i < COUNT_OF(entries); i++)
        step.entries[i] = (cbsa_span){entries[i], entries[i]};
    const Eras eras = eras_of(*arena, step);
    for (int power = 0; power < 9000; power++) {
        const double size = pow(hypot(entries[0], entries[1]), power);
        const double angle = power * atan2(entries[1], entries[0]);
        bool is_held = false;
        EACH (i, eras)
            is_held |=
                fabs(size * cos(angle) - (eras.at[i].entries[0].low + eras.at[i].entries[0].high) / 2) <=
                (eras.at[i].entries[0].high - eras.at[i].entries[0].low) / 2 + 1e-12;
        assert_true(is_held);
    }
    assert_holds(LAST(eras).entries[0], 0, 0.2);
}

RUN_TESTS("lookahead", TEST(each_function_holds_its_values_all_over_a_span),
          TEST(nothing_is_known_of_a_nan_or_of_a_pole),
          TEST(a_push_that_is_never_negative_never_closes_a_gap),
          TEST(each_power_of_a_damped_turn_is_in_one_era))

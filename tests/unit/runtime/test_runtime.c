#include "unit.h"

#include "base/op.h"

#include <cbsa/arithmetic.h>
#include <cbsa/trace.h>
#include <math.h>

typedef struct Log {
    cbsa_event events[8];
    size_t count;
} Log;

static void record(void *user, const cbsa_event *event)
{
    Log *log = user;
    log->events[log->count++] = *event;
}

static void a_clause_counts_once_in_a_tick(void **state)
{
    (void)state;
    Log log = {0};
    cbsa_run run = {.user = &log, .tick = UINT64_MAX};
    cbsa_clause clause = {.id = "S.c"};
    cbsa_listen(&run, record);
    assert_false(cbsa_report(&run, &clause, CBSA_CAUSE_NONE));
    for (int tick = 0; tick < 2; tick++) {
        assert_true(cbsa_report(&run, &clause, CBSA_CAUSE_FALSE));
        assert_true(cbsa_report(&run, &clause, CBSA_CAUSE_NOT_FINITE));
        assert_int_equal(cbsa_end_tick(&run), 1);
    }
    assert_int_equal(cbsa_end_tick(&run), 0);
    assert_int_equal(log.count, 2);
    assert_int_equal(clause.violations, 2);
    assert_true(log.events[0].tick == UINT64_MAX && log.events[1].tick == 0);
    assert_string_equal(log.events[1].id, "S.c");
    assert_int_equal(log.events[1].cause, CBSA_CAUSE_FALSE);
}

static void only_a_change_of_controller_is_a_switch(void **state)
{
    (void)state;
    Log log = {0};
    cbsa_run run = {.user = &log, .listener = record};
    cbsa_simplex simplex = {.id = "S.s"};
    const cbsa_cause causes[] = {CBSA_CAUSE_NONE, CBSA_CAUSE_REQUIRE, CBSA_CAUSE_FORCED, CBSA_CAUSE_SKIPPED,
                                 CBSA_CAUSE_NONE};
    for (size_t i = 0; i < COUNT_OF(causes); i++)
        cbsa_decided(&run, &simplex, causes[i]);
    assert_int_equal(log.count, 2);
    assert_true(log.events[0].kind == CBSA_SWITCH && log.events[0].controller == CBSA_BC &&
                log.events[0].cause == CBSA_CAUSE_REQUIRE);
    assert_int_equal(log.events[1].controller, CBSA_AC);
    assert_true(simplex.switches == 2 && simplex.advanced_steps == 2 && simplex.baseline_steps == 2);
}

static void a_pure_follower_cannot_be_forced(void **state)
{
    (void)state;
    cbsa_simplex simplex = {0};
    assert_false(cbsa_force_baseline(&simplex, true) || simplex.forced || cbsa_force_baseline(NULL, true));
    simplex.can_be_forced = true;
    assert_true(cbsa_force_baseline(&simplex, true) && simplex.forced);
}

static void whole_arithmetic_is_exact_or_saturates_and_reports(void **arena)
{
    const int64_t edges[] = {
        INT64_MIN,  INT64_MIN + 1, -3037000500,      -2147483648,   -7,       -2, -1, 0, 1, 2, 7, 2147483648,
        3037000499, 3037000500,    INT64_C(1) << 62, INT64_MAX - 1, INT64_MAX};
    const struct {
        Op op;
        int64_t (*function)(cbsa_run *, cbsa_clause *, int64_t, int64_t);
    } operations[] = {{OP_ADD, cbsa_add},
                      {OP_SUBTRACT, cbsa_subtract},
                      {OP_MULTIPLY, cbsa_multiply},
                      {OP_DIV, cbsa_div},
                      {OP_MOD, cbsa_mod}};
    for (size_t i = 0; i < COUNT_OF(operations) * COUNT_OF(edges) * COUNT_OF(edges); i++) {
        const int64_t a = edges[i % COUNT_OF(edges)];
        const int64_t b = edges[i / COUNT_OF(edges) % COUNT_OF(edges)];
        const size_t which = i / COUNT_OF(edges) / COUNT_OF(edges);
        const Rational exact =
            op_evaluate(*arena, operations[which].op, rational_of(*arena, a), rational_of(*arena, b));
        int64_t expected = !exact ? 0 : mpq_sgn(exact) < 0 ? INT64_MIN : INT64_MAX;
        const bool fits = exact && rational_to_int64(exact, &expected);
        cbsa_run run = {0};
        cbsa_clause clause = {0};
        assert_true(operations[which].function(&run, &clause, a, b) == expected);
        assert_int_equal(clause.violations, !fits);
    }
}

static void undefined_operations_on_reals_give_zero_and_report(void **state)
{
    (void)state;
    cbsa_run run = {0};
    cbsa_clause clauses[6] = {{0}};
    assert_true(cbsa_divide(&run, &clauses[0], 1.0, -0.0) == 0.0);
    assert_true(cbsa_sqrt(&run, &clauses[1], -1.0) == 0.0);
    assert_true(cbsa_floor(&run, &clauses[2], (double)NAN) == 0);
    assert_true(cbsa_floor(&run, &clauses[3], 9223372036854775808.0) == INT64_MAX);
    assert_false(cbsa_index(&run, &clauses[4], 4, 4));
    assert_true(cbsa_floor(&run, &clauses[5], -2.5) == -3 &&
                cbsa_floor(&run, &clauses[5], -9223372036854775808.0) == INT64_MIN);
    assert_int_equal(cbsa_end_tick(&run), 5);
    assert_true(isnan(cbsa_fmin((double)NAN, 1.0)) && isnan(cbsa_fmax(1.0, (double)NAN)));
}

static void reals_print_so_that_they_read_back(void **state)
{
    (void)state;
    char text[CBSA_REAL_TEXT_SIZE];
    assert_string_equal(cbsa_real_text(5, text), "5.0");
    assert_string_equal(cbsa_real_text(0.1 + 0.2, text), "0.30000000000000004");
    assert_string_equal(cbsa_real_text(-1e300, text), "-1e+300");
    assert_string_equal(cbsa_real_text(-(double)NAN, text), "nan");
}

RUN_TESTS("runtime", TEST(a_clause_counts_once_in_a_tick), TEST(only_a_change_of_controller_is_a_switch),
          TEST(a_pure_follower_cannot_be_forced), TEST(whole_arithmetic_is_exact_or_saturates_and_reports),
          TEST(undefined_operations_on_reals_give_zero_and_report), TEST(reals_print_so_that_they_read_back))

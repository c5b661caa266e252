#include "unit.h"

#include "evidence.h"
#include "lower/lower.h"

typedef struct Played {
    const char *facts, *goal;
    const char *inputs; /* the unit's one input in each tick, as fractions */
    uint64_t tick;
} Played;

static Run *run_from(Arena *arena, const Program *program, Played played)
{
    const Slice slice = {checks_named(arena, program, played.facts),
                         checks_named(arena, program, played.goal)};
    Run *run = NEW(arena, Run);
    run->model = model_new(transition_of(arena, program), slice, SCHEDULE_FOLDED);
    for (const char *rest = played.inputs; *rest;) {
        mpq_ptr value = rational_new(arena);
        int length = 0;
        assert_int_equal(gmp_sscanf(rest, "%Qd%n", value, &length), 1);
        rest += length;
        PUSH(arena, run->inputs, ((Choice){0, run->inputs.count, value}));
    }
    return run;
}

static const Theorem *confirmed_run(Arena *arena, const Program *program, const Run *run, Played played)
{
    Refutation refutation = {
        .run = run, .goal = check_named(program, played.goal)->index, .tick = played.tick};
    return confirm_refutation(kernel_new(arena, the_z3(), program), &refutation);
}

static const Theorem *refuted(Arena *arena, const Program *program, Played played)
{
    return confirmed_run(arena, program, run_from(arena, program, played), played);
}

static const Played right = {"C.small", "C.low", "1 1 1 1 1", 4};

static void a_right_run_refutes_its_goal_and_no_other(void **arena)
{
    const Program *program = program_of(*arena, COUNTER);
    const Theorem *theorem = refuted(*arena, program, right);
    assert_true(theorem_refutes(theorem, check_named(program, "C.low")));
    assert_false(theorem_proves(theorem, check_named(program, "C.low")));
    assert_false(theorem_refutes(theorem, check_named(program, "C.never_negative")));
    assert_int_equal(theorem_counterexample(theorem)->tick, 4);
    assert_string_equal(LAST(theorem_counterexample(theorem)->table.cells), "5");
}

static void the_tick_must_be_the_first_that_breaks(void **arena)
{
    const Program *program = program_of(*arena, COUNTER);
    const uint64_t ticks[] = {0, 3, 5, UINT64_MAX};
    for (size_t i = 0; i < COUNT_OF(ticks); i++)
        assert_null(refuted(*arena, program, (Played){right.facts, right.goal, right.inputs, ticks[i]}));
    assert_null(refuted(*arena, program, (Played){right.facts, right.goal, "1 1 0 1 1", 4}));
}

static void it_must_keep_the_facts_even_if_its_model_has_none(void **arena)
{
    const Program *program = program_of(*arena, COUNTER);
    assert_null(refuted(*arena, program, (Played){"C.small", "C.low", "9", 0}));
    assert_non_null(refuted(*arena, program, (Played){"", "C.low", right.inputs, 4}));
    Refutation refutation = {.run = run_from(*arena, program, (Played){"", "C.low", "9", 0}),
                             .goal = check_named(program, "C.low")->index};
    assert_null(confirm_refutation(kernel_new(*arena, the_z3(), program), &refutation));
    assert_string_equal(program->checks.at[refutation.unmet.at[0]]->id, "C.small");
}

static void a_value_must_be_of_its_type(void **arena)
{
    const char *const cases[][3] = {{"int", "x <= 0 or x >= 1", "1/2"},
                                    {"bool", "x == true or x == false", "2"},
                                    {"Mode", "x == On or x == Off", "2"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Program *program = program_of(
            *arena, arena_format(*arena, "enum Mode { On, Off } system C { input x: %s; guarantee g: %s; }",
                                 cases[i][0], cases[i][1]));
        assert_null(refuted(*arena, program, (Played){"", "C.g", cases[i][2], 0}));
    }
}

static void only_a_goal_is_refuted_and_only_by_inputs_that_exist(void **arena)
{
    const Program *program = program_of(*arena, COUNTER);
    assert_null(refuted(*arena, program, (Played){"", "C.small", "9", 0}));
    Run *run = run_from(*arena, program, right);
    assert_null(
        confirm_refutation(kernel_new(*arena, the_z3(), program), &(Refutation){.run = run, .goal = 99}));
    run->inputs.at[0].input = 99;
    assert_null(confirmed_run(*arena, program, run, right));
}

static void a_leap_to_a_bad_state_is_not_taken(void **arena)
{
    const Program *program = program_of(*arena, COUNTER);
    const Played played = {"C.small", "C.low", "0 0 0 0", 3};
    Run *run = run_from(*arena, program, played);
    Leap leap = {.from = 1, .to = 3};
    EACH (i, run->model->states)
        PUSH(*arena, leap.states,
             term_number(run->model->store, run->model->states.at[i].variable->sort,
                         run->model->states.at[i].cell ? 50 : 0));
    PUSH(*arena, run->leaps, leap);
    assert_null(confirmed_run(*arena, program, run, played));
}

static void a_run_through_sine_counts_only_beyond_doubt(void **arena)
{
    const Program *program =
        program_of(*arena, "system C { input x: real; guarantee g: sin(x) < 0.8414709848; guarantee one: "
                           "sin(x) * sin(x) + cos(x) * cos(x) != 1; }");
    assert_non_null(refuted(*arena, program, (Played){"", "C.g", "1", 0}));
    assert_null(refuted(*arena, program, (Played){"", "C.g", "9999999999/10000000000", 0}));
    assert_null(refuted(*arena, program, (Played){"", "C.one", "1", 0}));
}

RUN_TESTS("kernel", TEST(a_right_run_refutes_its_goal_and_no_other),
          TEST(the_tick_must_be_the_first_that_breaks),
          TEST(it_must_keep_the_facts_even_if_its_model_has_none), TEST(a_value_must_be_of_its_type),
          TEST(only_a_goal_is_refuted_and_only_by_inputs_that_exist),
          TEST(a_leap_to_a_bad_state_is_not_taken), TEST(a_run_through_sine_counts_only_beyond_doubt))

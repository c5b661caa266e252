#include "unit.h"

#include "cli/cli.h"
#include "evidence.h"
#include "proving.h"

static void a_count_has_limits(void **arena)
{
    (void)arena;
    const char *rest = NULL;
    assert_int_equal(read_count("12/20", &rest, 20), 12);
    assert_string_equal(rest, "/20");
    assert_int_equal(read_count("21", &rest, 20), 0);
    assert_int_equal(read_count("-1", &rest, 20), 0);
}

static void a_warning_fails_only_a_strict_run(void **arena)
{
    Verdicts *verdicts =
        verdicts_of(*arena, "system S { input x: int in [0, 1]; guarantee g: x < 2; }", all_engines);
    PUSH(*arena, verdicts->warnings, ((Remark){.undecided = true}));
    assert_int_equal(exit_status_of(verdicts), EXIT_GOOD);
    verdicts->strict = true;
    assert_int_equal(exit_status_of(verdicts), EXIT_NOT_PROVED);
    verdicts->warnings.at[0].undecided = false;
    assert_int_equal(exit_status_of(verdicts), EXIT_REFUTED);
    assert_int_equal(exit_status_of(verdicts_of(*arena, COUNTER, all_engines)), EXIT_REFUTED);
}

RUN_TESTS("cli", TEST(a_count_has_limits), TEST(a_warning_fails_only_a_strict_run))

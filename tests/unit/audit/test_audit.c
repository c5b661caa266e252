#include "unit.h"

#include "audit/audit.h"
#include "audit/shrink.h"
#include "proving.h"

static bool has_3_and_70(void *trials, Indices kept)
{
    ++*(size_t *)trials;
    return indices_contain(kept, 3) && indices_contain(kept, 70);
}

static void shrinking_keeps_what_is_needed_in_few_trials(void **arena)
{
    Indices all = {0};
    for (size_t i = 0; i < 100; i++)
        PUSH(*arena, all, i);
    size_t trials = 0;
    assert_string_equal(indices_to_text(*arena, shrink(*arena, all, all, has_3_and_70, &trials)), "3 70");
    assert_in_range(trials, 2, 40);
}

static void a_contradiction_names_only_the_clauses_in_it(void **arena)
{
    const Verdicts *verdicts = verdicts_of(*arena,
                                           "system S { input x, y: int; assume a: x > 0; assume idle: y > 0; "
                                           "assume b: x < 0; guarantee g: x == 7; }",
                                           all_engines);
    const Obligation *obligation = obligation_named(verdicts, "S.g");
    assert_int_equal(status_of(obligation), STATUS_VACUOUS);
    assert_int_equal(obligation->vacuity->conflict.count, 2);
    assert_string_equal(obligation->vacuity->conflict.at[1]->id, "S.b");
}

static void only_the_branch_that_no_run_takes_is_dead(void **arena)
{
    const ProveOptions options = options_with(all_engines);
    Remarks remarks = {0};
    find_dead_parts(*arena,
                    spec_of(*arena, "component C every 1 { input x: int in [0, 5]; output y: int; step {\nif "
                                    "x > 4 { y := 1; }\nif x > 5 { y := 2; } } }"),
                    &options, &remarks);
    assert_int_equal(remarks.count, 1);
    assert_int_equal(span_line(remarks.at[0].at), 3);
    assert_false(remarks.at[0].undecided);
}

RUN_TESTS("audit", TEST(shrinking_keeps_what_is_needed_in_few_trials),
          TEST(a_contradiction_names_only_the_clauses_in_it), TEST(only_the_branch_that_no_run_takes_is_dead))

#include "unit.h"

#include "model/unroll.h"

static const char two_rates[] = "extern component A every 2 { output a: int; guarantee g: a > pre(a); }"
                                "extern component B every 3 { output b: int; guarantee g: b < pre(b); }"
                                "extern component C every 7 { output c: int; guarantee g: c > 0; } system S "
                                "= A || B || C { guarantee g every 2: a >= b; }";

static void a_step_has_only_the_ticks_that_bear_on_its_goals(void **arena)
{
    const Program *program = program_of(*arena, two_rates);
    const Transition *transition = transition_of(*arena, program);
    const Slice slice = {checks_named(*arena, program, "S.A.g S.B.g"), checks_named(*arena, program, "S.g")};
    const Model *folded = model_new(transition, slice, SCHEDULE_FOLDED);
    assert_int_equal(folded->ticks_per_step, 6);
    assert_int_equal(folded->offsets.count, 4);
    const Model *phased = model_new(transition, slice, SCHEDULE_PHASED);
    assert_int_equal(phased->ticks_per_step, 1);
    assert_int_equal(phased->phases.count, 2);
}

static void a_goal_cannot_use_a_fact_that_comes_after_it(void **arena)
{
    const Program *program =
        program_of(*arena, "component C every 1 { input x: int; output y: int; assume a: x > 0;"
                           "guarantee g: x > 0; step { y := 0; } } system S = C { input x: int; }");
    const Slice slice = {checks_named(*arena, program, "S.C.g"), checks_named(*arena, program, "S.C.a")};
    Unrolling *run =
        unrolling_new(model_new(transition_of(*arena, program), slice, SCHEDULE_FOLDED), true, the_z3(), "");
    unroll_to(run, 1);
    assert_int_equal(unrolling_check(run, run->frames.at[0].occasions.at[0].fails, (Terms){0}, NO_TIME_LIMIT),
                     SATISFIABLE);
    solver_free(run->solver);
}

RUN_TESTS("model", TEST(a_step_has_only_the_ticks_that_bear_on_its_goals),
          TEST(a_goal_cannot_use_a_fact_that_comes_after_it))

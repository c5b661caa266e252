#include "unit.h"

#include "guards/modes.h"
#include "lower/recovery.h"

#include <math.h>

/* The baseline brakes, so the mass stops anywhere. */
static const Flight *braking_mass(Arena *arena)
{
    const Spec *spec = spec_of(
        arena, "lookahead f(x, v, u) in S { baseline u = clamp(-10 * v, -1, 1); keep inside;"
               "    steps = 1; centre = 0; low = -1; high = 1; }"
               "component G every 1 { output u: real; step { u := 0; } }"
               "extern component P every 1 { input u: real; output x, v: real; ode m { x' = v; v' = u; } }"
               "system S = G || P { guarantee inside throughout: abs(x) <= 1; }");
    const Recovery *recovery = recovery_of(arena, spec, LAST(spec->units)->lookaheads.at[0]);
    const Tables *tables = arena_copy(arena, (Tables[]){motion_tables(recovery, 1)}, sizeof(Tables));
    return flight_new(recovery, &tables->guard);
}

static void a_proposal_seems_safe_if_the_mass_can_still_stop(void **arena)
{
    const Flight *flight = braking_mass(*arena);
    assert_true(seems_safe(flight, (double[]){0.9, 0.4, 1}));
    assert_false(seems_safe(flight, (double[]){0.9, 0.5, -1}));
}

static void the_place_drifts_and_the_speed_settles(void **arena)
{
    const cbsa_span box[] = {{-1, 1}, {-1, 1}, {-1, 1}};
    const Survey survey = survey_new(braking_mass(*arena), box);
    const Chart chart = likely_charts(&survey).at[0];
    assert_int_equal(chart.drifting, 1);
    assert_true(mpq_sgn(chart.axes[0]) != 0 && mpq_sgn(chart.axes[1]) == 0 && mpq_sgn(chart.axes[2]) == 0);
    assert_true(mpq_sgn(chart.centre[1]) == 0 && fabs(chart.slowest - 0.9) < 1e-6);
}

RUN_TESTS("guards", TEST(a_proposal_seems_safe_if_the_mass_can_still_stop),
          TEST(the_place_drifts_and_the_speed_settles))

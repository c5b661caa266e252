#include "unit.h"

#include "lower/lower.h"
#include "replay/machine.h"

#include <math.h>

static void a_monitor_reports_what_is_false_and_what_is_no_number(void **arena)
{
    const Spec *spec = spec_of(*arena, "system S { input x: real; assume a: not (x > 1); }");
    const Program *program = lower_for_execution(*arena, spec, spec->units.at[0], MONITORS_ALL);
    Machine *machine = machine_new(*arena, program, NULL, NULL);
    const double values[] = {1, nextafter(1, 2), NAN, 0};
    const unsigned broken[] = {0, 1, 1, 0};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        machine_cell(machine, program->cells.at[0])->real = values[i];
        assert_int_equal(machine_tick(machine), broken[i]);
    }
}

RUN_TESTS("replay", TEST(a_monitor_reports_what_is_false_and_what_is_no_number))

#include "unit.h"

#include "lower/lower.h"
#include "lower/markers.h"

static size_t memory_leaves(Arena *arena, const char *clause)
{
    const Spec *spec =
        spec_of(arena, arena_format(arena, "system S { input p, q: bool; assume a: %s; }", clause));
    const Program *program = lower_for_execution(arena, spec, spec->units.at[0], MONITORS_ALL);
    size_t leaves = 0;
    EACH (i, program->cells)
        leaves += program->cells.at[i]->kind == CELL_MEMORY ? program->cells.at[i]->type->leaves : 0;
    return leaves;
}

static void a_window_costs_one_cell_however_long(void **arena)
{
    assert_int_equal(memory_leaves(*arena, "once(p, 100000)"), 1);
    assert_int_equal(memory_leaves(*arena, "responds(p, q, 100000)"), 1);
    assert_int_equal(memory_leaves(*arena, "pre(p and q) or pre(p) or pre(pre(p))"), 3);
}

static void a_part_is_known_to_its_system_by_its_contract_alone(void **arena)
{
    const Spec *spec =
        spec_of(*arena, "component C every 1 { input x: int; output y: int; state n: int; assume a: x > 0;"
                        "guarantee g: y > 0; invariant i: n == 0; step { y := 10 div x; } }"
                        "system S = C { input x: int; }");
    const Program *program = lower_for_proof(*arena, spec, LAST(spec->units));
    assert_int_equal(program->checks.count, 2);
    assert_string_equal(program->checks.at[0]->id, "S.C.a");
    assert_int_equal(program->checks.at[0]->role, ROLE_GOAL);
    assert_string_equal(program->checks.at[1]->id, "S.C.g");
    assert_int_equal(program->checks.at[1]->role, ROLE_GIVEN);
}

static size_t count_checks(const Program *program, CheckKind kind)
{
    size_t count = 0;
    EACH (i, program->checks)
        count += program->checks.at[i]->kind == kind;
    return count;
}

static void only_the_program_for_a_purpose_has_its_checks(void **arena)
{
    const Spec *spec = spec_of(*arena, "component C every 1 { input x: real; output y: real; step { if x > 0 "
                                       "{ y := x * x; } else { y := 0; } } }");
    const Unit *unit = spec->units.at[0];
    assert_int_equal(lower_for_proof(*arena, spec, unit)->checks.count, 0);
    assert_int_equal(count_checks(lower_for_proof_on_doubles(*arena, spec, unit), CHECK_OVERFLOW), 1);
    assert_int_equal(count_checks(lower_for_audit(*arena, spec, unit), CHECK_MARKER), 2);
}

RUN_TESTS("lower", TEST(a_window_costs_one_cell_however_long),
          TEST(a_part_is_known_to_its_system_by_its_contract_alone),
          TEST(only_the_program_for_a_purpose_has_its_checks))

#include "unit.h"

#include "base/text.h"
#include "core/program.h"
#include "syntax/parse.h"

#include <string.h>

static const Spec *checked(Arena *arena, const char *text)
{
    Diagnostics diagnostics = {.arena = arena};
    const char *problem = NULL;
    text = arena_format(arena, "tick 10 ms; %s", text);
    const Source *source = source_from_bytes(arena, "test.cbsa", text, strlen(text), &problem);
    const Spec *spec = spec_check(&diagnostics, source, parse_source(&diagnostics, source), (SpecRequest){0});
    diagnostics_flush(&diagnostics, stderr);
    assert_non_null(spec);
    return spec;
}

static const char *folded(Arena *arena, const char *expression)
{
    const Spec *spec =
        checked(arena, arena_format(arena, "fun twice(x: real): real = 2 * x; const X = %s;", expression));
    return type_value_text(arena, LAST(spec->constants)->type, LAST(spec->constants)->value);
}

static void operators_bind_as_the_language_says(void **arena)
{
    assert_string_equal(folded(*arena, "2 + 3 * 4 - 1 - 1"), "12");
    assert_string_equal(folded(*arena, "-7 div 2"), "-4");
    assert_string_equal(folded(*arena, "false implies false implies false"), "true");
    assert_string_equal(folded(*arena, "true or true and false"), "true");
    assert_string_equal(folded(*arena, "not 1 == 2 and false"), "false");
    assert_string_equal(folded(*arena, "if true then 1 else 2 + 10"), "1");
    assert_string_equal(folded(*arena, "forall i in 1..0: false or false"), "true");
}

static void constants_are_exact(void **arena)
{
    assert_string_equal(folded(*arena, "0.1 + 0.2 == 0.3"), "true");
    assert_string_equal(folded(*arena, "1 / 3"), "1/3");
    assert_string_equal(folded(*arena, "7 mod -2 + floor(-0.5)"), "0");
    assert_string_equal(folded(*arena, "twice(dt) + 500 us + sqrt(2.25)"), "1.5205");
    assert_string_equal(folded(*arena, "max([1, 2.5, 2]) + [[1, 2], [3, 4]][1][0]"), "5.5");
}

static void the_first_length_of_an_array_is_the_outer_one(void **arena)
{
    const Type *type =
        checked(*arena, "system S { input m: int[2][3]; }")->units.at[0]->variables.at[0]->type;
    assert_string_equal(type_leaf_name(*arena, "m", type, 5), "m[1][2]");
}

static size_t memory_leaves(Arena *arena, const char *clause)
{
    const Spec *spec =
        checked(arena, arena_format(arena, "system S { input p, q: bool; assume a: %s; }", clause));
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
        checked(*arena, "component C every 1 { input x: int; output y: int; state n: int; assume a: x > 0;"
                        "guarantee g: y > 0; invariant i: n == 0; step { y := 10 div x; } }"
                        "system S = C { input x: int; }");
    const Program *program = lower_for_proof(*arena, spec, LAST(spec->units));
    assert_int_equal(program->checks.count, 2);
    assert_string_equal(program->checks.at[0]->id, "S.C.a");
    assert_int_equal(program->checks.at[0]->role, ROLE_GOAL);
    assert_string_equal(program->checks.at[1]->id, "S.C.g");
    assert_int_equal(program->checks.at[1]->role, ROLE_GIVEN);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(operators_bind_as_the_language_says),
        TEST(constants_are_exact),
        TEST(the_first_length_of_an_array_is_the_outer_one),
        TEST(a_window_costs_one_cell_however_long),
        TEST(a_part_is_known_to_its_system_by_its_contract_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

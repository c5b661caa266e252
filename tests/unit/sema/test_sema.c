#include "unit.h"

static const char *folded(Arena *arena, const char *expression)
{
    const Spec *spec =
        spec_of(arena, arena_format(arena, "fun twice(x: real): real = 2 * x; const X = %s;", expression));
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
        spec_of(*arena, "system S { input m: int[2][3]; }")->units.at[0]->variables.at[0]->type;
    assert_string_equal(type_leaf_name(*arena, "m", type, 5), "m[1][2]");
}

RUN_TESTS("sema", TEST(operators_bind_as_the_language_says), TEST(constants_are_exact),
          TEST(the_first_length_of_an_array_is_the_outer_one))

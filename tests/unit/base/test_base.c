#include "unit.h"

#include "base/map.h"
#include "base/rational.h"
#include "base/source.h"
#include "base/suggest.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

static void a_map_keeps_every_key_as_it_grows(void **arena)
{
    Map map = {0};
    for (int i = 0; i < 1000; i++)
        map_put(*arena, &map, arena_format(*arena, "key%d", i), arena_format(*arena, "%d", i * i));
    for (int i = 0; i < 1000; i++)
        assert_string_equal(map_get(&map, arena_format(*arena, "key%d", i)),
                            arena_format(*arena, "%d", i * i));
    assert_null(map_get(&map, "key1000"));
}

static void literals_round_as_the_c_library_does(void **arena)
{
    const char *const literals[] = {"0.1",
                                    "0.8",
                                    "9007199254740993",
                                    "1.7976931348623157e308",
                                    "4.9e-324",
                                    "2.4703282292062327e-324",
                                    "2.4703282292062328e-324",
                                    "2.2250738585072011e-308"};
    for (size_t i = 0; i < COUNT_OF(literals); i++)
        assert_true(rational_to_double(rational_parse_decimal(*arena, literals[i])) ==
                    strtod(literals[i], NULL));
    assert_true(rational_is_double(rational_parse_decimal(*arena, "0.375")));
    assert_false(rational_is_double(rational_parse_decimal(*arena, "0.1")));
    assert_null(rational_parse_decimal(*arena, "1e999999999999999999999"));
}

static void whole_numbers_convert_up_to_their_limits(void **arena)
{
    int64_t value = 0;
    assert_true(rational_to_int64(rational_of(*arena, INT64_MIN), &value) && value == INT64_MIN);
    assert_true(rational_to_int64(rational_of(*arena, INT64_MAX), &value) && value == INT64_MAX);
    assert_false(rational_to_int64(rational_parse_decimal(*arena, "9223372036854775808"), &value));
    assert_false(rational_to_int64(rational_parse_decimal(*arena, "0.5"), &value));
}

static void rationals_print_exactly_where_that_is_short(void **arena)
{
    mpq_ptr value = rational_new(*arena);
    mpq_set_si(value, -1, 40);
    assert_string_equal(rational_text(*arena, value), "-0.025");
    mpq_set_si(value, 1, 3);
    assert_string_equal(rational_text(*arena, value), "1/3");
    mpq_set_si(value, 1000000007, 3000000019);
    assert_string_equal(rational_text(*arena, value), "~0.333333333556");
}

static void near_names_are_suggested_and_far_ones_are_not(void **arena)
{
    Suggestion near = {.written = "levle"};
    suggest(&near, "inflow");
    assert_string_equal(suggestion_text(*arena, &near), "");
    suggest(&near, "level");
    assert_string_equal(suggestion_text(*arena, &near), "; did you mean 'level'?");
}

static void columns_count_characters_after_any_line_end(void **arena)
{
    const char text[] = "\xEF\xBB\xBF"
                        "a\r\nb\r/* \xC3\xA9 */ x";
    const char *problem = NULL;
    const Source *source = source_from_bytes(*arena, "f", text, strlen(text), &problem);
    const Span x = {source, (uint32_t)source->length - 1, (uint32_t)source->length};
    assert_string_equal(span_place(*arena, x), "f:3:9");
    assert_string_equal(span_text(*arena, (Span){source, 0, x.end}), "a b x");
    assert_null(source_from_bytes(*arena, "f", "a\0b", 3, &problem));
}

static void control_characters_never_reach_a_terminal(void **arena)
{
    assert_string_equal(printable(*arena, "a\033[2J\xFF\xC3\xA9"), "a?[2J?\xC3\xA9");
}

RUN_TESTS("base", TEST(a_map_keeps_every_key_as_it_grows), TEST(literals_round_as_the_c_library_does),
          TEST(whole_numbers_convert_up_to_their_limits), TEST(rationals_print_exactly_where_that_is_short),
          TEST(near_names_are_suggested_and_far_ones_are_not),
          TEST(columns_count_characters_after_any_line_end), TEST(control_characters_never_reach_a_terminal))

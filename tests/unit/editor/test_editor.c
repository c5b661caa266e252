#include "unit.h"

#include "editor/places.h"

static void a_path_survives_being_a_uri(void **arena)
{
    assert_string_equal(uri_of_path(*arena, "/a b/c#.cbsa"), "file:///a%20b/c%23.cbsa");
    assert_string_equal(path_of_uri(*arena, "file:///a%20b/c%23.cbsa"), "/a b/c#.cbsa");
}

static void a_position_counts_utf16_units(void **arena)
{
    json_t *position = json_pack("{s:i, s:i}", "line", 1, "character", 5);
    const uint32_t offset = offset_of(source_of(*arena, "a\n// \xF0\x9F\x98\x80x"), position);
    json_decref(position);
    assert_int_equal(offset, 9);
}

RUN_TESTS("editor", TEST(a_path_survives_being_a_uri), TEST(a_position_counts_utf16_units))

#include "unit.h"

#include "emit/emit.h"
#include "lower/lower.h"

#include <string.h>

static OutputFiles emitted(Arena *arena, const char *text, EmitOptions options)
{
    const Spec *spec = spec_of(arena, text);
    return emit_c(arena, lower_for_execution(arena, spec, LAST(spec->units), MONITORS_ALL), options);
}

static void the_same_spec_gives_the_same_bytes(void **arena)
{
    const char *const text = "system S { input x: real; assume a: once(x * x > 2, 5); }";
    const OutputFiles first = emitted(*arena, text, (EmitOptions){.harness = true});
    const OutputFiles second = emitted(*arena, text, (EmitOptions){.harness = true});
    assert_int_equal(first.count, 3);
    EACH (i, first)
        assert_string_equal(first.at[i].content, second.at[i].content);
}

static void a_word_of_c_is_never_a_name(void **arena)
{
    const OutputFiles files =
        emitted(*arena, "system S { input volatile: int; assume a: volatile > 0; }", (EmitOptions){0});
    assert_string_equal(files.at[0].name, "S.h");
    assert_null(strstr(files.at[0].content, "int64_t volatile;"));
    assert_non_null(strstr(files.at[0].content, "int64_t volatile_"));
}

RUN_TESTS("emit", TEST(the_same_spec_gives_the_same_bytes), TEST(a_word_of_c_is_never_a_name))

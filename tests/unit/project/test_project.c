#include "unit.h"

#include "project/depfile.h"

static void a_depfile_escapes_what_it_can_and_refuses_the_rest(void **arena)
{
    Diagnostics diagnostics = {.arena = *arena};
    assert_string_equal(
        depfile_text(&diagnostics, (Strings){&(const char *){"my $dir/S.c"}, 1, 1}, DEPFILE_FOR_MAKE),
        "my\\ $$dir/S.c:\n");
    assert_null(depfile_text(&diagnostics, (Strings){&(const char *){"a;b"}, 1, 1}, DEPFILE_FOR_MAKE));
    assert_int_equal(diagnostics.errors, 1);
}

static void cmake_takes_names_that_make_would_misread(void **arena)
{
    Diagnostics diagnostics = {.arena = *arena};
    assert_string_equal(
        depfile_text(&diagnostics, (Strings){&(const char *){"a=b/%2F &'/S"}, 1, 1}, DEPFILE_FOR_CMAKE),
        "a=b/%2F\\ &'/S:\n");
    assert_null(depfile_text(&diagnostics, (Strings){&(const char *){"a\nb"}, 1, 1}, DEPFILE_FOR_CMAKE));
}

RUN_TESTS("project", TEST(a_depfile_escapes_what_it_can_and_refuses_the_rest),
          TEST(cmake_takes_names_that_make_would_misread))

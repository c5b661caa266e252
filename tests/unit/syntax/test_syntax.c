#include "unit.h"

#include "syntax/format.h"
#include "syntax/parse.h"

static void a_syntax_error_has_its_line_and_column(void **arena)
{
    Diagnostics diagnostics = {.arena = *arena};
    parse_source(&diagnostics, source_of(*arena, "tick 1 ms;\nconst A = 1 +;\n"));
    assert_int_equal(diagnostics.errors, 1);
    assert_int_equal(span_line(diagnostics.items.at[0].at), 2);
    assert_int_equal(span_column(diagnostics.items.at[0].at), 14);
}

static void formatting_mends_spaces_and_keeps_comments(void **arena)
{
    Diagnostics diagnostics = {.arena = *arena};
    const char *once = format_source(&diagnostics, source_of(*arena, "// why\n  const   A=1+2 ;\n"));
    assert_string_equal(once, "// why\nconst A = 1 + 2;\n");
    assert_string_equal(format_source(&diagnostics, source_of(*arena, once)), once);
}

RUN_TESTS("syntax", TEST(a_syntax_error_has_its_line_and_column),
          TEST(formatting_mends_spaces_and_keeps_comments))

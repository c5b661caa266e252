#include "unit.h"

#include "evidence.h"
#include "proving.h"
#include "report/report.h"

#include <string.h>

static void markup_stays_text(void **arena)
{
    assert_string_equal(escaped(*arena, "a < \"b\" & c"), "a &#60; &#34;b&#34; &#38; c");
}

static void only_what_is_not_proved_is_a_failure(void **arena)
{
    const Verdicts *verdicts = verdicts_of(*arena, COUNTER, all_engines);
    assert_string_equal(failure_headline(*arena, obligation_named(verdicts, "C.low")),
                        "refuted: C.low, at tick 4");
    assert_non_null(strstr(report_junit(*arena, verdicts), "failures=\"1\""));
    assert_null(strstr(report_sarif(*arena, verdicts), "never_negative"));
}

RUN_TESTS("report", TEST(markup_stays_text), TEST(only_what_is_not_proved_is_a_failure))

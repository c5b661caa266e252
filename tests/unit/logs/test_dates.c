#include "unit.h"

#include "logs/column.h"
#include "logs/dates.h"

#include <string.h>
#include <time.h>

static const char *parse(const char *text, int64_t *time)
{
    DateOrder order = ORDER_UNKNOWN;
    TimeForm form = TIME_NUMBER;
    assert_true(looks_like_a_date(text));
    return read_date(text, &order, &form, time);
}

static void dates_agree_with_the_c_library(void **arena)
{
    static const char *const formats[] = {"%Y-%m-%dT%H:%M:%SZ", "%Y/%m/%d/%H:%M:%S",
                                          "%Y%m%dT%H%M%S",      "%Y-%m-%d %I:%M:%S %p UTC",
                                          "%d-%b-%Y %H:%M:%S",  "%d %B %Y %H:%M:%S"};
    uint64_t seed = 1;
    (void)arena;
    for (size_t i = 0; i < 20000; i++) {
        const time_t moment = (time_t)(next_random(&seed) % UINT64_C(18000000000)) - INT64_C(9000000000);
        char text[64];
        int64_t time = 0;
        strftime(text, sizeof text, formats[i % COUNT_OF(formats)], gmtime(&moment));
        assert_null(parse(text, &time));
        assert_int_equal(time, moment * NANOSECONDS);
    }
}

static void zones_and_fractions(void **arena)
{
    static const char *const spellings[] = {
        "2024-03-14T10:00:00.5Z",    "2024-03-14 11:30:00,500+01:30",       "2024-03-14T05:00:00.5-0500",
        "2024-03-14 12:00:00.5 +02", "2024-03-14T10:00:00.4999999996",      "14.03.2024 10:00:00.5",
        "3/14/2024 10:00:00.5 AM",   "2024-03-15T00:00:00.5000000004+14:00"};
    (void)arena;
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        int64_t time = 0;
        assert_null(parse(spellings[i], &time));
        assert_int_equal(time, INT64_C(1710410400500000000));
    }
}

static void what_is_wrong_or_ambiguous_is_refused(void **arena)
{
    static const char *const cases[][2] = {{"04.03.2024 10:00", "day or its month"},
                                           {"24-03-04 10:00", "several orders"},
                                           {"1900-02-29", "calendar"},
                                           {"2024-13-01", "calendar"},
                                           {"13/13/2024", "calendar"},
                                           {"2300-01-01", "292 years"},
                                           {"2024-03-04T25:00", "no form"},
                                           {"2024-03-04T10:00 CET", "no form"},
                                           {"2024-03-04T10", "no form"},
                                           {"04-Mar-24 10:00", "no form"},
                                           {"2024-Mar-04", "no form"},
                                           {"10:30", "no time of day"}};
    (void)arena;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        int64_t time = 0;
        const char *problem = parse(cases[i][0], &time);
        assert_true(problem && strstr(problem, cases[i][1]));
    }
}

RUN_TESTS("logs", TEST(dates_agree_with_the_c_library), TEST(zones_and_fractions),
          TEST(what_is_wrong_or_ambiguous_is_refused))

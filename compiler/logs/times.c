#include "logs/times.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>

int64_t time_unit(const char *name)
{
    return same(name, "s")    ? NANOSECONDS
           : same(name, "ms") ? 1000000
           : same(name, "us") ? 1000
                              : same(name, "ns");
}

int64_t written_time_unit(const char *name)
{
    static const struct {
        int64_t length;
        const char *spellings[8];
    } units[] = {{1, {"ns", "nsec", "nanosecond", "nanoseconds"}},
                 {1000, {"us", "usec", "\xC2\xB5s", "\xCE\xBCs", "\xB5s", "microsecond", "microseconds"}},
                 {1000000, {"ms", "msec", "millisecond", "milliseconds"}},
                 {NANOSECONDS, {"s", "sec", "secs", "second", "seconds"}},
                 {INT64_C(60) * NANOSECONDS, {"min", "mins", "minute", "minutes"}},
                 {INT64_C(3600) * NANOSECONDS, {"h", "hr", "hour", "hours"}}};
    for (size_t i = 0; i < COUNT_OF(units); i++)
        for (const char *const *spelling = units[i].spellings; *spelling; spelling++)
            if (strcasecmp(*spelling, name) == 0)
                return units[i].length;
    return 0;
}

/* Most stamps are plain digits that come to whole nanoseconds. */
static bool scale_digits(const char *decimal, int64_t unit, int64_t *time)
{
    bool past_point = false;
    for (*time = 0; *decimal; decimal++) {
        if (*decimal == '.') {
            past_point = true;
            continue;
        }
        if (!isdigit((unsigned char)*decimal) || (past_point && unit % 10 != 0) ||
            *time > (INT64_MAX - 9) / 10)
            return false;
        *time = *time * 10 + (*decimal - '0');
        unit /= past_point ? 10 : 1;
    }
    return !__builtin_mul_overflow(*time, unit, time);
}

/* To the nearest one, so that 0.30000000000000004 s is not later than the tick at 0.3 s. */
static bool to_nanoseconds(const char *decimal, int64_t unit, int64_t *time)
{
    if (scale_digits(decimal, unit, time))
        return true;
    Arena scratch = {0};
    const bool negative = decimal[0] == '-';
    const Rational magnitude = rational_parse_decimal(&scratch, decimal + negative);
    mpq_ptr scaled = rational_new(&scratch);
    if (magnitude) {
        mpq_ptr half = rational_new(&scratch);
        mpq_set_ui(half, 1, 2);
        mpq_mul(scaled, magnitude, rational_of(&scratch, negative ? -unit : unit));
        mpq_add(scaled, scaled, half);
        rational_floor(scaled, scaled);
    }
    const bool fits = magnitude && rational_to_int64(scaled, time);
    arena_release(&scratch);
    return fits;
}

static bool refuse(FieldReader *reader, const Clock *clock, const char *problem)
{
    error_at_place(reader->diagnostics, clock->column.place, clock->column.field, "the time '%s' %s",
                   clock->column.datum.text, problem);
    return false;
}

/* Takes the unit off `0.01 sec`; 0 where there is none. */
static int64_t split_off_unit(Clock *clock, Datum *datum)
{
    const char *text = datum->kind == DATUM_TEXT ? datum->text : "";
    size_t length = strlen(text);
    while (length > 0 && !isdigit((unsigned char)text[length - 1]) && text[length - 1] != '.')
        length--;
    const int64_t unit =
        length > 0 && text[length] ? written_time_unit(text + length + strspn(text + length, " ")) : 0;
    if (unit > 0) {
        clock->number.length = 0;
        text_add_bytes(&clock->number, text, length);
        datum->text = clock->number.bytes;
    }
    return unit;
}

static bool read_number(FieldReader *reader, Clock *clock, int64_t *time)
{
    Column number = clock->column;
    const int64_t own_unit = split_off_unit(clock, &number.datum);
    const int64_t unit = own_unit > 0 ? own_unit : clock->unit;
    const char *decimal = read_decimal(reader, &number);
    if (!decimal)
        return false;
    if (unit == 0)
        return refuse(reader, clock, "has no unit; give --time-unit s, ms, us or ns");
    return to_nanoseconds(decimal, unit, time) ||
           refuse(reader, clock, "is more than 292 years from 0; is --time-unit right?");
}

bool read_time(FieldReader *reader, Clock *clock, int64_t *time)
{
    static const char *const forms[] = {[TIME_NUMBER] = "a number",
                                        [TIME_OF_DAY] = "a time of day",
                                        [TIME_LOCAL_DATE] = "a date with no zone",
                                        [TIME_ZONED_DATE] = "a date with a zone"};
    const Datum datum = clock->column.datum;
    TimeForm form = TIME_NUMBER;
    if (datum.kind == DATUM_TEXT && looks_like_a_date(datum.text)) {
        const char *problem = read_date(datum.text, &clock->order, &form, time);
        if (problem)
            return refuse(reader, clock, problem);
    } else if (!read_number(reader, clock, time)) {
        return false;
    }
    if (clock->first_line == 0) {
        clock->first_line = clock->column.place.at;
        clock->form = form;
    }
    return form == clock->form ||
           refuse(reader, clock,
                  arena_format(reader->diagnostics->arena, "is %s, and that of line %" PRId64 " is %s",
                               forms[form], clock->first_line, forms[clock->form]));
}

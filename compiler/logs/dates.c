#include "logs/dates.h"

#include "logs/column.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"
#define MALFORMED "is in no form that cbsa reads; write it as 2024-03-04T10:00:00.5Z"

enum { MONTHS = 12, SECONDS_A_DAY = 86400, FIRST_YEAR = 1678, LAST_YEAR = 2261, BASIC_DATE_DIGITS = 8 };

typedef struct Cursor {
    const char *at;
    bool is_malformed;
} Cursor;

typedef struct Date {
    int year, month, day;
} Date;

static bool skip(Cursor *cursor, const char *any_of)
{
    const bool is_there = *cursor->at && strchr(any_of, *cursor->at);
    cursor->at += is_there;
    return is_there;
}

static bool skip_word(Cursor *cursor, const char *word)
{
    const char *start = cursor->at + strspn(cursor->at, " ");
    const bool is_there = strncasecmp(start, word, strlen(word)) == 0;
    cursor->at = is_there ? start + strlen(word) : cursor->at;
    return is_there;
}

static int take_digits(Cursor *cursor, int fewest, int most)
{
    int value = 0;
    int count = 0;
    for (; count < most && isdigit((unsigned char)*cursor->at); count++)
        value = 10 * value + (*cursor->at++ - '0');
    cursor->is_malformed |= count < fewest;
    return value;
}

/* From 1, for a month's name in English, whole or in three letters; else 0. */
static int take_month_name(Cursor *cursor)
{
    static const char *const names[MONTHS] = {"January",   "February", "March",    "April",
                                              "May",       "June",     "July",     "August",
                                              "September", "October",  "November", "December"};
    size_t length = 0;
    while (isalpha((unsigned char)cursor->at[length]))
        length++;
    for (int i = 0; i < MONTHS; i++) {
        if ((length == 3 || length == strlen(names[i])) && strncasecmp(cursor->at, names[i], length) == 0) {
            cursor->at += length;
            return i + 1;
        }
    }
    return 0;
}

static bool names_its_month(const char *text)
{
    Cursor cursor = {text + strspn(text, DIGITS), false};
    return skip(&cursor, "-/ ") && take_month_name(&cursor) > 0;
}

bool looks_like_a_date(const char *text)
{
    const size_t digits = strspn(text, DIGITS);
    const char *rest = text + digits;
    if (digits == 0 || !*rest)
        return false;
    return *rest == ':' || (digits == BASIC_DATE_DIGITS && *rest == 'T') || names_its_month(text) ||
           (strchr("-/.", *rest) && rest[1 + strspn(rest + 1, DIGITS)] == *rest);
}

static bool is_leap(int year)
{
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

static int days_in(int year, int month)
{
    static const int days[MONTHS] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    return days[month - 1] + (month == 2 && is_leap(year));
}

static int64_t days_before(int year)
{
    const int64_t past = year - 1;
    return 365 * past + past / 4 - past / 100 + past / 400;
}

static int64_t days_from_1970(Date date)
{
    int64_t days = days_before(date.year) - days_before(1970) + date.day - 1;
    for (int month = 1; month < date.month; month++)
        days += days_in(date.year, month);
    return days;
}

static const char *take_date_ending_in_year(Cursor *cursor, DateOrder *order, Date *date)
{
    const int first = take_digits(cursor, 1, 2);
    skip(cursor, "-/.");
    const int second = take_digits(cursor, 1, 2);
    skip(cursor, "-/.");
    const int year = take_digits(cursor, 4, 4);
    if (cursor->is_malformed)
        return "may have its day, month and year in several orders; write the year first and in full, as "
               "2024-03-04";
    if (*order == ORDER_UNKNOWN && (first > MONTHS || second > MONTHS))
        *order = first > MONTHS ? ORDER_DAY_FIRST : ORDER_MONTH_FIRST;
    *date = *order == ORDER_DAY_FIRST ? (Date){year, second, first} : (Date){year, first, second};
    return *order == ORDER_UNKNOWN && first != second
               ? "could have its day or its month first; write the year first, as 2024-03-04"
               : NULL;
}

static const char *take_date(Cursor *cursor, DateOrder *order, Date *date)
{
    const size_t digits = strspn(cursor->at, DIGITS);
    const char *problem = NULL;
    if (names_its_month(cursor->at)) {
        date->day = take_digits(cursor, 1, 2);
        skip(cursor, "-/ ");
        date->month = take_month_name(cursor);
        skip(cursor, "-/ ");
        date->year = take_digits(cursor, 4, 4);
    } else if (digits == 4 || digits == BASIC_DATE_DIGITS) {
        date->year = take_digits(cursor, 4, 4);
        skip(cursor, "-/.");
        date->month = take_digits(cursor, 1, 2);
        skip(cursor, "-/.");
        date->day = take_digits(cursor, 1, 2);
    } else {
        problem = take_date_ending_in_year(cursor, order, date);
    }
    if (problem || cursor->is_malformed)
        return problem ? problem : MALFORMED;
    if (date->month < 1 || date->month > MONTHS || date->day < 1 ||
        date->day > days_in(date->year, date->month))
        return "is on no day of the calendar";
    return date->year < FIRST_YEAR || date->year > LAST_YEAR ? "is more than 292 years from 1970" : NULL;
}

/* To the nearest nanosecond. */
static int64_t take_fraction(Cursor *cursor)
{
    if (!skip(cursor, ".,"))
        return 0;
    int64_t tenths = 0;
    cursor->is_malformed |= !isdigit((unsigned char)*cursor->at);
    for (int64_t worth = NANOSECONDS; isdigit((unsigned char)*cursor->at); worth /= 10)
        tenths += worth * (*cursor->at++ - '0');
    return (tenths + 5) / 10;
}

/* With no date, the hours may go on past 24. */
static int64_t take_time_of_day(Cursor *cursor, bool has_date)
{
    int64_t hour = take_digits(cursor, 1, has_date ? 2 : 5);
    skip(cursor, ":");
    const int64_t minute = take_digits(cursor, 2, 2);
    const bool has_seconds = skip(cursor, ":") || isdigit((unsigned char)*cursor->at);
    const int64_t second = has_seconds ? take_digits(cursor, 2, 2) : 0;
    const int64_t fraction = has_seconds ? take_fraction(cursor) : 0;
    const bool is_afternoon = skip_word(cursor, "PM");
    if (is_afternoon || skip_word(cursor, "AM")) {
        cursor->is_malformed |= hour < 1 || hour > 12;
        hour = hour % 12 + (is_afternoon ? 12 : 0);
    }
    /* Alone, 10:30 could be hours and minutes, or minutes and seconds. */
    cursor->is_malformed |= minute > 59 || second > 60 || (has_date ? hour > 23 : !has_seconds);
    return ((hour * 60 + minute) * 60 + second) * NANOSECONDS + fraction;
}

/* How many seconds it is ahead of UTC. */
static bool take_zone(Cursor *cursor, int64_t *ahead)
{
    const bool is_named = skip_word(cursor, "Z") || skip_word(cursor, "UTC") || skip_word(cursor, "GMT");
    const bool is_behind = skip_word(cursor, "-");
    if (!is_behind && !skip_word(cursor, "+"))
        return is_named;
    const int64_t hours = take_digits(cursor, 2, 2);
    const int64_t minutes = skip(cursor, ":") || *cursor->at ? take_digits(cursor, 2, 2) : 0;
    cursor->is_malformed |= hours > 23 || minutes > 59;
    *ahead = (hours * 60 + minutes) * (is_behind ? -60 : 60);
    return true;
}

const char *read_date(const char *text, DateOrder *order, TimeForm *form, int64_t *time)
{
    Cursor cursor = {text, false};
    if (text[strspn(text, DIGITS)] == ':') {
        *form = TIME_OF_DAY;
        *time = take_time_of_day(&cursor, false);
        return cursor.is_malformed || *cursor.at ? "is no time of day, such as 10:00:00.5" : NULL;
    }
    Date date = {0};
    const char *problem = take_date(&cursor, order, &date);
    if (problem)
        return problem;
    cursor.is_malformed |= *cursor.at && !skip(&cursor, "Tt /_-,");
    cursor.at += strspn(cursor.at, " ");
    const int64_t of_day = *cursor.at ? take_time_of_day(&cursor, true) : 0;
    int64_t ahead = 0;
    *form = take_zone(&cursor, &ahead) ? TIME_ZONED_DATE : TIME_LOCAL_DATE;
    *time = (days_from_1970(date) * SECONDS_A_DAY - ahead) * NANOSECONDS + of_day;
    return cursor.is_malformed || *cursor.at ? MALFORMED : NULL;
}

#include "logs/units.h"

#include "logs/times.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define BETWEEN_UNITS "/*^-_.:() 0123456789\xC2\xB0\xB2\xB3\xB7"

static bool is_in_brackets(const char *text)
{
    const size_t length = strlen(text);
    return length >= 2 &&
           ((text[0] == '(' && text[length - 1] == ')') || (text[0] == '[' && text[length - 1] == ']'));
}

static bool is_known(const char *word, size_t length)
{
    static const char *const units[] = {
        "m",       "km",      "cm",    "mm",   "ft",    "in",  "mi",    "nm",    "meters", "metres",  "feet",
        "rad",     "deg",     "rpm",   "hz",   "khz",   "kt",  "kts",   "knots", "mph",    "kph",     "g",
        "kg",      "lb",      "lbs",   "lbf",  "n",     "kn",  "pa",    "kpa",   "hpa",    "bar",     "mbar",
        "psi",     "inhg",    "v",     "mv",   "a",     "ma",  "w",     "kw",    "j",      "wh",      "ah",
        "mah",     "c",       "f",     "k",    "l",     "gal", "degc",  "degf",  "%",      "percent", "db",
        "degrees", "radians", "volts", "amps", "count", "fpm", "gauss", "bool",  "enum",   "utc",     "none",
        "counts",  "hh",      "ss",    "yyyy", "dd",    "msl", "agl"};
    char copy[16] = "";
    if (length >= sizeof copy)
        return false;
    memcpy(copy, word, length);
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (strcasecmp(units[i], copy) == 0)
            return true;
    return written_time_unit(copy) > 0;
}

bool starts_with_number(const char *text)
{
    if (same(text, "[1]") || starts_with(text + is_in_brackets(text), "1/"))
        return false;
    return isdigit((unsigned char)text[strspn(text, "([+-.")]) != 0;
}

bool looks_like_a_unit(const char *text)
{
    if (is_in_brackets(text) || same(text, "\xC2\xB0") || written_time_unit(text) > 0)
        return true;
    if (strcasecmp(text, "n/a") == 0)
        return false;
    size_t words = 0;
    for (size_t length = 0; *(text += strspn(text, BETWEEN_UNITS)); text += length, words++) {
        length = strcspn(text, BETWEEN_UNITS);
        if (!is_known(text, length))
            return false;
    }
    return words > 0;
}

bool is_no_unit(const char *text)
{
    return !text[strspn(text, "-")];
}

const char *without_brackets(Arena *arena, const char *text)
{
    const size_t bracket = is_in_brackets(text);
    return arena_string(arena, text + bracket, strlen(text) - 2 * bracket);
}

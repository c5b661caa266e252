#include "logs/fields.h"

#include "base/op.h"

#include <cbsa/arithmetic.h>
#include <cbsa/trace.h>
#include <errno.h>
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"

static const double powers_of_ten[DBL_DIG + 1] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                  1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

bool complain_of_field(FieldReader *reader, const Column *column, const char *expected)
{
    const char *text = datum_text(reader->diagnostics->arena, column->datum);
    const bool is_to_come = column->datum.kind == DATUM_NONE && !column->place.log->separator;
    if (*text)
        error_at_place(reader->diagnostics, column->place, column->field, "'%s' needs %s, not '%s'",
                       column->name, expected, text);
    else
        error_at_place(reader->diagnostics, column->place, column->field, "'%s' %s, where it needs %s",
                       column->name, is_to_come ? "has no value yet" : "is empty in this row", expected);
    return false;
}

/* 1,234 is a thousand to some and one to others. In a file of semicolons it is one, and so is 1.234 unless
   the file has decimal commas. */
static bool accept_mark(FieldReader *reader, const Column *column, const char *digits, size_t whole)
{
    Log *log = column->place.log;
    const char mark = digits[whole];
    if (log->decimal_mark == mark || !log->separator)
        return true;
    const bool may_group = whole >= 1 && whole <= 3 && digits[0] != '0' && strlen(digits + whole + 1) == 3;
    if (log->decimal_mark)
        error_at_place(reader->diagnostics, column->place, column->field,
                       "'%s' has a decimal %s, but line %" PRId64
                       " has a decimal %s; use one of them, and no "
                       "thousands separators",
                       column->datum.text, mark == ',' ? "comma" : "point", log->mark_line,
                       mark == ',' ? "point" : "comma");
    else if (mark == ',' && may_group && log->separator != ';')
        error_at_place(reader->diagnostics, column->place, column->field,
                       "the comma in '%s' may be a decimal mark or a thousands separator; write numbers "
                       "with a decimal point and no separators",
                       column->datum.text);
    if (reader->diagnostics->errors > 0)
        return false;
    log->mark_line = column->place.at;
    log->decimal_mark = mark;
    return true;
}

static const char *text_of(const Column *column)
{
    return column->datum.kind == DATUM_TEXT ? column->datum.text : "";
}

/* NULL, with no report, for what is not a decimal at all. */
static const char *plain_decimal(FieldReader *reader, const Column *column)
{
    if (column->datum.kind != DATUM_TEXT)
        return NULL;
    const char *text = column->datum.text;
    const bool typographic_minus = starts_with(text, "\xE2\x88\x92");
    const bool negative = typographic_minus || text[0] == '-';
    const char *digits = text + (typographic_minus ? 3 : text[0] == '-' || text[0] == '+');
    const size_t whole = strspn(digits, DIGITS);
    const bool has_mark = digits[whole] == '.' || digits[whole] == ',';
    const size_t fraction = has_mark ? strspn(digits + whole + 1, DIGITS) : 0;
    const char *end = digits + whole + has_mark + fraction;
    if (*end == 'e' || *end == 'E') {
        const char *exponent = end + 1 + (end[1] == '-' || end[1] == '+');
        end = strspn(exponent, DIGITS) > 0 ? exponent + strspn(exponent, DIGITS) : end;
    }
    if (*end || whole + fraction == 0 || (has_mark && !accept_mark(reader, column, digits, whole)))
        return NULL;
    reader->number.length = 0;
    text_add(&reader->number, negative ? "-" : "");
    text_add_bytes(&reader->number, digits, (size_t)(end - digits));
    if (has_mark)
        reader->number.bytes[negative + whole] = '.';
    return reader->number.bytes;
}

const char *read_decimal(FieldReader *reader, const Column *column)
{
    const char *decimal = plain_decimal(reader, column);
    if (!decimal)
        complain_of_field(reader, column, "a number");
    return decimal;
}

/* At most 15 digits and a power of ten are both exact doubles, so their quotient is rounded only once. */
static double to_double(const char *decimal)
{
    const bool negative = decimal[0] == '-';
    const char *point = NULL;
    const char *at = decimal + negative;
    uint64_t digits = 0;
    for (; (*at >= '0' && *at <= '9') || *at == '.'; at++) {
        point = *at == '.' ? at : point;
        digits = *at == '.' ? digits : digits * 10 + (uint64_t)(*at - '0');
    }
    if (*at || at - decimal > DBL_DIG)
        return strtod(decimal, NULL);
    const double magnitude = (double)digits / powers_of_ten[point ? at - point - 1 : 0];
    return negative ? -magnitude : magnitude;
}

static bool read_real(FieldReader *reader, const Column *column, double *value)
{
    const Datum *datum = &column->datum;
    if (datum->kind > DATUM_TEXT) {
        *value = datum->kind == DATUM_REAL    ? datum->real
                 : datum->kind == DATUM_WHOLE ? (double)datum->whole
                                              : (double)datum->huge;
        return true;
    }
    const char *decimal = plain_decimal(reader, column);
    if (decimal) {
        *value = to_double(decimal);
        return cbsa_finite(*value) || complain_of_field(reader, column, "a number that a double can hold");
    }
    const char *text = text_of(column);
    const char *word = text + (text[0] == '-' || text[0] == '+');
    const bool is_nan = strcasecmp(word, "nan") == 0;
    *value = is_nan ? (double)NAN : text[0] == '-' ? -HUGE_VAL : HUGE_VAL;
    return is_nan || strcasecmp(word, "inf") == 0 || strcasecmp(word, "infinity") == 0 ||
           complain_of_field(reader, column, "a number");
}

/* Exactly, even past the 53 bits of a double. */
static bool whole_number(const char *decimal, int64_t *value)
{
    char *end = NULL;
    errno = 0;
    *value = strtoll(decimal, &end, 10);
    if (*end == '\0' || (*end == '.' && end[1 + strspn(end + 1, "0")] == '\0'))
        return errno == 0;
    Arena scratch = {0};
    const bool negative = decimal[0] == '-';
    Rational exact = rational_parse_decimal(&scratch, decimal + negative);
    const bool fits =
        exact && rational_to_int64(negative ? op_evaluate(&scratch, OP_NEGATE, exact, NULL) : exact, value);
    arena_release(&scratch);
    return fits;
}

/* With no report. */
static bool holds_whole(FieldReader *reader, const Column *column, int64_t *value)
{
    const Datum *datum = &column->datum;
    if (datum->kind == DATUM_REAL) {
        const bool fits = datum->real >= -0x1p63 && datum->real < 0x1p63 && datum->real == floor(datum->real);
        *value = fits ? (int64_t)datum->real : 0;
        return fits;
    }
    *value = datum->whole;
    const char *decimal = plain_decimal(reader, column);
    return datum->kind == DATUM_WHOLE || (decimal && whole_number(decimal, value));
}

static bool read_bool(FieldReader *reader, const Column *column, int64_t *value)
{
    const char *text = text_of(column);
    *value = strcasecmp(text, "true") == 0;
    return *value || strcasecmp(text, "false") == 0 ||
           (holds_whole(reader, column, value) && (*value == 0 || *value == 1)) ||
           complain_of_field(reader, column, "true or false (or 1 or 0)");
}

static bool read_member(FieldReader *reader, const Column *column, const Type *type, int64_t *value)
{
    const char *text = text_of(column);
    size_t alike = 0;
    EACH (i, type->members) {
        if (strcasecmp(type->members.at[i], text) != 0)
            continue;
        *value = (int64_t)i;
        if (same(type->members.at[i], text))
            return true;
        alike++;
    }
    if (alike == 1)
        return true;
    Arena *arena = reader->diagnostics->arena;
    if (column->datum.kind > DATUM_TEXT || (*text && strchr(DIGITS, *text)))
        error_at_place(reader->diagnostics, column->place, column->field,
                       "'%s' needs %s, not '%s'; --map can say what each number means, with {0: %s, ...} "
                       "after the column",
                       column->name, join_words(arena, type->members, "or"), datum_text(arena, column->datum),
                       type->members.at[0]);
    return complain_of_field(reader, column, join_words(arena, type->members, "or"));
}

bool read_field(FieldReader *reader, const Column *column, const Type *type, Value *value)
{
    switch (type->kind) {
    case TYPE_REAL: return read_real(reader, column, &value->real);
    case TYPE_BOOL: return read_bool(reader, column, &value->whole);
    case TYPE_ENUM: return read_member(reader, column, type, &value->whole);
    default:
        return holds_whole(reader, column, &value->whole) ||
               complain_of_field(reader, column, "a whole number of 64 bits");
    }
}

/* `value` has a point before its last `places` digits. */
static void write_scaled(Text *text, int64_t value, size_t places)
{
    char digits[24];
    size_t start = sizeof digits;
    uint64_t rest = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    for (size_t written = 0; rest > 0 || written <= places; written++, rest /= 10) {
        if (written == places && places > 0)
            digits[--start] = '.';
        digits[--start] = DIGITS[rest % 10];
    }
    if (value < 0)
        digits[--start] = '-';
    text_add_bytes(text, digits + start, sizeof digits - start);
}

/* What cbsa_real_text writes, but without printf for the short decimals that logs are full of. */
static void write_real(Text *text, double value)
{
    const bool has_no_exponent = fabs(value) >= 1e-4 || (value == 0 && !signbit(value));
    for (size_t places = 1; has_no_exponent && places <= DBL_DIG; places++) {
        const double scaled = value * powers_of_ten[places];
        if (fabs(scaled) >= powers_of_ten[DBL_DIG] - 1)
            break;
        const int64_t digits = (int64_t)(scaled + copysign(0.5, scaled));
        if ((double)digits / powers_of_ten[places] == value) {
            write_scaled(text, digits, places);
            return;
        }
    }
    char real[CBSA_REAL_TEXT_SIZE];
    text_add(text, cbsa_real_text(value, real));
}

void write_field(Text *text, const Type *type, Value value)
{
    switch (type->kind) {
    case TYPE_REAL: write_real(text, value.real); break;
    case TYPE_BOOL: text_add(text, value.whole ? "true" : "false"); break;
    case TYPE_ENUM: text_add(text, type->members.at[value.whole]); break;
    default: write_scaled(text, value.whole, 0); break;
    }
}

#include "logs/conversion.h"

#include "base/op.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_STEPS = 8 };

typedef struct Step {
    Op op;
    Rational exact;
    double nearest;
} Step;

typedef struct Meaning {
    const char *key; /* NULL for `else` */
    bool is_number;
    double number;
    const char *value;
} Meaning;

struct Conversion {
    Step steps[MOST_STEPS];
    size_t count;
    VEC(Meaning) meanings;
};

const char *trimmed(Arena *arena, const char *text, size_t length)
{
    for (; length > 0 && isspace((unsigned char)*text); length--)
        text++;
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        length--;
    return arena_string(arena, text, length);
}

static bool is_number(const char *text, double *number)
{
    char *end = NULL;
    *number = strtod(text, &end);
    return end != text && !*end;
}

static bool parse_meaning(Arena *arena, const char *text, size_t length, Conversion *conversion)
{
    const size_t sign = strcspn(text, ":=");
    if (sign >= length)
        return false;
    Meaning meaning = {.key = trimmed(arena, text, sign),
                       .value = trimmed(arena, text + sign + 1, length - sign - 1)};
    meaning.is_number = is_number(meaning.key, &meaning.number);
    meaning.key = same(meaning.key, "else") ? NULL : meaning.key;
    PUSH(arena, conversion->meanings, meaning);
    return true;
}

static bool parse_table(Arena *arena, const char *text, Conversion *conversion)
{
    while (*text != '}') {
        const size_t length = strcspn(++text, ",}");
        const bool is_last_and_blank = text[strspn(text, " \t")] == '}';
        if (!is_last_and_blank && !parse_meaning(arena, text, length, conversion))
            return false;
        text += length;
    }
    return !text[1] && conversion->meanings.count > 0;
}

/* A decimal or `pi`, with or without a minus. */
static Rational parse_number(Arena *arena, const char **text)
{
    const bool negative = **text == '-';
    const char *start = *text + negative;
    char *end = NULL;
    Rational magnitude = NULL;
    if (starts_with(start, "pi")) {
        magnitude = rational_near_pi(arena);
        *text = start + 2;
    } else if (isdigit((unsigned char)start[*start == '.']) && isfinite(strtod(start, &end)) && end > start) {
        const char *digits = arena_format(arena, "0%.*s", (int)(end - start), start);
        magnitude = strpbrk(digits, "xX") ? NULL : rational_parse_decimal(arena, digits);
        *text = end;
    }
    return magnitude && negative ? op_evaluate(arena, OP_NEGATE, magnitude, NULL) : magnitude;
}

/* Products and quotients, then sums: so left to right is the order that anyone would expect. */
static bool parse_steps(Arena *arena, const char *text, Conversion *steps)
{
    static const char signs[] = "*/+-";
    static const Op ops[] = {OP_MULTIPLY, OP_DIVIDE, OP_ADD, OP_SUBTRACT};
    bool has_sum = false;
    for (steps->count = 0; *text && strchr(signs, *text) && steps->count < MOST_STEPS;
         text += strspn(text, " \t")) {
        const Op op = ops[strchr(signs, *text) - signs];
        const bool is_sum = op == OP_ADD || op == OP_SUBTRACT;
        text += 1 + strspn(text + 1, " \t");
        const Rational number = parse_number(arena, &text);
        if (!number || (has_sum && !is_sum) || (op == OP_DIVIDE && mpq_sgn(number) == 0))
            return false;
        has_sum = is_sum;
        steps->steps[steps->count++] = (Step){op, number, rational_to_double(number)};
    }
    return !*text;
}

/* A name may well have a slash or a dash in it, so those count only after a space. Returns what comes before.
 */
static const char *parse_arithmetic(Arena *arena, const char *text, Conversion *conversion)
{
    Conversion steps = {0};
    const char *sign = text + (*text != '\0');
    while (*sign && !((*sign == '*' || (strchr("/+-", *sign) && strchr(" )", sign[-1]))) &&
                      parse_steps(arena, sign, &steps)))
        sign++;
    if (!*sign)
        return NULL;
    const char *before = trimmed(arena, text, (size_t)(sign - text));
    const size_t length = strlen(before);
    const char *inner = length > 2 && before[0] == '(' && before[1] != '(' && before[length - 1] == ')'
                            ? parse_arithmetic(arena, trimmed(arena, before + 1, length - 2), conversion)
                            : NULL;
    if (conversion->count + steps.count > MOST_STEPS)
        return NULL;
    memcpy(conversion->steps + conversion->count, steps.steps, steps.count * sizeof(Step));
    conversion->count += steps.count;
    return inner ? inner : before;
}

const Conversion *conversion_parse(Arena *arena, const char *written, const char **column)
{
    Conversion *conversion = NEW(arena, Conversion);
    const char *brace = strrchr(written, '{');
    const char *before = !brace || !strchr(brace, '}') ? parse_arithmetic(arena, written, conversion)
                         : parse_table(arena, brace, conversion)
                             ? trimmed(arena, written, (size_t)(brace - written))
                             : NULL;
    *column = before && *before ? before : written;
    return before && *before ? conversion : NULL;
}

bool conversion_needs_numbers(const Conversion *conversion)
{
    bool has_only_numbers = true;
    EACH (i, conversion->meanings)
        has_only_numbers &= conversion->meanings.at[i].is_number;
    return has_only_numbers;
}

static bool read_meaning(FieldReader *reader, const Meaning *meaning, const Type *type, Value *value)
{
    Log none = {.path = ""};
    const Column column = {
        .name = "", .datum = {.kind = DATUM_TEXT, .text = meaning->value}, .place.log = &none};
    return read_field(reader, &column, type, value);
}

static bool have_one_key(const Meaning *a, const Meaning *b)
{
    return a->is_number && b->is_number ? a->number == b->number
           : a->key && b->key           ? same(a->key, b->key)
                                        : a->key == b->key;
}

const char *conversion_misfit(Arena *arena, const Conversion *conversion, const Type *type)
{
    if (conversion->count > 0 && !type_is_number(type))
        return "only a number can be scaled";
    FieldReader reader = {&(Diagnostics){.arena = arena}, {.arena = arena}};
    EACH (i, conversion->meanings) {
        const Meaning *meaning = &conversion->meanings.at[i];
        Value value;
        if (!read_meaning(&reader, meaning, type, &value))
            return arena_format(arena, "'%s' is not %s", meaning->value,
                                type->kind == TYPE_ENUM
                                    ? join_words(arena, type->members, "or")
                                    : arena_format(arena, "of the type %s", type_text(arena, type)));
        for (size_t j = 0; j < i; j++)
            if (have_one_key(meaning, &conversion->meanings.at[j]))
                return arena_format(arena, "'%s' has two meanings", meaning->key ? meaning->key : "else");
    }
    return NULL;
}

static const Meaning *meaning_of(FieldReader *reader, const Column *column, const Conversion *conversion)
{
    const bool is_text = column->datum.kind == DATUM_TEXT;
    const char *text = is_text ? column->datum.text : "";
    const bool has_digits_alone =
        *text && !text[strspn(text, "+-.,eE0123456789")] && strpbrk(text, "0123456789");
    Value value = {0};
    const bool has_number = (!is_text || has_digits_alone) && read_field(reader, column, &type_real, &value);
    const Meaning *otherwise = NULL;
    EACH (i, conversion->meanings) {
        const Meaning *meaning = &conversion->meanings.at[i];
        if (!meaning->key)
            otherwise = meaning;
        else if ((has_number && meaning->is_number && value.real == meaning->number) ||
                 same(meaning->key, text))
            return meaning;
    }
    return otherwise;
}

static double scaled_real(const Conversion *conversion, double value)
{
    for (size_t i = 0; i < conversion->count; i++) {
        const Step *step = &conversion->steps[i];
        value = step->op == OP_MULTIPLY ? value * step->nearest
                : step->op == OP_DIVIDE ? value / step->nearest
                : step->op == OP_ADD    ? value + step->nearest
                                        : value - step->nearest;
    }
    return value;
}

/* NULL for a NaN or an infinity, and after an error. */
static Rational exact_value(Arena *arena, FieldReader *reader, const Column *column)
{
    const Datum datum = column->datum;
    if (datum.kind == DATUM_REAL) {
        mpq_ptr exact = isfinite(datum.real) ? rational_new(arena) : NULL;
        if (exact)
            mpq_set_d(exact, datum.real);
        return exact;
    }
    const char *decimal = datum.kind > DATUM_TEXT ? datum_text(arena, datum) : read_decimal(reader, column);
    const Rational magnitude = decimal ? rational_parse_decimal(arena, decimal + (*decimal == '-')) : NULL;
    return magnitude && *decimal == '-' ? op_evaluate(arena, OP_NEGATE, magnitude, NULL) : magnitude;
}

/* Exactly, so that 30 * 0.1 is 3. */
static bool read_scaled_int(FieldReader *reader, const Column *column, const Conversion *conversion,
                            int64_t *value)
{
    Arena scratch = {0};
    Rational exact = exact_value(&scratch, reader, column);
    for (size_t i = 0; exact && i < conversion->count; i++)
        exact = op_evaluate(&scratch, conversion->steps[i].op, exact, conversion->steps[i].exact);
    const bool fits = exact && rational_to_int64(exact, value);
    arena_release(&scratch);
    return fits || complain_of_field(reader, column, "a number that --map scales to a whole one of 64 bits");
}

bool read_converted(FieldReader *reader, const Column *column, const Conversion *conversion, const Type *type,
                    Value *value)
{
    if (!conversion || column->datum.kind == DATUM_NONE)
        return read_field(reader, column, type, value);
    if (conversion->meanings.count > 0) {
        const Meaning *meaning = meaning_of(reader, column, conversion);
        return meaning ? read_meaning(reader, meaning, type, value)
                       : complain_of_field(reader, column, "a value that its mapping lists");
    }
    if (type->kind == TYPE_INT)
        return read_scaled_int(reader, column, conversion, &value->whole);
    if (!read_field(reader, column, type, value))
        return false;
    value->real = scaled_real(conversion, value->real);
    return true;
}

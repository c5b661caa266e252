#include <cbsa/strict.h>

#include <cbsa/trace.h>

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

const char *cbsa_real_text(double value, char text[CBSA_REAL_TEXT_SIZE])
{
    if (!cbsa_finite(value)) {
        return (value > 0.0) ? "inf" : ((value < 0.0) ? "-inf" : "nan");
    }
    for (int digits = DBL_DIG; digits <= (DBL_DIG + 2); digits++) {
        (void)snprintf(text, CBSA_REAL_TEXT_SIZE, "%.*g", digits, value);
        if (strtod(text, NULL) == value) {
            break;
        }
    }
    /* Whatever the locale's decimal mark, a trace has a point, and a real has one even when it is whole. */
    const size_t whole = strspn(text, "-0123456789");
    if (text[whole] == '\0') {
        memcpy(&text[whole], ".0", sizeof ".0");
    } else if (text[whole] != 'e') {
        text[whole] = '.';
    }
    return text;
}

void cbsa_print_real(FILE *file, double value)
{
    char text[CBSA_REAL_TEXT_SIZE];
    (void)fprintf(file, ",%s", cbsa_real_text(value, text));
}

void cbsa_print_int(FILE *file, int64_t value)
{
    (void)fprintf(file, ",%" PRId64, value);
}

void cbsa_print_member(FILE *file, int member, const char *members)
{
    const char *name = members;
    for (int i = 0; (i < member) && (strchr(name, ' ') != NULL); i++) {
        name = strchr(name, ' ') + 1;
    }
    (void)fprintf(file, ",%.*s", (int)strcspn(name, " "), name);
}

void cbsa_print_violations(FILE *file, const cbsa_clause *clauses, size_t count, uint64_t tick)
{
    const char *separator = "";
    (void)fputc(',', file);
    for (size_t i = 0U; i < count; i++) {
        if ((clauses[i].violations != 0U) && (clauses[i].last_tick == tick)) {
            (void)fprintf(file, "%s%s", separator, clauses[i].id);
            separator = " ";
        }
    }
    (void)fputc('\n', file);
}

#define _POSIX_C_SOURCE 200809L

#include <cbsa/trace.h>

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct cbsa_trace {
    FILE *file;
    char *header, *row;
    size_t header_size, row_size;
    unsigned long line;
};

/* A stretch of a line. */
typedef struct {
    const char *text;
    size_t length;
} field;

__attribute__((noreturn)) static void fail(unsigned long line, const char *problem, const char *column)
{
    (void)fprintf(stderr, "trace:%lu: error: %s%s\n", line, problem, column);
    exit(2);
}

/* `cbsa run` reads more forms. Each is refused here, lest the two read one file in two ways. */
static void require_plain(bool holds, unsigned long line, const char *form)
{
    if (!holds) {
        fail(line, "this program reads plain CSV only, without ", form);
    }
}

static size_t count_commas(const char *line)
{
    size_t count = 0U;
    for (const char *at = strchr(line, ','); at != NULL; at = strchr(&at[1], ',')) {
        count++;
    }
    return count;
}

static void check_line(const char *text, unsigned long line)
{
    const char *const start = &text[strspn(text, " \t")];
    require_plain((start[0] != '#') && (strncmp(start, "//", 2U) != 0), line, "comments");
    require_plain(strchr(text, '"') == NULL, line, "quotes");
}

static void check_header(const char *header, unsigned long line)
{
    require_plain(strpbrk(header, "\t;") == NULL, line, "tabs or semicolons");
    require_plain(strncmp(header, "\xEF\xBB\xBF", 3U) != 0, line, "a byte-order mark");
    require_plain((strstr(header, "@tick") == NULL) && (strstr(header, "@initial.") == NULL), line,
                  "a state to start from");
    require_plain((header[0] != ' ') && (header[strlen(header) - 1U] != ' ') &&
                      (strstr(header, ", ") == NULL) && (strstr(header, " ,") == NULL),
                  line, "spaces around names");
}

static bool read_line(cbsa_trace *trace, char **line, size_t *size)
{
    while (getline(line, size, trace->file) >= 0) {
        trace->line++;
        (*line)[strcspn(*line, "\r\n")] = '\0';
        if (**line != '\0') {
            check_line(*line, trace->line);
            return true;
        }
    }
    if (ferror(trace->file) != 0) {
        fail(trace->line, "cannot read: ", strerror(errno));
    }
    return false;
}

cbsa_trace *cbsa_trace_open(FILE *file)
{
    cbsa_trace *const trace = (cbsa_trace *)calloc(1U, sizeof *trace);
    if (trace == NULL) {
        fail(0U, "out of memory", "");
    }
    trace->file = file;
    if (!read_line(trace, &trace->header, &trace->header_size)) {
        fail(1U, "there is no header", "");
    }
    check_header(trace->header, trace->line);
    return trace;
}

bool cbsa_trace_next(cbsa_trace *trace)
{
    const bool found = read_line(trace, &trace->row, &trace->row_size);
    if (found && (count_commas(trace->row) != count_commas(trace->header))) {
        fail(trace->line, "this row and the header differ in their number of fields", "");
    }
    return found;
}

void cbsa_trace_close(cbsa_trace *trace)
{
    free(trace->header);
    free(trace->row);
    free(trace);
}

static field first_field(const char *line, const char *separator)
{
    const field first = {line, strcspn(line, separator)};
    return first;
}

/* Past the last field, the text is NULL. */
static field next_field(field current, const char *separator)
{
    const field none = {NULL, 0U};
    return ((current.text == NULL) || (current.text[current.length] == '\0'))
               ? none
               : first_field(&current.text[current.length + 1U], separator);
}

static bool equals(field a, field b)
{
    return (a.length == b.length) && (strncmp(a.text, b.text, a.length) == 0);
}

static field find(const cbsa_trace *trace, const char *column)
{
    field name = first_field(trace->header, ",");
    field value = first_field(trace->row, ",");
    while ((name.text != NULL) && !equals(name, first_field(column, ""))) {
        name = next_field(name, ",");
        value = next_field(value, ",");
    }
    return (name.text == NULL) ? name : value;
}

static field require(const cbsa_trace *trace, const char *column, const char *fallback)
{
    field value = find(trace, column);
    if ((value.text == NULL) && (fallback != NULL)) {
        value = find(trace, fallback);
    }
    if (value.length == 0U) {
        fail(trace->line, "there is no value for ", column);
    }
    return value;
}

double cbsa_trace_real(const cbsa_trace *trace, const char *column, const char *fallback)
{
    const field value = require(trace, column, fallback);
    char *end = NULL;
    const double number = strtod(value.text, &end);
    if (end != &value.text[value.length]) {
        fail(trace->line, "expected a real for ", column);
    }
    return number;
}

int64_t cbsa_trace_int(const cbsa_trace *trace, const char *column, const char *fallback)
{
    const field value = require(trace, column, fallback);
    char *end = NULL;
    errno = 0;
    const long long number = strtoll(value.text, &end, 10);
    if ((errno != 0) || (end != &value.text[value.length])) {
        fail(trace->line, "expected an int for ", column);
    }
    return (int64_t)number;
}

int cbsa_trace_member(const cbsa_trace *trace, const char *column, const char *fallback, const char *members)
{
    const field value = require(trace, column, fallback);
    int position = 0;
    for (field member = first_field(members, " "); member.text != NULL; member = next_field(member, " ")) {
        if (equals(member, value)) {
            return position;
        }
        position++;
    }
    fail(trace->line, "the value is not one of its type for ", column);
}

bool cbsa_trace_bool(const cbsa_trace *trace, const char *column, const char *fallback)
{
    return (cbsa_trace_member(trace, column, fallback, "false true 0 1") % 2) == 1;
}

bool cbsa_trace_flag(const cbsa_trace *trace, const char *column)
{
    return (find(trace, column).length != 0U) && cbsa_trace_bool(trace, column, NULL);
}

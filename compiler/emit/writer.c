#include "emit/writer.h"

#include <string.h>

enum { WIDTH = 110, INDENT = 4, DEEPEST_INDENT = 60, SHORTEST_PIECE = 16 };

static void start_line(Writer *writer, size_t column)
{
    text_format(&writer->text, "%*s", (int)column, "");
}

/* How loosely the operator before the space at `at` binds, or 0 if no line may end there. */
static int looseness(const char *at)
{
    if (starts_with(at, " ? ") || starts_with(at, " : "))
        return 5;
    if (at[-1] == ',')
        return 6;
    if (at[-1] == '|' || (at[-1] == '&' && at[-2] == '&'))
        return at[-1] == '|' ? 4 : 3;
    if (at[-1] == '=' || at[-1] == '<' || at[-1] == '>')
        return 2;
    return at[-1] == '+' || at[-1] == '-' || (at[-1] == '*' && at[-2] == ' ') || at[-1] == '/';
}

/* The loosest place in the fewest brackets within `room`, or else the first beyond it; 0 if none. */
static size_t find_break(const char *line, size_t room, int *depth)
{
    size_t best = 0;
    int best_score = 0;
    int open = *depth;
    bool quoted = false;
    for (size_t i = 0; line[i] && (i <= room || best == 0); i++) {
        quoted ^= line[i] == '"';
        open += (line[i] == '(' || line[i] == '{') - (line[i] == ')' || line[i] == '}');
        const int loose = line[i] == ' ' && i >= SHORTEST_PIECE && !quoted ? looseness(line + i) : 0;
        if (loose > 0 && (best == 0 || loose - 10 * open >= best_score)) {
            best = i;
            best_score = loose - 10 * open;
            *depth = open;
        }
    }
    return best;
}

static void write_wrapped(Writer *writer, const char *line)
{
    const size_t margin = (size_t)INDENT * writer->indent;
    size_t column = margin;
    int depth = line[0] == '}';
    for (size_t length = strlen(line); column + length > WIDTH;) {
        const size_t end = find_break(line, column < WIDTH ? WIDTH - column : 0, &depth);
        if (end == 0)
            break;
        start_line(writer, column);
        text_format(&writer->text, "%.*s\n", (int)end, line);
        line += end + 1;
        length -= end + 1;
        column = margin + INDENT * (size_t)(depth > 1 ? depth : 1);
        column = column > DEEPEST_INDENT ? DEEPEST_INDENT : column;
    }
    start_line(writer, column);
    text_format(&writer->text, "%s\n", line);
}

#define FORMATTED(writer, format, line)                                              \
    va_list arguments;                                                               \
    va_start(arguments, format);                                                     \
    const char *const line = arena_vformat((writer)->text.arena, format, arguments); \
    va_end(arguments)

void write_line(Writer *writer, const char *format, ...)
{
    FORMATTED(writer, format, line);
    write_wrapped(writer, line);
}

void write_open(Writer *writer, const char *format, ...)
{
    FORMATTED(writer, format, line);
    write_wrapped(writer, line);
    writer->indent++;
}

void write_close(Writer *writer, const char *format, ...)
{
    FORMATTED(writer, format, line);
    writer->indent--;
    write_wrapped(writer, line);
}

void write_directive(Writer *writer, const char *format, ...)
{
    FORMATTED(writer, format, line);
    text_format(&writer->text, "%s\n", line);
}

void write_else(Writer *writer, const char *condition)
{
    if (condition)
        write_close(writer, "} else if (%s) {", condition);
    else
        write_close(writer, "} else {");
    writer->indent++;
}

void write_blank(Writer *writer)
{
    const Text *text = &writer->text;
    if (text->length >= 2 && !strchr("\n{", text->bytes[text->length - 2]))
        text_add(&writer->text, "\n");
}

void write_comment(Writer *writer, const char *text, Span at)
{
    Arena *arena = writer->text.arena;
    char *safe = at.source
                     ? arena_format(arena, "%s  (%s:%zu)", text, base_name(at.source->path), span_line(at))
                     : arena_format(arena, "%s", text);
    for (char *c = safe; *c; c++) {
        const bool pairs = starts_with(c, "*/") || starts_with(c, "/*") || starts_with(c, "??");
        if (pairs || *c == '\\' || (unsigned char)*c < ' ' || (unsigned char)*c > '~')
            *c = '_';
    }
    const size_t margin = (size_t)INDENT * writer->indent;
    const size_t room = margin < DEEPEST_INDENT ? WIDTH - margin - strlen("/*  */") : WIDTH - DEEPEST_INDENT;
    for (const char *rest = safe; *rest;) {
        size_t end = strnlen(rest, room + 1);
        if (end > room) {
            for (end = room; end > 0 && rest[end] != ' ';)
                end--;
            end = end > 0 ? end : strcspn(rest, " ");
        }
        const char *next = rest + end + strspn(rest + end, " ");
        while (end > 0 && rest[end - 1] == ' ')
            end--;
        start_line(writer, margin);
        text_format(&writer->text, "%s%.*s%s\n", rest == safe ? "/* " : "   ", (int)end, rest,
                    *next ? "" : " */");
        rest = next;
    }
}

void open_ghosts(Writer *writer, bool ghost)
{
    if (ghost && writer->ghost_depth++ == 0)
        write_directive(writer, "#ifdef CBSA_GHOSTS");
}

void close_ghosts(Writer *writer, bool ghost)
{
    if (ghost && --writer->ghost_depth == 0)
        write_directive(writer, "#endif");
}

const char *write_loop(Writer *writer, size_t count)
{
    const char *index = arena_format(writer->text.arena, "cbsa_i%u", writer->indent);
    write_open(writer, "for (size_t %s = 0U; %s < %zuU; %s++) {", index, index, count, index);
    return index;
}

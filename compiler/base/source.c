#include "base/source.h"

#include "base/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>

static bool from_utf16(Arena *arena, const char **bytes, size_t *length)
{
    iconv_t converter = iconv_open("UTF-8", "UTF-16");
    if ((intptr_t)converter == -1)
        return false;
    size_t room = 2 * *length;
    char *start = arena_alloc(arena, room + 1, 1);
    char *in = (char *)*bytes;
    char *out = start;
    const bool converted = iconv(converter, &in, length, &out, &room) != (size_t)-1;
    iconv_close(converter);
    *bytes = start;
    *length = (size_t)(out - start);
    return converted;
}

const Source *source_from_bytes(Arena *arena, const char *path, const char *bytes, size_t length,
                                const char **problem)
{
    if (length > MAX_SOURCE_BYTES) {
        *problem = arena_format(arena, "it is larger than %d MiB", MAX_SOURCE_BYTES >> 20);
        return NULL;
    }
    const bool utf16 =
        length >= 2 && (memcmp(bytes, "\xFF\xFE", 2) == 0 || memcmp(bytes, "\xFE\xFF", 2) == 0);
    if ((utf16 && !from_utf16(arena, &bytes, &length)) || memchr(bytes, '\0', length)) {
        *problem = "it is not a text file (a spec is UTF-8, or UTF-16 with a byte-order mark)";
        return NULL;
    }
    const size_t mark = length >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    char *text = arena_string(arena, bytes + mark, length - mark);
    Source *source = NEW(arena, Source);
    *source = (Source){.path = path, .text = text, .length = length - mark};
    size_t breaks = 0;
    for (size_t i = 0; i < source->length; i++) {
        /* An editor shows a lone CR as a line break, so it must end a comment too. */
        if (text[i] == '\r' && text[i + 1] != '\n')
            text[i] = '\n';
        breaks += text[i] == '\n';
    }
    if (breaks > MAX_SOURCE_LINES) {
        *problem = arena_format(arena, "it has more than %d lines", MAX_SOURCE_LINES);
        return NULL;
    }
    source->line_starts = (Indices){NEW_ARRAY(arena, size_t, breaks + 1), 1, breaks + 1};
    for (const char *end = strchr(text, '\n'); end; end = strchr(end + 1, '\n'))
        PUSH(arena, source->line_starts, (size_t)(end + 1 - text));
    return source;
}

const Source *source_from_stream(Arena *arena, const char *path, FILE *file, const char **problem)
{
    Text text = {.arena = arena};
    char chunk[1 << 16];
    size_t count = 0;
    while (text.length <= MAX_SOURCE_BYTES && (count = fread(chunk, 1, sizeof chunk, file)) > 0)
        text_add_bytes(&text, chunk, count);
    *problem = ferror(file) ? strerror(errno) : NULL;
    return *problem ? NULL : source_from_bytes(arena, path, text_string(&text), text.length, problem);
}

const Source *source_read(Arena *arena, const char *path, const char **problem)
{
    FILE *file = fopen(path, "rb");
    if (!file) {
        *problem = strerror(errno);
        return NULL;
    }
    const Source *source = source_from_stream(arena, path, file, problem);
    fclose(file);
    return source;
}

size_t span_line(Span span)
{
    size_t low = 0;
    size_t high = span.source->line_starts.count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        if (span.source->line_starts.at[middle] <= span.start)
            low = middle;
        else
            high = middle;
    }
    return low + 1;
}

Span span_of_line(Span span)
{
    const size_t start = span.source->line_starts.at[span_line(span) - 1];
    return (Span){span.source, (uint32_t)start,
                  (uint32_t)(start + strcspn(span.source->text + start, "\r\n"))};
}

size_t span_column(Span span)
{
    size_t column = 1;
    for (size_t i = span.source->line_starts.at[span_line(span) - 1]; i < span.start; column++) {
        const size_t length = utf8_length(span.source->text + i, span.source->length - i);
        i += length == 0 ? 1 : length;
    }
    return column;
}

static size_t blank_length(const char *at)
{
    if (starts_with(at, "//"))
        return strcspn(at, "\n");
    if (starts_with(at, "/*")) {
        const char *end = strstr(at + 2, "*/");
        return end ? (size_t)(end + 2 - at) : strlen(at);
    }
    return strspn(at, " \t\r\n\f\v");
}

const char *span_text(Arena *arena, Span span)
{
    Text text = {.arena = arena};
    bool gap = false;
    for (size_t i = span.start; i < span.end;) {
        const size_t blank = blank_length(span.source->text + i);
        if (blank == 0) {
            text_add(&text, gap && text.length > 0 ? " " : "");
            text_add_bytes(&text, span.source->text + i, 1);
        }
        gap = blank > 0;
        i += gap ? blank : 1;
    }
    return text_string(&text);
}

const char *span_place(Arena *arena, Span span)
{
    return arena_format(arena, "%s:%zu:%zu", printable(arena, span.source->path), span_line(span),
                        span_column(span));
}

const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

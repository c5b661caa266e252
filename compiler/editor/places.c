#include "editor/places.h"

#include "base/output.h"
#include "base/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

const char *path_of_uri(Arena *arena, const char *uri)
{
    const char *path = starts_with(uri, "file://") ? strchr(uri + strlen("file://"), '/') : NULL;
    if (!path)
        return arena_format(arena, "%s", uri);
    Text text = {.arena = arena};
    for (const char *at = path; *at; at++) {
        char byte = *at;
        if (byte == '%' && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2])) {
            byte = (char)strtol((const char[]){at[1], at[2], '\0'}, NULL, 16);
            at += 2;
        }
        text_add_bytes(&text, &byte, 1);
    }
    return text_string(&text);
}

const char *uri_of_path(Arena *arena, const char *path)
{
    Text text = {.arena = arena};
    text_add(&text, "file://");
    for (const unsigned char *at = (const unsigned char *)resolved_path(arena, path); *at; at++)
        text_format(&text, isalnum(*at) || strchr("/-._~", *at) ? "%c" : "%%%02X", *at);
    return text_string(&text);
}

static size_t character_bytes(const Source *source, size_t offset)
{
    const size_t length = utf8_length(source->text + offset, source->length - offset);
    return length == 0 ? 1 : length;
}

static json_int_t character_units(const Source *source, size_t offset)
{
    return character_bytes(source, offset) == 4 ? 2 : 1;
}

static json_int_t units_before_line(const Source *source, size_t line)
{
    return line == 0 && source->mark_has_column;
}

static json_t *position_of(const Source *source, uint32_t offset)
{
    const size_t line = span_line((Span){source, offset, offset}) - 1;
    json_int_t units = units_before_line(source, line);
    for (size_t i = source->line_starts.at[line]; i < offset; i += character_bytes(source, i))
        units += character_units(source, i);
    return json_pack("{s:I, s:I}", "line", (json_int_t)line, "character", units);
}

json_t *range_of(Span span)
{
    return json_pack("{s:o, s:o}", "start", position_of(span.source, span.start), "end",
                     position_of(span.source, span.end));
}

json_t *range_of_all(const Source *source)
{
    return json_pack("{s:{s:i, s:i}, s:o}", "start", "line", 0, "character", 0, "end",
                     position_of(source, (uint32_t)source->length));
}

json_t *location_of(Arena *arena, Span span)
{
    return json_pack("{s:s, s:o}", "uri", uri_of_path(arena, span.source->path), "range", range_of(span));
}

static Span line_of(const Source *source, size_t index)
{
    const uint32_t start =
        (uint32_t)(index < source->line_starts.count ? source->line_starts.at[index] : source->length);
    return (Span){source, start, start + (uint32_t)strcspn(source->text + start, "\r\n")};
}

uint32_t offset_of(const Source *source, const json_t *position)
{
    const size_t index = (size_t)json_integer_value(json_object_get(position, "line"));
    const Span line = line_of(source, index);
    size_t offset = line.start;
    for (json_int_t units = json_integer_value(json_object_get(position, "character"));
         units > units_before_line(source, index) && offset < line.end;
         offset += character_bytes(source, offset))
        units -= character_units(source, offset);
    return (uint32_t)offset;
}

Span span_from(const Source *source, size_t line, size_t column)
{
    Span span = line_of(source, line - 1);
    for (size_t i = 1; i < column && span.start < span.end; i++)
        span.start += (uint32_t)character_bytes(source, span.start);
    return span;
}

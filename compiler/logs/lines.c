#include "logs/lines.h"

#include "base/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <string.h>

enum { CHUNK = 1 << 16, MOST_DECODED = 2 * CHUNK };

struct LineReader {
    FILE *file;
    bool started, ended, is_utf16;
    iconv_t converter;
    char raw[CHUNK];
    size_t raw_length; /* left over: the start of a character */
    Arena *arena;
    char *text;
    size_t capacity, start, length, number;
};

static void close_converter(void *object)
{
    const LineReader *reader = object;
    if (reader->is_utf16)
        iconv_close(reader->converter);
}

LineReader *lines_open(Arena *arena, FILE *file, const char *start, size_t length)
{
    LineReader *reader = NEW(arena, LineReader);
    reader->file = file;
    reader->raw_length = length;
    memcpy(reader->raw, start, length);
    reader->arena = arena;
    reader->text = arena_alloc(arena, 1, 1);
    arena_defer(arena, close_converter, reader);
    return reader;
}

static void detect_encoding(LineReader *reader)
{
    const unsigned char *bytes = (const unsigned char *)reader->raw;
    if (reader->raw_length < 2)
        return;
    const bool little = (bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] != 0 && bytes[1] == 0);
    const bool big = (bytes[0] == 0xFE && bytes[1] == 0xFF) || (bytes[0] == 0 && bytes[1] != 0);
    if (little || big) {
        reader->converter = iconv_open("UTF-8", little ? "UTF-16LE" : "UTF-16BE");
        reader->is_utf16 = (intptr_t)reader->converter != -1;
    }
}

static const char *decode(LineReader *reader)
{
    char *out = reader->text + reader->length;
    if (!reader->is_utf16) {
        memcpy(out, reader->raw, reader->raw_length);
        reader->length += reader->raw_length;
        reader->raw_length = 0;
        return NULL;
    }
    char *in = reader->raw;
    size_t room = reader->capacity - 1 - reader->length;
    const bool stopped = iconv(reader->converter, &in, &reader->raw_length, &out, &room) == (size_t)-1;
    if (stopped && (errno != EINVAL || reader->ended))
        return "this is not a text file: it starts as UTF-16 and goes on as something else";
    memmove(reader->raw, in, reader->raw_length);
    reader->length = (size_t)(out - reader->text);
    return NULL;
}

static const char *refill(LineReader *reader)
{
    reader->length -= reader->start;
    memmove(reader->text, reader->text + reader->start, reader->length);
    reader->start = 0;
    if (reader->length > MAX_LINE_BYTES)
        return "this line is longer than 4 MiB";
    if (reader->capacity <= reader->length + MOST_DECODED) {
        reader->capacity = 2 * reader->length + MOST_DECODED + CHUNK;
        reader->text = memcpy(arena_alloc(reader->arena, reader->capacity, 1), reader->text, reader->length);
    }
    const size_t count = fread(reader->raw + reader->raw_length, 1, CHUNK - reader->raw_length, reader->file);
    if (ferror(reader->file))
        return strerror(errno);
    reader->raw_length += count;
    reader->ended = count == 0 && (reader->started || reader->raw_length == 0);
    if (!reader->started)
        detect_encoding(reader);
    const size_t before = reader->length;
    const char *problem = decode(reader);
    reader->text[reader->length] = '\0';
    if (!reader->started && strncmp(reader->text, "\xEF\xBB\xBF", 3) == 0)
        reader->start = 3;
    reader->started = true;
    if (!problem && memchr(reader->text + before, '\0', reader->length - before))
        return "this is not a text file";
    return problem;
}

bool lines_next(LineReader *reader, Line *line, const char **problem)
{
    line->number = ++reader->number;
    for (;;) {
        char *start = reader->text + reader->start;
        const size_t left = reader->length - reader->start;
        const size_t length = strcspn(start, "\r\n");
        /* One more byte must be at hand to tell CR from CRLF. */
        if (length + 1 < left || reader->ended) {
            const size_t end = length == left                                       ? 0
                               : start[length] == '\r' && start[length + 1] == '\n' ? 2
                                                                                    : 1;
            start[length] = '\0';
            reader->start += length + end;
            line->text = start;
            line->length = length;
            return left > 0;
        }
        *problem = refill(reader);
        if (*problem)
            return false;
    }
}

char *line_as_utf8(Arena *arena, Line line)
{
    size_t valid = 0;
    for (size_t step = 1; valid < line.length && step > 0; valid += step)
        step = utf8_length(line.text + valid, line.length - valid);
    if (valid == line.length)
        return arena_string(arena, line.text, line.length);
    unsigned char *const text = arena_alloc(arena, 2 * line.length + 1, 1);
    unsigned char *out = text;
    for (const unsigned char *in = (const unsigned char *)line.text; *in; in++) {
        if (*in >= 0x80)
            *out++ = (unsigned char)(0xC0 | *in >> 6);
        *out++ = *in >= 0x80 ? *in & 0xBF : *in;
    }
    return (char *)text;
}

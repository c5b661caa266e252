#include "base/diagnostics.h"

#include "base/terminal.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

enum { EXCERPT_REACH = 100, LONGEST_MESSAGE = 600 };

static void add(Diagnostics *diagnostics, bool is_error, Span at, char *message)
{
    if (strlen(message) > LONGEST_MESSAGE)
        memcpy(message + LONGEST_MESSAGE - 3, "...", 4);
    if (at.source) {
        const uint64_t key = (uint64_t)at.start * 2 + is_error;
        if (map_get_pair(&diagnostics->places, at.source, key))
            return;
        map_put_pair(diagnostics->arena, &diagnostics->places, at.source, key, message);
    }
    diagnostics->errors += is_error;
    PUSH(diagnostics->arena, diagnostics->items, ((Diagnostic){is_error, at, "cbsa", message}));
}

void error_at(Diagnostics *diagnostics, Span at, const char *format, ...)
{
    if (diagnostics->errors >= MAX_ERRORS)
        return;
    va_list arguments;
    va_start(arguments, format);
    add(diagnostics, true, at, arena_vformat(diagnostics->arena, format, arguments));
    va_end(arguments);
}

void error_in(Diagnostics *diagnostics, const char *place, const char *message)
{
    add(diagnostics, true, (Span){0}, arena_format(diagnostics->arena, "%s", message));
    LAST(diagnostics->items).place = place;
}

void warning_at(Diagnostics *diagnostics, Span at, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add(diagnostics, false, at, arena_vformat(diagnostics->arena, format, arguments));
    va_end(arguments);
}

void print_excerpt(Arena *arena, FILE *stream, Span at)
{
    Span line = span_of_line(at);
    if (at.start - line.start > EXCERPT_REACH)
        line.start = at.start - EXCERPT_REACH / 2;
    if (line.end > at.start + EXCERPT_REACH)
        line.end = at.start + EXCERPT_REACH;
    const char *shown =
        printable(arena, arena_string(arena, at.source->text + line.start, line.end - line.start));
    Text marks = {.arena = arena};
    for (size_t i = 0; line.start + i < at.end && shown[i]; i += utf8_length(shown + i, strlen(shown + i))) {
        const size_t offset = line.start + i;
        text_add(&marks, offset == at.start ? "^" : shown[i] == '\t' ? "\t" : offset < at.start ? " " : "~");
    }
    if (!strchr(text_string(&marks), '^'))
        text_add(&marks, "^");
    const Palette colour = palette_for(stream);
    fprintf(stream, "%5zu | %s\n      | %s%s%s\n", span_line(at), shown, colour.green, marks.bytes,
            colour.reset);
}

static int in_source_order(const void *left, const void *right)
{
    const Diagnostic *a = left;
    const Diagnostic *b = right;
    const int files = strcmp(a->at.source ? a->at.source->path : "", b->at.source ? b->at.source->path : "");
    if (files != 0)
        return files;
    return a->at.start == b->at.start ? strcmp(a->message, b->message) : a->at.start < b->at.start ? -1 : 1;
}

void diagnostics_flush(Diagnostics *diagnostics, FILE *stream)
{
    Arena *arena = diagnostics->arena;
    const Palette colour = palette_for(stream);
    if (diagnostics->items.count > 0)
        qsort(diagnostics->items.at, diagnostics->items.count, sizeof(Diagnostic), in_source_order);
    EACH (i, diagnostics->items) {
        const Diagnostic *item = &diagnostics->items.at[i];
        fprintf(stream, "%s%s:%s %s%s:%s %s\n", colour.bold,
                item->at.source ? span_place(arena, item->at) : printable(arena, item->place), colour.reset,
                item->is_error ? colour.red : colour.yellow, item->is_error ? "error" : "warning",
                colour.reset, printable(arena, item->message));
        if (item->at.source)
            print_excerpt(arena, stream, item->at);
        if (item->is_error)
            PUSH(arena, diagnostics->printed_errors, *item);
    }
    if (diagnostics->items.count > 0 && diagnostics->errors >= MAX_ERRORS)
        fprintf(stream, "cbsa: stopped after %d errors\n", MAX_ERRORS);
    diagnostics->items.count = 0;
}

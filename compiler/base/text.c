#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void text_add_bytes(Text *text, const void *bytes, size_t length)
{
    if (text->length + length >= text->capacity) {
        text->capacity = 2 * (text->length + length) + 16;
        char *larger = arena_alloc(text->arena, text->capacity, 1);
        text->bytes = text->length == 0 ? larger : memcpy(larger, text->bytes, text->length);
    }
    if (length > 0)
        memcpy(text->bytes + text->length, bytes, length);
    text->length += length;
    text->bytes[text->length] = '\0';
}

void text_add(Text *text, const char *string)
{
    text_add_bytes(text, string, strlen(string));
}

void text_format(Text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_add(text, arena_vformat(text->arena, format, arguments));
    va_end(arguments);
}

const char *text_string(const Text *text)
{
    return text->length == 0 ? "" : text->bytes;
}

bool same(const char *left, const char *right)
{
    return strcmp(left, right) == 0;
}

bool starts_with(const char *string, const char *prefix)
{
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

const char *join(Arena *arena, Strings items, const char *separator)
{
    Text text = {.arena = arena};
    EACH (i, items) {
        text_add(&text, i == 0 ? "" : separator);
        text_add(&text, items.at[i]);
    }
    return text_string(&text);
}

const char *join_words(Arena *arena, Strings items, const char *conjunction)
{
    if (items.count < 2)
        return join(arena, items, "");
    const char *last = LAST(items);
    items.count--;
    return arena_format(arena, "%s %s %s", join(arena, items, ", "), conjunction, last);
}

const char *dotted(Arena *arena, const char *prefix, const char *name)
{
    return *prefix ? arena_format(arena, "%s.%s", prefix, name) : name;
}

const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

size_t utf8_length(const char *bytes, size_t available)
{
    const unsigned char *at = (const unsigned char *)bytes;
    const size_t length = at[0] < 0x80 ? 1 : at[0] < 0xC2 ? 0 : at[0] < 0xE0 ? 2 : at[0] < 0xF0 ? 3 : 4;
    if (length > available || at[0] > 0xF4)
        return 0;
    for (size_t i = 1; i < length; i++)
        if ((at[i] & 0xC0) != 0x80)
            return 0;
    const bool overlong = (at[0] == 0xE0 && at[1] < 0xA0) || (at[0] == 0xF0 && at[1] < 0x90);
    const bool no_character = (at[0] == 0xED && at[1] > 0x9F) || (at[0] == 0xF4 && at[1] > 0x8F);
    return overlong || no_character ? 0 : length;
}

const char *printable(Arena *arena, const char *string)
{
    const size_t size = strlen(string);
    char *copy = arena_string(arena, string, size);
    for (size_t i = 0; i < size;) {
        const size_t length = utf8_length(copy + i, size - i);
        if (length == 0 || ((unsigned char)copy[i] < ' ' && copy[i] != '\t') || copy[i] == 0x7F)
            copy[i] = '?';
        i += length == 0 ? 1 : length;
    }
    return copy;
}

const char *indices_to_text(Arena *arena, Indices indices)
{
    Text text = {.arena = arena};
    EACH (i, indices) {
        char number[24];
        snprintf(number, sizeof number, "%s%zu", i == 0 ? "" : " ", indices.at[i]);
        text_add(&text, number);
    }
    return text_string(&text);
}

Indices indices_from_text(Arena *arena, const char *text)
{
    Indices indices = {0};
    for (char *end = NULL;; text = end) {
        const size_t index = (size_t)strtoull(text, &end, 10);
        if (end == text)
            return indices;
        PUSH(arena, indices, index);
    }
}

const char *number_text(Arena *arena, uint64_t number)
{
    return arena_format(arena, "%llu", (unsigned long long)number);
}

uint64_t number_in(const char *text)
{
    return strtoull(text, NULL, 10);
}

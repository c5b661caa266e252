/* A string built piece by piece in an arena, and small helpers on strings. */
#ifndef CBSA_BASE_TEXT_H
#define CBSA_BASE_TEXT_H

#include "base/vec.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct Text {
    Arena *arena;
    char *bytes;
    size_t length, capacity;
} Text;

void text_add_bytes(Text *text, const void *bytes, size_t length);
void text_add(Text *text, const char *string);
void text_format(Text *text, const char *format, ...) PRINTF_LIKE(2, 3);
const char *text_string(const Text *text);

bool same(const char *left, const char *right);
bool starts_with(const char *string, const char *prefix);
const char *join(Arena *arena, Strings items, const char *separator);
/* "a", "a or b", "a, b or c" */
const char *join_words(Arena *arena, Strings items, const char *conjunction);
/* `prefix.name`, or `name` alone after an empty prefix. */
const char *dotted(Arena *arena, const char *prefix, const char *name);
const char *plural(size_t count);

/* Numbers as plain digits, and back. */
const char *number_text(Arena *arena, uint64_t number);
uint64_t number_in(const char *text);
const char *indices_to_text(Arena *arena, Indices indices);
Indices indices_from_text(Arena *arena, const char *text);

/* The length of the well-formed UTF-8 character at `bytes`, or 0. */
size_t utf8_length(const char *bytes, size_t available);
/* `string` with each control character and each byte that is not UTF-8 replaced by '?'. */
const char *printable(Arena *arena, const char *string);

#endif

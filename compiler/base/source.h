/* The text of a spec, and stretches of it. */
#ifndef CBSA_BASE_SOURCE_H
#define CBSA_BASE_SOURCE_H

#include "base/vec.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum { MAX_SOURCE_BYTES = 16 << 20, MAX_SOURCE_LINES = 1000000 };

typedef struct Source {
    const char *path;
    const char *text; /* without a byte-order mark; every line ends in LF or CRLF */
    size_t length;
    bool mark_has_column; /* its byte-order mark came from an editor, which counts it as a character */
    Indices line_starts;
    Indices characters; /* how many come before each block of bytes, so that a column is quick on any line */
} Source;

typedef struct Span {
    const Source *source;
    uint32_t start, end;
} Span;

/* Each returns NULL, with the reason in `*problem`, for what cannot be a spec. */
const Source *source_read(Arena *arena, const char *path, const char **problem);
const Source *source_from_stream(Arena *arena, const char *path, FILE *file, const char **problem);
const Source *source_from_bytes(Arena *arena, const char *path, const char *bytes, size_t length,
                                const char **problem);

/* Both count from 1; a column counts characters. */
size_t span_line(Span span);
size_t span_column(Span span);
Span span_of_line(Span span);
/* The text as one line: without comments, and with each run of white space as one space. */
const char *span_text(Arena *arena, Span span);
/* FILE:LINE:COLUMN */
const char *span_place(Arena *arena, Span span);
const char *base_name(const char *path);

#endif

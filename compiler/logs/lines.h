/* Reads a text file a line at a time, in constant memory: UTF-8 or any other ASCII-based encoding, or UTF-16,
   with or without a byte-order mark, and with LF, CRLF or CR line ends. */
#ifndef CBSA_LOGS_LINES_H
#define CBSA_LOGS_LINES_H

#include "base/arena.h"

#include <stdbool.h>
#include <stdio.h>

enum { MAX_LINE_BYTES = 4 << 20 };

typedef struct LineReader LineReader;

typedef struct Line {
    char *text; /* without its end; valid until the next read */
    size_t length, number;
} Line;

/* `start` has the few bytes that were already read from `file`. */
LineReader *lines_open(Arena *arena, FILE *file, const char *start, size_t length);
/* False at the end of the file, or with `*problem` set where it cannot be read. */
bool lines_next(LineReader *reader, Line *line, const char **problem);
/* So that names from different places match. What is not UTF-8 is taken as Latin-1. */
char *line_as_utf8(Arena *arena, Line line);

#endif

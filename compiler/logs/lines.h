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

LineReader *lines_open(Arena *arena, FILE *file);
/* False at the end of the file, or with `*problem` set where it cannot be read. */
bool lines_next(LineReader *reader, Line *line, const char **problem);

#endif

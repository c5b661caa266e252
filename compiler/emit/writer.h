/* Indented lines of C, broken where they grow too long. */
#ifndef CBSA_EMIT_WRITER_H
#define CBSA_EMIT_WRITER_H

#include "base/source.h"
#include "base/text.h"

typedef struct Writer {
    Text text;
    unsigned indent, ghost_depth;
} Writer;

void write_line(Writer *writer, const char *format, ...) PRINTF_LIKE(2, 3);
/* Write a line, and indent what follows or end the indent before it. */
void write_open(Writer *writer, const char *format, ...) PRINTF_LIKE(2, 3);
void write_close(Writer *writer, const char *format, ...) PRINTF_LIKE(2, 3);
void write_else(Writer *writer, const char *condition);
/* Opens a `for` over 0 to `count`, and returns its variable. */
const char *write_loop(Writer *writer, size_t count);
/* Unless there is one already, or a block has just been opened. */
void write_blank(Writer *writer);
void write_directive(Writer *writer, const char *format, ...) PRINTF_LIKE(2, 3);
/* Whatever `text` holds stays inside the comment. A source in `at` adds its file and line. */
void write_comment(Writer *writer, const char *text, Span at);
/* These do nothing unless `ghost`. */
void open_ghosts(Writer *writer, bool ghost);
void close_ghosts(Writer *writer, bool ghost);

#endif

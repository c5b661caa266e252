/* Changes to the text of one file of a spec: collecting them, reading the result, and writing it. */
#ifndef CBSA_DERIVE_SPLICE_H
#define CBSA_DERIVE_SPLICE_H

#include "base/output.h"
#include "sema/spec.h"

/* Both take text that has been parsed. The first position from `at` that is neither white space nor in a
   comment; and the first such position that holds `mark`, of which there must be one. */
size_t skip_blanks(const char *text, size_t at);
size_t find_mark(const char *text, size_t at, char mark);
/* Of the first block that opens at or after `from`. */
size_t closing_brace(const char *text, size_t from);

typedef struct Splice {
    size_t start, end;
    const char *text;
} Splice;

typedef struct Editor {
    Arena *arena;
    const Source *source;
    bool keeps_lines; /* so that a report on the changed text names the lines of the user's file */
    VEC(Splice) splices;
} Editor;

Span line_at(const Editor *editor, size_t at);

/* Positions are those of the unchanged source, and splices must not overlap. Those that start at one
   position keep the order in which they were made. */
void editor_replace(Editor *editor, size_t start, size_t end, const char *text);
/* Before a token that starts its line, the text gets a line of its own. Each further line of the text is
   indented as that one is. */
void editor_insert(Editor *editor, size_t at, const char *text);
/* Its line goes too, if nothing else stands there. */
void editor_remove(Editor *editor, size_t start, size_t end);
const char *editor_text(const Editor *editor);

/* `further` are whole files that go with the change. Each is named by its path as an import forms it: the
   importer's folder, then the imported name. */

/* The whole of `spec` with the change in place, and its syntax tree in `items`. NULL after an error. */
const Spec *editor_read(Diagnostics *diagnostics, const Editor *editor, const Spec *spec, OutputFiles further,
                        AstItems *items);
/* NULL if `editor_write` is likely to work. */
const char *why_not_writable(Arena *arena, const Source *source);
void report_unwritable(Diagnostics *diagnostics, Span at, const char *problem);
/* Leaves no file half written, and keeps a byte-order mark. False after an error, which `at` locates. */
bool editor_write(Diagnostics *diagnostics, const Editor *editor, Span at, OutputFiles further);

#endif

/* Errors and warnings about a spec, collected so that several are shown in one run. */
#ifndef CBSA_BASE_DIAGNOSTICS_H
#define CBSA_BASE_DIAGNOSTICS_H

#include "base/map.h"
#include "base/source.h"

#include <stdio.h>

enum { MAX_ERRORS = 50 };

typedef struct Diagnostic {
    bool is_error;
    Span at;
    const char *place; /* where `at` has no source: a place in another kind of file, or the program's name */
    const char *message;
} Diagnostic;

typedef VEC(Diagnostic) DiagnosticList;

typedef struct Diagnostics {
    Arena *arena;
    DiagnosticList items;
    DiagnosticList printed_errors;
    Map places; /* one message for each place: a unit or a quantifier is checked many times */
    size_t errors;
    VEC(const Source *) sources; /* every file that was parsed */
    size_t tokens;               /* in all of them */
} Diagnostics;

void error_at(Diagnostics *diagnostics, Span at, const char *format, ...) PRINTF_LIKE(3, 4);
void error_in(Diagnostics *diagnostics, const char *place, const char *message);
void warning_at(Diagnostics *diagnostics, Span at, const char *format, ...) PRINTF_LIKE(3, 4);
/* Prints what was collected, in source order, and takes it out of `items`. */
void diagnostics_flush(Diagnostics *diagnostics, FILE *stream);
/* The source line of `at` with a caret under it. */
void print_excerpt(Arena *arena, FILE *stream, Span at);

#endif

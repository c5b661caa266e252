/* Reading and writing plain traces, for the `main` that `cbsa build --harness` writes. Unlike the rest of
   libcbsa, this needs a hosted C library. A trace that cannot be read ends the program with status 2. */
#ifndef CBSA_TRACE_H
#define CBSA_TRACE_H

#include <cbsa/cbsa.h>

#include <stdio.h>

CBSA_BEGIN_C

#define CBSA_REAL_TEXT_SIZE 32

/* The shortest decimal of 15, 16 or 17 digits that reads back as `value`; or nan, inf or -inf. */
const char *cbsa_real_text(double value, char text[CBSA_REAL_TEXT_SIZE]);

typedef struct cbsa_trace cbsa_trace;

/* Reads the header: names with commas between them, and no quotes or spaces. */
cbsa_trace *cbsa_trace_open(FILE *file);
bool cbsa_trace_next(cbsa_trace *trace);
void cbsa_trace_close(cbsa_trace *trace);

/* Each reads the present row's `column` or, if the trace has none such, `fallback`, which may be NULL. */
double cbsa_trace_real(const cbsa_trace *trace, const char *column, const char *fallback);
int64_t cbsa_trace_int(const cbsa_trace *trace, const char *column, const char *fallback);
bool cbsa_trace_bool(const cbsa_trace *trace, const char *column, const char *fallback);
/* `members` has the names with spaces between them; the result is a position among them. */
int cbsa_trace_member(const cbsa_trace *trace, const char *column, const char *fallback, const char *members);
/* False where the column is absent or empty. */
bool cbsa_trace_flag(const cbsa_trace *trace, const char *column);

/* Each prints a comma and then the value. */
void cbsa_print_real(FILE *file, double value);
void cbsa_print_int(FILE *file, int64_t value);
void cbsa_print_member(FILE *file, int member, const char *members);
/* Ends a row with the ids of the clauses broken in `tick`. */
void cbsa_print_violations(FILE *file, const cbsa_clause *clauses, size_t count, uint64_t tick);

CBSA_END_C

#endif

/* Verdicts, for people and for programs. */
#ifndef CBSA_REPORT_REPORT_H
#define CBSA_REPORT_REPORT_H

#include "base/diagnostics.h"
#include "verdicts/verdicts.h"

#include <stdio.h>

typedef enum Detail { DETAIL_USUAL, DETAIL_ALL } Detail;

const char *status_word(Status status);
/* Whose fault a refutation is, in a sentence. */
const char *refutation_cause(Arena *arena, const Obligation *obligation);

/* Why its unit's proofs are empty, in a sentence. */
const char *vacuity_cause(Arena *arena, const Consistency *consistency);
/* What became of its counterexample, in a sentence; NULL if none was asked for. */
const char *replay_note(Arena *arena, const Obligation *obligation);
Checks nearest_guarantees(Arena *arena, const Obligation *obligation);

/* What follows its id in a headline. */
const char *failure_detail(Arena *arena, const Obligation *obligation);
/* For a failure: one line without its place, and all that the text report says of it. */
const char *failure_headline(Arena *arena, const Obligation *obligation);
const char *failure_text(Arena *arena, const Obligation *obligation);
const char *remark_text(Arena *arena, const Remark *remark);
/* One line, with its place. */
const char *error_headline(Arena *arena, const Diagnostic *error);
void print_remark(Arena *arena, FILE *stream, const Remark *remark);
/* For XML and HTML, in text or in a quoted attribute. */
const char *escaped(Arena *arena, const char *text);

const char *report_junit(Arena *arena, const Verdicts *verdicts);
const char *report_sarif(Arena *arena, const Verdicts *verdicts);
/* The verdicts must have their `needs`. */
const char *report_html(Arena *arena, const Verdicts *verdicts);
/* The same three, for a run that gave no verdicts. `spec` is the path that it was given. */
const char *report_errors_junit(Arena *arena, const char *spec, DiagnosticList errors);
const char *report_errors_sarif(Arena *arena, const char *spec, DiagnosticList errors);
const char *report_errors_html(Arena *arena, const char *spec, DiagnosticList errors);
const char *report_graph(Arena *arena, const Unit *system);

void report_text(Arena *arena, FILE *stream, const Verdicts *verdicts, Detail detail);
void report_json(Arena *arena, FILE *stream, const Verdicts *verdicts);

#endif

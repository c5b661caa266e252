/* Verdicts, for people and for programs. */
#ifndef CBSA_REPORT_REPORT_H
#define CBSA_REPORT_REPORT_H

#include "prove/prove.h"

#include <stdio.h>

typedef enum Detail { DETAIL_USUAL, DETAIL_ALL } Detail;

const char *status_word(Status status);
/* Whose fault a refutation is, in a sentence. */
const char *refutation_cause(Arena *arena, const Obligation *obligation);

void report_text(Arena *arena, FILE *stream, const Verdicts *verdicts, Detail detail);
void report_json(Arena *arena, FILE *stream, const Verdicts *verdicts);

#endif

/* Writes each refutation as a trace, and finds out whether `cbsa run` shows the same violation from it. */
#ifndef CBSA_REPLAY_COUNTEREXAMPLES_H
#define CBSA_REPLAY_COUNTEREXAMPLES_H

#include "base/output.h"
#include "verdicts/verdicts.h"

/* The verdicts must have their traces. Sets each refuted obligation's `replay` and `trace_path`. */
void add_counterexamples(Arena *arena, const Verdicts *verdicts, const char *folder, OutputFiles *files);

#endif

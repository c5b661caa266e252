/* Writes down what comes from outside in a run, as a trace for `cbsa run`. */
#ifndef CBSA_KERNEL_RUN_TRACE_H
#define CBSA_KERNEL_RUN_TRACE_H

#include "model/transition.h"

typedef struct RunTrace RunTrace;

RunTrace *run_trace_new(const Transition *transition);
/* With a NULL trace, these do nothing. */
void run_trace_start(RunTrace *trace, Origin input, const Term *value);
void run_trace_note(RunTrace *trace, Origin origin, const Term *value);
/* Writes the rows up to that of `tick`. A value stays until another is noted. */
void run_trace_through(RunTrace *trace, uint64_t tick);
/* Empty if it grew too long. */
const char *run_trace_text(const RunTrace *trace);

#endif

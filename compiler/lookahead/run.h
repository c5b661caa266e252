/* The runtime's look-ahead, on any tables. */
#ifndef CBSA_LOOKAHEAD_RUN_H
#define CBSA_LOOKAHEAD_RUN_H

#include "lookahead/recovery.h"

size_t guard_width(const cbsa_lookahead *guard);
/* Of the most that any of its formulas has. */
size_t guard_result_count(const cbsa_lookahead *guard);
size_t guard_number_count(const cbsa_lookahead *guard);
size_t guard_span_count(const cbsa_lookahead *guard);
/* Whether the C compiler is asked to fit the code to its tables. */
bool is_fitted(const cbsa_lookahead *guard);

typedef struct Workspace {
    double *numbers;
    cbsa_span *spans;
} Workspace;

Workspace workspace_for(Arena *arena, const cbsa_lookahead *guard);
/* How many decisions it looks at to accept the arguments; or 0. */
size_t steps_to_accept(const cbsa_lookahead *guard, const double *arguments, Workspace room);
/* Whether the baseline keeps all from the initial values on. */
bool baseline_recovers_from_start(Arena *arena, const Recovery *recovery, const cbsa_lookahead *guard);
/* From a span for each variable. */
cbsa_span *tape_results(Arena *arena, const cbsa_formulas *tape, const cbsa_span *variables);

#endif

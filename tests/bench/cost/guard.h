/* What guards.py writes for each plant. */
#ifndef BENCH_GUARD_H
#define BENCH_GUARD_H

#include <stdbool.h>
#include <stddef.h>

/* The look-ahead alone, on the states and then the commands. */
bool guard_accepts(const double *arguments);
/* Starts the system in the states of a listed case, with its commands as the proposal. False past the last.
 */
bool guard_prepare(size_t which);
void guard_tick(void);

#endif

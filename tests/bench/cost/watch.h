/* What each implementation of watch.cbsa's monitors offers to steps.c. */
#ifndef COST_WATCH_H
#define COST_WATCH_H

#include <stdbool.h>

#ifndef WINDOW
#define WINDOW 99
#endif

typedef struct {
    double B, FE, v, w;
    bool baseline_on;
} Sample;

void watch_start(void);
/* Returns how many clauses are broken. */
unsigned watch_step(const Sample *sample);

#endif

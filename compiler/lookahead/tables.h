/* The tables with which the runtime looks ahead. They are right for any rest region that is asked for: a
   poor one only makes the look-ahead refuse. docs/look-ahead.md gives the reasons. */
#ifndef CBSA_LOOKAHEAD_TABLES_H
#define CBSA_LOOKAHEAD_TABLES_H

#include "lookahead/run.h"

/* Beyond this, a state counts as unsafe. */
#define FARTHEST_STATE 1e100

typedef struct Tables {
    cbsa_lookahead guard;
    const char *problem; /* if set, the guard must not be used */
    Terms unlimited;     /* what must be kept besides the limits */
} Tables;

/* With no rest region yet, and no steps. */
Tables motion_tables(const Recovery *recovery, size_t substeps);

/* linear_step.c: NULL unless the rates are linear, and their exponential is finite. */
const cbsa_linear_plant *linear_step(const Recovery *recovery, Rational seconds);

/* rest.c: coordinates about a centre, in which any number of regions may be tried. */
typedef struct RestFrame RestFrame;

/* With no `axes`, they are the states' own. */
const RestFrame *rest_frame(const Recovery *recovery, const Tables *tables, const Rational *centre,
                            const Rational *axes);
/* `region` has a span for each axis. What is new in the result lives in `arena`. */
Tables with_rest(Arena *arena, const RestFrame *frame, const cbsa_span *region);

#endif

/* The quantities that a system's guarantees keep within limits, and how near a run comes to those. */
#ifndef CBSA_SIM_GAUGE_H
#define CBSA_SIM_GAUGE_H

#include "report/strips.h"
#include "sim/body.h"

/* A line with its lowest and its highest point in each column of the picture. */
typedef struct Trail {
    Points points;
    double column;
} Trail;

/* The nearest that it came. */
typedef struct Miss {
    double margin, size, time; /* the margin is below 0 beyond the limit, and infinite before any sample */
    bool is_between_ticks;
} Miss;

/* One comparison; or else how far some formula is from false, with a limit of 0. */
typedef struct Gauge {
    const Clause *clause;
    const char *id, *quantity, *limit;
    bool is_upper, is_either_way; /* the latter is abs(quantity) <= limit */
    Reading *reading;
    Formulas formulas; /* the quantity and the limit */
    double *scratch;
    Miss nearest;
    double widest, latest; /* margins */
    Trail trails[2];
} Gauge;

typedef VEC(Gauge *) Gauges;

/* Those of each system's guarantees; and if the outermost has none, of the components' too. */
Gauges gauges_of(Arena *arena, const Machine *machine);

/* A gauge is drawn in columns of so many seconds, or not at all for 0. */
typedef struct Easel {
    Arena *arena;
    double column_seconds;
} Easel;

/* At the end of its unit's slot; it does nothing for what holds throughout. */
void sample_at_tick(Gauge *gauge, Easel easel);
/* Just after the step of `part`, if that is the last plant that it names. `before` has each leaf of the
   machine as it was before its own part's step. */
void sample_between_ticks(Gauge *gauge, Easel easel, Bodies bodies, const Scope *part, const Value *before);

#endif

/* Proves every obligation of a spec. */
#ifndef CBSA_PROVE_PROVE_H
#define CBSA_PROVE_PROVE_H

#include "core/program.h"

typedef enum Status {
    STATUS_PROVED,
    STATUS_REFUTED,
    STATUS_UNKNOWN,
    STATUS_CONDITIONAL,
    STATUS_TRUSTED,
    STATUS_COUNT
} Status;

/* Rows of text, `columns` wide; the first row is the header and the first column has the names. */
typedef struct Grid {
    size_t columns;
    Strings cells;
} Grid;

typedef struct Obligation {
    const Check *check;
    const Program *program;
    Status status;
    bool cached;
    uint64_t tick; /* refuted: the earliest at which it is broken */
    Grid grid;     /* refuted: the run; unknown: the state from which induction failed, if one was found */
    const char *reason;                      /* unknown: why */
    VEC(const struct Obligation *) rests_on; /* conditional: the nearest obligations that are not proved */
    const char *proof;                       /* proved or conditional: as a cache stores it */
    const char *key;                         /* and the name that it has there */
    bool needs_margin;                       /* on doubles, not proved: it is proved over the reals */
    VEC(Span) roundings;                     /* and these operations bear on it */
} Obligation;

typedef struct Verdicts {
    const Spec *spec;
    VEC(Obligation *) obligations; /* the selected ones, unit by unit, each unit after its parts */
    VEC(const Check *) assumed;    /* what the outermost systems assume of the world */
    size_t counts[STATUS_COUNT];
    size_t total; /* selected or not */
    bool partial, on_doubles;
} Verdicts;

typedef struct ProveOptions {
    double timeout, deadline; /* in seconds: for the whole run, and when that ends by `seconds_now` */
    size_t workers;
    const char *cache;
    Strings only;
    size_t shard, shards; /* from 1; none if `shards` is 0 */
    bool on_doubles;      /* cover the rounding of what steps compute */
    bool show_progress;
} ProveOptions;

const Verdicts *prove(Diagnostics *diagnostics, const Spec *spec, const ProveOptions *options);
/* margins.c: finds which failures of a proof on doubles are due to rounding alone. */
void find_missing_margins(Diagnostics *diagnostics, const Verdicts *verdicts, const ProveOptions *options);

#endif

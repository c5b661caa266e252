/* The tables with which generated code looks ahead along a plant's baseline; users need not read them.
   docs/look-ahead.md gives the method. Every matrix is stored by rows. */
#ifndef CBSA_LOOKAHEAD_H
#define CBSA_LOOKAHEAD_H

#include <cbsa/platform.h>

/* All the reals from one end to the other. Truth is [1, 1], falsehood [0, 0] and doubt [0, 1]. */
typedef struct {
    double low;
    double high;
} cbsa_span;

typedef enum {
    CBSA_ADD,
    CBSA_SUBTRACT,
    CBSA_SCALE, /* a product whose first factor is finite, and above 0 */
    CBSA_MULTIPLY,
    CBSA_SQUARE,
    CBSA_NEGATE,
    CBSA_DIVIDE,
    CBSA_LEAST,
    CBSA_MOST,
    CBSA_SIZE,
    CBSA_AT_MOST,
    CBSA_BELOW,
    CBSA_NOT,
    CBSA_CHOOSE,
    CBSA_ROOT,
    CBSA_SINE,
    CBSA_COSINE,
    CBSA_EXPONENTIAL,
    CBSA_LOGARITHM,
    CBSA_ARCTANGENT,
    CBSA_TANH
} cbsa_operator;

typedef struct {
    cbsa_operator what;
    uint16_t operands[3];
} cbsa_operation;

/* Operands and results count through the constants, then the variables, then the operations. */
typedef struct {
    size_t constant_count;
    size_t variable_count;
    size_t operation_count;
    size_t result_count;
    const cbsa_span *constants;
    const cbsa_operation *operations;
    const uint16_t *results;
} cbsa_formulas;

/* One substep of a linear plant. Each matrix has a row for each state. With z the states and the commands,
   it ends at `growth` z + `drift`, give or take each of `pushes`, and `error`. */
typedef struct {
    const double *growth;
    const double *drift;
    const double *pushes; /* a row for each disturbance */
    const double *error;
    const double *rates; /* of z, at the middle of the disturbances; a last column has the constants */
    const double *bend;  /* times the size of those, plus `wander`: its distance from its chord */
    const double *wander;
    double slop; /* the absolute error of any entry of `growth` and `rates`, beyond its rounding */
} cbsa_linear_plant;

/* Formulas are of the states, the commands that act, and the disturbances, unless said otherwise. */
typedef struct {
    size_t states;
    size_t commands;
    size_t disturbances;
    size_t pending;  /* how many earlier decisions may still act */
    size_t periods;  /* of the plant, to a decision */
    size_t handover; /* after so many of those, the next pending decision acts */
    size_t substeps; /* to a period */
    size_t steps;    /* the most decisions to look ahead */
    size_t pushes;   /* how many of the latest are followed one by one; at most 512 */
    double seconds;  /* of a substep */

    const cbsa_span *disturbance_ranges;
    const double *noise;             /* of each state's reading */
    const cbsa_linear_plant *linear; /* or NULL, and then the next two serve */
    cbsa_formulas rates;
    /* Of the variables and then of their middles: the rates at the middles; the slope of each by each
       variable, with the later variables at their middles; and the conditions at which a rate jumps. */
    cbsa_formulas slopes;
    cbsa_formulas tolerances; /* no results, or one for each state */

    size_t probes;
    const double *probe_rows; /* the weighted sums of readings on which the baseline depends */
    cbsa_formulas law;        /* of the probes */
    /* Of the probes, and of the readings if a tolerance needs them: each command, each one's tolerance, each
       one's slope by each probe, and the conditions at which one jumps. */
    cbsa_formulas law_slopes;
    const double
        *law_margins; /* more tolerance for each command: a factor for each reading's size, and a constant */

    const cbsa_span *limits; /* each state must stay strictly inside, and `keeps` must hold */
    cbsa_formulas keeps;

    /* The rest region. Its coordinates are `axes` (states - `centre`), then the pending commands less their
       `centre`. All the time to come is cut into `eras`, and `future` has a table for each. A row of that has
       a factor for each coordinate now, and a last for 1. It has a row for each coordinate and for the newest
       commands, which must stay strictly inside `region`; then one for each state. */
    size_t eras;
    const double *centre; /* of the states, then of the commands */
    const double *axes;
    const cbsa_span *region;
    const cbsa_span *future;
    cbsa_formulas rest_keeps; /* `keeps`, less what holds all over the region */

    /* The workspace's spans: twice the width, the results of any formulas, and from here on their values. */
    size_t value_place;
} cbsa_lookahead;

/* The doubles of the workspace, for so many states, commands and pending ones, disturbances, and probes. */
#define CBSA_LOOKAHEAD_WIDTH(states, commands, disturbances, probes) \
    ((states) + (commands) + (disturbances) + (probes))
#define CBSA_LOOKAHEAD_NUMBERS(width, pushes) ((width) * ((6U * (width)) + (pushes) + 19U))

#endif

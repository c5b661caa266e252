/* What the files of this folder share. */
#ifndef CBSA_PLANT_PRIVATE_H
#define CBSA_PLANT_PRIVATE_H

#include "plant/exponential.h"
#include "plant/flow.h"
#include "plant/formulas.h"

/* flow.c */
const Term *real_term(TermStore *store, Rational value);
/* `sum` + `factor` * `term` */
const Term *plus_multiple(TermStore *store, const Term *sum, Rational factor, const Term *term);
const Term *is_within(TermStore *store, const Term *value, const Term *reach);
/* With a slack in its place, the cases of a maximum are in one fact and not in many. */
const Term *stands_for_size(TermStore *store, const Term *slack, const Term *size);
/* Both round outwards. */
Interval interval_around(Enclosure bounds);
Interval disturbance_range(Disturbance disturbance);
/* A short number that is at least `value`, which must be finite and not negative. */
Rational short_above(Arena *arena, double value);
/* With its variables, and no fact yet. */
Advance advance_new(const Equations *equations, size_t stretches, bool to_any_moment);
/* `terms` with those values for the disturbances. */
Terms with_disturbances(const Equations *equations, Terms terms, const Term *const *values);
Terms at_middle(const Equations *equations, Terms terms);

/* x' = Ax + Ew + b, where b depends on what is held. */
typedef struct LinearPlant {
    const Equations *equations;
    Balls a, e;
    const Exponential *exponential;
    Pieces cells;            /* fine ones, for integrals */
    const double **gathered; /* for each cell, at least the integral of |exp(As) E| up to its end */
    const Enclosure *integral, *shares; /* exact: of the whole period, and of each stretch times E */
    const bool *is_steady;              /* a rate that depends on no state */
    double huge_move;
} LinearPlant;

/* linear_plant.c. NULL unless the equations are linear in the states and the disturbances. */
LinearPlant *linear_plant_of(const Equations *equations);
void enclose_linear_period(LinearPlant *plant, Flow *flow);
bool enclose_linear_solution(Arena *arena, const Advance *advance, const Enclosure *arguments,
                             Enclosure *solution);
/* An entry of the integral of exp(As) up to `seconds`, as a short number; and how far off that can be. */
Rational short_integral(const LinearPlant *plant, Balls integral, Rational seconds, size_t entry, int digits,
                        double *error);
/* The most that the disturbances add to a state by that time; and the ends of a line that it stays below. */
double disturbed_by(const LinearPlant *plant, Rational seconds, size_t state);
void disturbed_along(const LinearPlant *plant, const Piece *piece, size_t state, double line[2]);
/* sketch.c. `linear` may be NULL. */
const Sketcher *sketcher_of(const Equations *equations, const LinearPlant *linear);
/* linear_moments.c */
void enclose_linear_moments(const LinearPlant *plant, const bool *is_watched, Flow *flow);

/* The Taylor series of a solution with steady disturbances. */
typedef struct Series {
    const Equations *equations;
    size_t order;
    Terms *derivatives;     /* by time: the 1st to the one after `order`, at their own positions */
    Terms jacobian, inputs; /* by the states, and by the disturbances */
    bool is_finite;
    Formulas rates, terms; /* the terms are all the derivatives */
} Series;

/* From any start in a box. The bounds are on the distance from the series, for an advance of t seconds:
   `remainder` times t^(order + 1); and for each disturbance, its spread times (`square` t^2 + `plain` t). */
typedef struct Region {
    const Interval *box; /* of the states and the held values */
    Rational *remainder, *square, *plain;
    Rational
        *reach; /* of each state, at the period's end, from the series with each disturbance at its middle */
    double looseness;
} Region;

typedef VEC(Region) Regions;

/* series.c */
Series *series_of(const Equations *equations);
void enclose_by_series(const Series *series, const bool *is_watched, Flow *flow);
/* With no regions, it has no fact. */
Advance advance_by_series(const Series *series, Regions regions, const bool *is_watched);
/* At any moment, with any disturbance. NULL if it is beyond all doubles. */
Rational most_slack(const Series *series, const Region *region, size_t state);
/* region.c. False if a solution from there may escape, or meet a place where a rate is undefined. */
bool bound_region(const Series *series, const Interval *box, Region *region);
/* region_search.c: the widest last. `trap` may be NULL. */
Regions find_regions(const Series *series, const Interval *trap);
/* history.c */
History history_of(const Equations *equations, bool tries_hard);
void enclose_by_trap(const Series *series, const bool *is_watched, Flow *flow);
/* integrate.c */
bool enclose_series_solution(Arena *arena, const Advance *advance, const Enclosure *arguments,
                             Enclosure *solution);

#endif

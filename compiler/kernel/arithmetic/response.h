/* Bounds on a linear system from its impulse response. While `active` holds, each step takes the values x
   either to A x + B w, with each disturbance w within its range; or into the box `start`; or nowhere. Then
   the bounds hold. */
#ifndef CBSA_KERNEL_ARITHMETIC_RESPONSE_H
#define CBSA_KERNEL_ARITHMETIC_RESPONSE_H

#include "logic/interval.h"
#include "logic/term_text.h"
#include "model/model.h"

typedef VEC(Rational) Rationals;

typedef struct Response {
    const Term *active; /* this and the values are over a model's states */
    Terms values;
    Terms disturbances; /* over its states and inputs */
    /* Each by rows. A range is a low end and then a high one. */
    Rationals a, b, ranges, start;
    /* Each bound says that a row of `directions`, times x, is at most that. They begin with x[0], -x[0], x[1]
     * and so on. */
    Rationals directions, bounds;
    size_t steps; /* of the response that are added up */
} Response;

void write_response(Text *text, const Response *response);
/* NULL unless its bounds follow from its law. */
const Response *checked_response(Words *words, const Model *model);

/* The most that a direction can reach, if no value has yet been larger than its `sizes`. */
double response_reach(Arena *arena, const Response *response, size_t direction, const double *sizes);

/* What must be proved: of the first state, and of each step. */
const Term *response_starts(const Response *response, TermStore *store);
const Term *response_law(const Response *response, const Model *model);
/* What then holds of every state. */
const Term *response_bounds(const Response *response, TermStore *store);

#endif

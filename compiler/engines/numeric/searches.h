/* Searches in floating point for the certificate of one lemma. Each that succeeds adds it to `text`, and
   leaves the problem's givens marked as the kernel will mark them. */
#ifndef CBSA_ENGINES_NUMERIC_SEARCHES_H
#define CBSA_ENGINES_NUMERIC_SEARCHES_H

#include "kernel/arithmetic/relaxation.h"

typedef enum Outcome { OUTCOME_SHOWN, OUTCOME_FALSE, OUTCOME_GAVE_UP } Outcome;

/* product_search.c: products of two givens, with no matrix. This also finds claims that have no room to
 * spare. */
bool search_products(Problem *problem, Text *text);
/* With no products. It does without the givens after the first `certain` as far as it can. */
bool search_sums(Problem *problem, size_t certain, Text *text);
/* squares_search.c: of degree 2 or 4. */
bool search_squares(Problem *problem, size_t degree, Text *text);
/* box_search.c: OUTCOME_FALSE if it meets a point at which all the givens seem to hold. */
Outcome search_boxes(Problem *problem, size_t most_boxes, Text *text);
/* `point` has a value for each of v0, v1 and so on. */
bool seems_to_hold_at(Problem *problem, const double *point);

#endif

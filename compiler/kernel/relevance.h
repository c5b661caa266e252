/* Which values bear on a goal, for showing to the user. */
#ifndef CBSA_KERNEL_RELEVANCE_H
#define CBSA_KERNEL_RELEVANCE_H

#include "model/model.h"

typedef VEC(Origin) Origins;

enum { MOST_ROWS = 30 };

/* Leaves of variables, results of extern functions, and instances that may be forced; all that the goal
 * reads, and the nearest others up to MOST_ROWS; in the order of their declarations. */
Origins relevant_to(const Model *model, const Check *goal);

#endif

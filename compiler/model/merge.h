#ifndef CBSA_MODEL_MERGE_H
#define CBSA_MODEL_MERGE_H

#include "model/model.h"

/* Removes the states that always equal another or a constant, as `x` and `pre(x)` do between ticks. */
void merge_equal_states(Model *model);

#endif

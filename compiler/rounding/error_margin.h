/* A cheap test that rounding cannot have turned a condition, so that its bounds need not be computed. */
#ifndef CBSA_ROUNDING_ERROR_MARGIN_H
#define CBSA_ROUNDING_ERROR_MARGIN_H

#include "rounding/dataflow.h"

/* Code that is true only if the bounds of `condition` would show it to be surely `found`, with no fault and
   no NaN. It reports nothing. NULL where there is no such test. */
const Code *is_plainly(const Risks *risks, Known known, const Code *condition, bool found);

#endif

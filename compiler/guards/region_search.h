/* Looks for the rest region that the baseline reaches soonest. */
#ifndef CBSA_GUARDS_REGION_SEARCH_H
#define CBSA_GUARDS_REGION_SEARCH_H

#include "guards/modes.h"

typedef struct Rest {
    Chart chart;
    const cbsa_span *region; /* in short decimals; NULL if none was found */
} Rest;

/* `tables` have no rest region. The look-ahead must accept the start, and should accept the `safe` situations
 * within `most_steps`. */
Rest find_rest_region(const Recovery *recovery, const Tables *tables, Charts charts, Situations safe,
                      size_t most_steps, double deadline);
Tables tables_for(const Recovery *recovery, const Tables *tables, Rest rest);

#endif

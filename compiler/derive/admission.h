/* The guard that keeps a system where its baseline can recover it. For a worker. */
#ifndef CBSA_DERIVE_ADMISSION_H
#define CBSA_DERIVE_ADMISSION_H

#include "derive/recovery.h"
#include "derive/view.h"

/* Where the advanced block must not stand, as far as the component can tell at one moment. */
typedef struct Refusal {
    Game *game;
    View view;
    const Term *ranges; /* the moment is reached, with all values in their ranges */
    Region region;      /* over the view */
    bool is_blind;      /* it allows for values that it cannot read */
    bool needs_history; /* and is safe only in states that the baseline can recover */
    bool is_total;      /* after the first step it admits nothing that the baseline would not do */
} Refusal;

/* The refusal is that of the moment at which the guard is to stand.
 */
Refusal find_refusal(const Scene *scene, const Recovery *recovery);
/* Only its `switch_when` or its `require`; neither, if nothing need be refused. */
Contract phrase_guard(const Scene *scene, const Refusal *refusal);

#endif

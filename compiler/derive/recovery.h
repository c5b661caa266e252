/* The states of a system from which the baseline may fail. For a worker. */
#ifndef CBSA_DERIVE_RECOVERY_H
#define CBSA_DERIVE_RECOVERY_H

#include "derive/closure.h"
#include "derive/scene.h"

typedef struct Recovery {
    Ending ending;            /* unless it is closed, there is no more */
    bool guessed;             /* other states may count as lost too */
    const Term *known, *lost; /* over the states between two steps */
    /* Over the transition's states, after the first tick of a step. NULL if the later ticks are not linear.
     */
    const Term *lost_after_tick;
} Recovery;

Recovery find_recovery(const Scene *scene, double deadline);
/* The step of one of the scene's games ends in a lost state, or breaks a goal that the decision can sway. Its
 * early facts are left to the caller. */
const Term *step_loses(const Scene *scene, const Game *game, const Recovery *recovery);

#endif

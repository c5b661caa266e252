/* A transition has only the values at the end of a tick. Running the tick again on the same variables gives
   the same terms, and can be watched on the way. */
#ifndef CBSA_DERIVE_WATCH_H
#define CBSA_DERIVE_WATCH_H

#include "model/transition.h"

/* Called as the tick takes in the transition's input at `position`. */
typedef void Onlooker(void *context, const Executor *executor, size_t position);

/* Returns the executor as the tick leaves it. */
const Executor *watch_tick(const Transition *transition, Onlooker *onlooker, void *context);

#endif

/* A component's code as a contract. Each function takes a scene of the component alone, in a worker. */
#ifndef CBSA_DERIVE_SUMMARY_H
#define CBSA_DERIVE_SUMMARY_H

#include "derive/scene.h"

/* All that the step does to the outputs which the system heeds: what the baseline does, or else what the
   guard admits. It holds whatever the inputs are. */
const char *phrase_guarantee(const Scene *scene);
/* The inputs under which no step breaks an obligation of the component. NULL if that is all of them, or none.
 */
const char *phrase_assumption(const Scene *scene);

#endif

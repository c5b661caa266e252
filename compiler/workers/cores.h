/* How many processes can really run at once. */
#ifndef CBSA_WORKERS_CORES_H
#define CBSA_WORKERS_CORES_H

#include <stddef.h>

/* At least 1. On Linux, no more than this process's CPU affinity and quota allow. */
size_t usable_cores(void);

#endif

/* The life of a worker process: it takes jobs from `channel` until that is closed. */
#ifndef CBSA_PROVE_WORKER_H
#define CBSA_PROVE_WORKER_H

#include "core/program.h"

typedef VEC(const Program *) Programs;

/* `cache` may be NULL. */
void serve_jobs(int channel, Programs programs, const char *cache);

#endif

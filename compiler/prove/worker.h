/* The life of a worker process: it takes jobs from `channel` until that is closed. */
#ifndef CBSA_PROVE_WORKER_H
#define CBSA_PROVE_WORKER_H

#include "prove/prove.h"

typedef VEC(const Program *) Programs;

void serve_jobs(int channel, Programs programs, const ProveOptions *options);

#endif

/* Work that needs Z3, done in a worker process, which the deadline ends, and so does the end of this one. The
   worker sends what it finds as pairs of a key and a value, so that what came before the deadline counts. */
#ifndef CBSA_DERIVE_ERRAND_H
#define CBSA_DERIVE_ERRAND_H

#include "base/arena.h"
#include "workers/process.h"

typedef struct Errand {
    ProcessBody *work;
    void (*hear)(void *context, const char *key, const char *value);
    void *context; /* of both */
    double deadline;
} Errand;

void tell(int channel, const char *key, const char *value);
/* Returns the reason to give if the worker has not told all that it should. */
const char *run_errand(Arena *arena, Errand errand);

#endif

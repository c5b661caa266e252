/* The processes behind an isolated call.

   A warden, forked once, forks each worker and kills it, so the control loop never forks or waits. Every
   worker has a socket of its own, which is closed when the worker is given up: that is why a late answer can
   never be taken for a new one. Messages are whole or absent, and no memory is shared. */
#ifndef CBSA_POSIX_WARDEN_H
#define CBSA_POSIX_WARDEN_H

#include <cbsa/cbsa.h>

#include <sys/types.h>

/* A request is this, `in` and `out`. An answer is this and `out`. */
typedef struct {
    uint64_t sequence;
    uint64_t succeeded;
} cbsa_heading;

/* Sends a worker's socket on `channel`, and again with a new worker for each byte that it is sent. Ends, with
   its worker, when `channel` is closed or `parent` is gone. */
__attribute__((noreturn)) void cbsa_be_warden(int channel, pid_t parent, const cbsa_untrusted *call,
                                              void *user);

#endif

/* The processes behind an isolated call.

   A warden forks each worker and kills it, so the control loop forks only to replace a warden. Every worker
   has a socket of its own, which is closed when the worker is given up. Messages are whole or absent, and no
   memory is shared. */
#ifndef CBSA_POSIX_WARDEN_H
#define CBSA_POSIX_WARDEN_H

#include <cbsa/cbsa.h>

#include <sys/types.h>

/* A request is this, `in` and `out`. An answer is this and `out`. A worker first says that it is warm, with
   an answer to request 0. */
typedef struct {
    uint64_t sequence;
    uint64_t succeeded;
} cbsa_heading;

typedef struct {
    const cbsa_untrusted *call;
    void *user;
    bool (*warm_up)(void *user);
    bool host_has_threads;
} cbsa_controller_job;

/* Sends a worker's socket on `channel`, and again with a new worker for each byte that it is sent. Ends, with
   its worker, when `channel` is closed or `parent` is gone. */
__attribute__((noreturn)) void cbsa_be_warden(int channel, pid_t parent, const cbsa_controller_job *job);
/* Answers requests until `channel` is closed. */
__attribute__((noreturn)) void cbsa_be_worker(int channel, pid_t warden, const cbsa_controller_job *job,
                                              bool may_flush_all);

/* Gives up real-time priority, and all that could reach the plant, but `channel`. False if the priority
 * stays. */
bool cbsa_disinherit(int channel, bool *may_flush_all);
/* All of them, or else standard output unless it is locked. */
void cbsa_flush_streams(bool all);

#endif

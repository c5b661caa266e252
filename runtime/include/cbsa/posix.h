/* The part of libcbsa that needs an operating system: controllers in processes of their own, and a periodic
 * loop. */
#ifndef CBSA_POSIX_H
#define CBSA_POSIX_H

#include <cbsa/cbsa.h>

CBSA_BEGIN_C

typedef struct cbsa_isolation cbsa_isolation;

typedef struct {
    uint64_t calls;
    uint64_t late; /* no answer by the deadline */
    uint64_t lost; /* the process ended, or did not answer properly */
    uint64_t restarts;
} cbsa_isolation_counts;

typedef struct {
    int64_t deadline_ns;
    /* Runs in each new process of the controller, before its first call and outside any deadline. May be
     * NULL. */
    bool (*warm_up)(void *user);
    /* How long the warm-up may take, and then the first call, before the process is replaced. 0 means 10 s.
     */
    int64_t warm_up_ns;
} cbsa_isolation_options;

/* From now on `call` runs in a process of its own, a copy of this one as it is now, and fails unless it
   answers within `deadline_ns`. Returns NULL, with errno set, if that cannot be arranged. Call it after the
   system's init. */
cbsa_isolation *cbsa_isolate(cbsa_run *run, cbsa_untrusted *call, int64_t deadline_ns);
/* The same, but it returns only after the first warm-up. */
cbsa_isolation *cbsa_isolate_with(cbsa_run *run, cbsa_untrusted *call, const cbsa_isolation_options *options);
cbsa_isolation_counts cbsa_isolation_counts_of(const cbsa_isolation *isolation);
/* Ends the processes. The call runs in this process again. */
void cbsa_isolation_end(cbsa_isolation *isolation);

/* What to do when a tick ends after the next should have begun. */
typedef enum {
    CBSA_OVERRUN_SKIP,     /* wait for the next multiple of the period */
    CBSA_OVERRUN_CATCH_UP, /* run the missed ticks at once */
    CBSA_OVERRUN_STOP
} cbsa_overrun_policy;

typedef struct {
    int64_t period_ns;
    cbsa_overrun_policy policy;
    int priority; /* for SCHED_FIFO; 0 leaves scheduling alone */
    bool lock_memory;
    bool (*tick)(void *user);                                       /* false ends the loop */
    void (*on_overrun)(void *user, uint64_t tick, int64_t late_ns); /* may be NULL */
    void *user;
} cbsa_loop;

typedef struct {
    uint64_t ticks, overruns, skipped;
    int64_t longest_tick_ns, latest_start_ns;
} cbsa_loop_counts;

typedef enum {
    CBSA_LOOP_FINISHED,
    CBSA_LOOP_SIGNALLED, /* by SIGINT, SIGTERM or SIGHUP, between two ticks */
    CBSA_LOOP_OVERRAN,
    CBSA_LOOP_FAILED /* before the first tick; errno says why */
} cbsa_loop_end;

/* Runs `tick` at absolute times on the monotonic clock. Signals and scheduling are put back after. Memory is
   unlocked only if none was locked before. */
cbsa_loop_end cbsa_run_loop(const cbsa_loop *loop, cbsa_loop_counts *counts);

CBSA_END_C

#endif

#define _POSIX_C_SOURCE 200809L

#include <cbsa/posix.h>

#include "clock.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <sys/mman.h>

typedef struct {
    sigset_t stopping, mask;
    int policy;
    struct sched_param priority;
} surroundings;

static void add_unless_ignored(sigset_t *set, int number)
{
    struct sigaction present;
    if ((sigaction(number, NULL, &present) == 0) && (present.sa_handler != SIG_IGN)) {
        (void)sigaddset(set, number);
    }
}

static void leave(const cbsa_loop *loop, const surroundings *before)
{
    const int reason = errno;
    if (loop->priority != 0) {
        (void)sched_setscheduler(0, before->policy, &before->priority);
    }
    if (loop->lock_memory) {
        (void)munlockall();
    }
    (void)sigprocmask(SIG_SETMASK, &before->mask, NULL);
    errno = reason;
}

/* The signals are blocked and waited for, so none cuts a tick short and no handler is needed. */
static bool enter(const cbsa_loop *loop, surroundings *before)
{
    (void)sigemptyset(&before->stopping);
    add_unless_ignored(&before->stopping, SIGINT);
    add_unless_ignored(&before->stopping, SIGTERM);
    add_unless_ignored(&before->stopping, SIGHUP);
    (void)sigprocmask(SIG_BLOCK, &before->stopping, &before->mask);
    before->policy = sched_getscheduler(0);
    (void)sched_getparam(0, &before->priority);
    const struct sched_param wanted = {.sched_priority = loop->priority};
    return (!loop->lock_memory || (mlockall(MCL_CURRENT | MCL_FUTURE) == 0)) &&
           ((loop->priority == 0) || (sched_setscheduler(0, SCHED_FIFO, &wanted) == 0));
}

/* False if a signal came. A long wait is cut into pieces, so that a signal is not kept waiting for it. */
static bool wait_until(const sigset_t *stopping, int64_t release)
{
    const int64_t longest_sleep = CBSA_NS_PER_S / 20;
    const struct timespec no_time = {0, 0};
    bool signalled = false;
    for (int64_t now = cbsa_now_ns(); !signalled; now = cbsa_now_ns()) {
        while (sigtimedwait(stopping, NULL, &no_time) > 0) {
            signalled = true;
        }
        if (signalled || (now >= release)) {
            break;
        }
        const struct timespec wake =
            cbsa_timespec(((release - now) > longest_sleep) ? (now + longest_sleep) : release);
        (void)clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &wake, NULL);
    }
    return !signalled;
}

static void keep_largest(int64_t *largest, int64_t value)
{
    *largest = (value > *largest) ? value : *largest;
}

static cbsa_loop_end run_ticks(const cbsa_loop *loop, const sigset_t *stopping, cbsa_loop_counts *counts)
{
    for (int64_t release = cbsa_now_ns(); wait_until(stopping, release);) {
        const int64_t start = cbsa_now_ns();
        const bool goes_on = loop->tick(loop->user);
        const int64_t end = cbsa_now_ns();
        keep_largest(&counts->latest_start_ns, start - release);
        keep_largest(&counts->longest_tick_ns, end - start);
        release += loop->period_ns;
        counts->overruns += (end > release) ? 1U : 0U;
        if ((end > release) && (loop->on_overrun != NULL)) {
            loop->on_overrun(loop->user, counts->ticks, end - release);
        }
        counts->ticks++;
        if (!goes_on || ((end > release) && (loop->policy == CBSA_OVERRUN_STOP))) {
            return goes_on ? CBSA_LOOP_OVERRAN : CBSA_LOOP_FINISHED;
        }
        if ((end > release) && (loop->policy == CBSA_OVERRUN_SKIP)) {
            const int64_t missed = 1 + ((end - release) / loop->period_ns);
            counts->skipped += (uint64_t)missed;
            release += missed * loop->period_ns;
        }
    }
    return CBSA_LOOP_SIGNALLED;
}

cbsa_loop_end cbsa_run_loop(const cbsa_loop *loop, cbsa_loop_counts *counts)
{
    if ((loop == NULL) || (counts == NULL) || (loop->tick == NULL) || (loop->period_ns <= 0) ||
        (loop->period_ns > (INT64_MAX / 4))) {
        errno = EINVAL;
        return CBSA_LOOP_FAILED;
    }
    cbsa_clear(counts, sizeof *counts);
    surroundings before;
    const cbsa_loop_end end =
        enter(loop, &before) ? run_ticks(loop, &before.stopping, counts) : CBSA_LOOP_FAILED;
    leave(loop, &before);
    return end;
}

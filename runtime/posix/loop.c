#define _GNU_SOURCE

#include <cbsa/posix.h>

#include "clock.h"
#include "scheduling.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

typedef struct {
    sigset_t stopping, mask;
    cbsa_scheduling scheduling;
    bool had_locks, locked_new_memory;
} surroundings;

static void add_unless_ignored(sigset_t *set, int number)
{
    struct sigaction present;
    if ((sigaction(number, NULL, &present) == 0) && (present.sa_handler != SIG_IGN)) {
        (void)sigaddset(set, number);
    }
}

/* Negative if it cannot be told. */
static long locked_kilobytes(void)
{
    static const char label[] = "VmLck:";
    FILE *const status = fopen("/proc/self/status", "re");
    long locked = -1;
    for (char line[128]; (status != NULL) && (fgets(line, sizeof line, status) != NULL);) {
        if (strncmp(line, label, sizeof label - 1U) == 0) {
            locked = strtol(&line[sizeof label - 1U], NULL, 10);
        }
    }
    if (status != NULL) {
        (void)fclose(status);
    }
    return locked;
}

/* Only a new mapping shows whether MCL_FUTURE is in force. */
static void note_locks(surroundings *before)
{
    const long without = locked_kilobytes();
    void *const page = mmap(NULL, 1U, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    const long with = locked_kilobytes();
    before->had_locks = with != 0;
    before->locked_new_memory = (with < 0) || (with > without);
    if (page != MAP_FAILED) {
        (void)munmap(page, 1U);
    }
}

/* Locks do not nest, so the host's cannot be told from the loop's, and all of them stay. */
static void restore_locks(const surroundings *before)
{
    if (!before->had_locks) {
        (void)munlockall();
    } else if (!before->locked_new_memory) {
        (void)mlockall(MCL_CURRENT);
    }
}

static void leave(const cbsa_loop *loop, const surroundings *before)
{
    const int reason = errno;
    if (loop->priority != 0) {
        (void)cbsa_set_scheduling(before->scheduling.policy, before->scheduling.parameters.sched_priority);
    }
    if (loop->lock_memory) {
        restore_locks(before);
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
    before->scheduling = cbsa_get_scheduling();
    if (loop->lock_memory) {
        note_locks(before);
    }
    return (!loop->lock_memory || (mlockall(MCL_CURRENT | MCL_FUTURE) == 0)) &&
           ((loop->priority == 0) || cbsa_set_scheduling(SCHED_FIFO, loop->priority));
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
    surroundings before = {.had_locks = true};
    const cbsa_loop_end end =
        enter(loop, &before) ? run_ticks(loop, &before.stopping, counts) : CBSA_LOOP_FAILED;
    leave(loop, &before);
    return end;
}

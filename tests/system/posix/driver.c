/* Drives guard.cbsa through runtime/posix, for test_posix.py, and prints what happened. */
#define _GNU_SOURCE

#include "Guard.h"

#include <cbsa/posix.h>
#include <cbsa/trace.h>
#include <errno.h>
#include <inttypes.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

enum { FAULTY_ORDER = 3, DESCRIPTORS = 64, FRAMES = 41, MS = 1000000 };

static const char *fault = "";
static Guard *guard;

static bool is(const char *name)
{
    return strcmp(fault, name) == 0;
}

static void misbehave(void)
{
    if (is("segfault"))
        (void)raise(SIGSEGV);
    if (is("exit"))
        exit(0);
    if (is("stop"))
        (void)raise(SIGSTOP);
    if (is("late"))
        (void)usleep(1500000);
    for (int descriptor = 3; is("half") && descriptor < DESCRIPTORS; descriptor++)
        if (write(descriptor, "half", 4) == 4)
            (void)pause();
    if (is("scribble")) {
        memset(guard, 0xFF, sizeof *guard);
        abort();
    }
    if (is("orphan"))
        (void)kill(*(const pid_t *)guard->run.user, SIGKILL);
    for (volatile bool spins = is("loop") || is("orphan"); spins;) {
    }
}

bool Valve_think(void *user, const Valve_think_in *in, Valve_think_out *out)
{
    (void)user;
    out->echo = in->order;
    memset(&out->mode, is("record") && in->order % 7 == 0 ? 0x7F : 0, sizeof out->mode);
    if (in->order == FAULTY_ORDER)
        misbehave();
    return !is("record") || in->order % 5 != 0;
}

static int isolate(void)
{
    cbsa_isolation *isolation = cbsa_isolate(&guard->run, &guard->untrusted.Valve_think, 1000 * (int64_t)MS);
    for (int order = 1; isolation && order <= 5; order++) {
        (void)Guard_tick(guard, &(Guard_inputs){.order = order});
        printf("%" PRId64 " ", guard->vars.echo);
    }
    if (isolation)
        printf("restarts %" PRIu64 "\n", cbsa_isolation_counts_of(isolation).restarts);
    cbsa_isolation_end(isolation);
    return !isolation;
}

static double microseconds_a_tick(void)
{
    enum { TICKS = 20000 };
    struct timespec from;
    struct timespec to;
    (void)clock_gettime(CLOCK_MONOTONIC, &from);
    for (int i = 0; i < TICKS; i++)
        (void)Guard_tick(guard, &(Guard_inputs){.order = i});
    (void)clock_gettime(CLOCK_MONOTONIC, &to);
    return ((double)(to.tv_sec - from.tv_sec) * 1e6 + (double)(to.tv_nsec - from.tv_nsec) / 1e3) / TICKS;
}

static int measure(void)
{
    const double direct = microseconds_a_tick();
    cbsa_isolation *isolation = cbsa_isolate(&guard->run, &guard->untrusted.Valve_think, 1000 * (int64_t)MS);
    const double isolated = microseconds_a_tick();
    printf("a tick with a direct call %.2f us, with an isolated one %.2f us, ratio %.0f\n", direct, isolated,
           isolated / direct);
    cbsa_isolation_end(isolation);
    return !isolation;
}

static int record(int ticks, const char *path)
{
    static Guard frames[FRAMES];
    cbsa_recorder recorder;
    Guard_start_recorder(&recorder, guard, frames, FRAMES);
    for (int i = 0; i < ticks; i++) {
        (void)cbsa_force_baseline(&guard->simplex.Valve.who, i % 11 == 0);
        (void)Guard_tick(guard, &(Guard_inputs){.order = i, .level = (i * i % 13) / 13.0});
        cbsa_record(&recorder);
        printf("%d,%" PRId64, i, guard->vars.echo);
        cbsa_print_real(stdout, guard->state.Valve.total);
        cbsa_print_violations(stdout, guard->clauses, Guard_clause_count, (uint64_t)i);
    }
    FILE *file = fopen(path, "w");
    const bool written = file && cbsa_recorder_write(&recorder, file);
    return !(file && fclose(file) == 0 && written);
}

static bool slow_third_tick(void *user)
{
    int *ticks = user;
    if (++*ticks == 3 && !is("signal"))
        (void)usleep(35000);
    if (*ticks == 3 && is("signal"))
        (void)raise(SIGTERM);
    return *ticks < 6;
}

static int loop(void)
{
    int ticks = 0;
    const cbsa_loop plan = {.period_ns = 10 * (int64_t)MS,
                            .policy = is("skip")      ? CBSA_OVERRUN_SKIP
                                      : is("give-up") ? CBSA_OVERRUN_STOP
                                                      : CBSA_OVERRUN_CATCH_UP,
                            .tick = slow_third_tick,
                            .user = &ticks};
    cbsa_loop_counts counts;
    const cbsa_loop_end end = cbsa_run_loop(&plan, &counts);
    printf("%d %" PRIu64 " %" PRIu64 " %" PRIu64 "\n", (int)end, counts.ticks, counts.overruns,
           counts.skipped);
    return 0;
}

static long locked_kilobytes(void)
{
    FILE *status = fopen("/proc/self/status", "r");
    long locked = -1;
    for (char line[256]; status && fgets(line, sizeof line, status);)
        if (strncmp(line, "VmLck:", 6) == 0)
            locked = strtol(line + 6, NULL, 10);
    if (status)
        fclose(status);
    return locked;
}

static bool print_privileges(void *user)
{
    struct sched_param present;
    (void)user;
    sched_getparam(0, &present);
    printf("%s %d %s\n", sched_getscheduler(0) == SCHED_FIFO ? "fifo" : "other", present.sched_priority,
           locked_kilobytes() > 0 ? "locked" : "free");
    return false;
}

static int privileged(int priority)
{
    const cbsa_loop plan = {
        .period_ns = MS, .tick = print_privileges, .priority = priority, .lock_memory = true};
    cbsa_loop_counts counts;
    if (cbsa_run_loop(&plan, &counts) == CBSA_LOOP_FAILED)
        puts(errno == EINVAL ? "invalid" : "not permitted");
    return print_privileges(NULL);
}

int main(int argc, char **argv)
{
    static pid_t self;
    self = getpid();
    /* Shared memory is the one kind that a forked process could write through. */
    guard = mmap(NULL, sizeof *guard, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (argc < 2 || guard == MAP_FAILED)
        return 2;
    Guard_init(guard, &self);
    fault = argv[1];
    if (is("record") && argc == 4)
        return record((int)strtol(argv[2], NULL, 10), argv[3]);
    if (is("privileged") && argc == 3)
        return privileged((int)strtol(argv[2], NULL, 10));
    if (is("skip") || is("catch-up") || is("give-up") || is("signal"))
        return loop();
    return is("measure") ? measure() : isolate();
}

#include "unit.h"

#include "base/clock.h"
#include "workers/process.h"

#include <stdlib.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static double wall_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static double seconds_left_out(void)
{
    const double own = seconds_now();
    return wall_seconds() - own;
}

static void tell_seconds_left_out(void *context, int channel)
{
    (void)context;
    double seconds = 0;
    while (read(channel, &seconds, 1) == 1) {
        seconds = seconds_left_out();
        if (write(channel, &seconds, sizeof seconds) < 0)
            return;
    }
}

/* A worker learns of it from a beat that is late, and so misses up to a second. */
static bool both_leave_out(double seconds)
{
    Process worker;
    setpgid(0, 0);
    signal(SIGTSTP, SIG_DFL);
    if (!process_start(&worker, tell_seconds_left_out, NULL, 60))
        return false;
    raise(SIGTSTP);
    double by_worker = 0;
    const bool answers =
        write(worker.channel, "", 1) == 1 && read(worker.channel, &by_worker, sizeof by_worker) > 0;
    process_end(&worker);
    return answers && seconds_left_out() >= seconds && by_worker >= seconds - 1;
}

static void time_spent_stopped_counts_for_no_process(void **arena)
{
    (void)arena;
    enum { STOPPED_SECONDS = 2 };
    const pid_t job = fork();
    if (job == 0)
        _Exit(both_leave_out(0.75 * STOPPED_SECONDS) ? EXIT_SUCCESS : EXIT_FAILURE);
    int status = 0;
    assert_int_equal(waitpid(job, &status, WUNTRACED), job);
    assert_true(WIFSTOPPED(status));
    sleep(STOPPED_SECONDS);
    kill(job, SIGCONT);
    assert_int_equal(waitpid(job, &status, 0), job);
    assert_int_equal(status, 0);
}

RUN_TESTS("workers", TEST(time_spent_stopped_counts_for_no_process))

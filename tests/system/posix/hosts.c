/* Isolates a controller from hosts of several kinds, for test_hosts.py. `hosts SCENE` prints what happened.
 */
#define _GNU_SOURCE

#include "Guard.h"

#include <cbsa/posix.h>
#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <unistd.h>

enum { MS = 1000000, LOAD_US = 300000, STEPS = 50, SUMMED = 1000, MOST_TICKS = 2000 };

static const char *scene = "";
static Guard guard;
static FILE *log_file;
static int motor[2];
static bool is_loaded;

static bool is(const char *name)
{
    return strcmp(scene, name) == 0;
}

static bool load(void *user)
{
    (void)user;
    if (!is_loaded)
        (void)usleep(LOAD_US);
    is_loaded = true;
    return !is("failing-warm-up");
}

static int64_t parallel_sum(void)
{
    int64_t sum = 0;
#ifdef _OPENMP
#pragma omp parallel for reduction(+ : sum) num_threads(3)
#endif
    for (int i = 0; i < SUMMED; i++)
        sum += i;
    return sum;
}

static void log_everywhere(int64_t order)
{
    FILE *own = fopen("own.txt", "a");
    fprintf(log_file, "step %d\n", (int)order);
    if (order < STEPS)
        fflush(log_file);
    if (write(motor[1], "!", 1) != 1 || !own || fclose(own) != 0)
        abort();
}

bool Valve_think(void *user, const Valve_think_in *in, Valve_think_out *out)
{
    out->echo = in->order;
    if (is("log"))
        log_everywhere(in->order);
    if (is("cold") || is("warm"))
        (void)load(user);
    if (is("openmp"))
        out->echo += parallel_sum() - SUMMED * (SUMMED - 1) / 2;
    if (is("priority"))
        out->echo = syscall(SYS_sched_getscheduler, 0) == SCHED_OTHER ? in->order : 0;
    if (is("overslept") && in->order == 2)
        (void)usleep(LOAD_US / 6);
    if (in->order < 0)
        abort();
    return true;
}

static bool is_advanced(int64_t order)
{
    (void)Guard_tick(&guard, &(Guard_inputs){.order = order});
    return guard.vars.who == CBSA_AC && guard.vars.echo == order;
}

static void count_advanced(void)
{
    int advanced = 0;
    for (int order = 1; order <= STEPS; order++)
        advanced += is_advanced(order);
    printf("%d of %d\n", advanced, STEPS);
}

static void await_advanced(void)
{
    int ticks = 0;
    for (; ticks < MOST_TICKS && !is_advanced(1); ticks++)
        (void)usleep(2000);
    puts(ticks == 0 ? "at once" : ticks < MOST_TICKS ? "in the end" : "never");
}

static void *read_for_ever(void *stream)
{
    char line[8];
    return fgets(line, sizeof line, stream);
}

static void start_reader(FILE *stream)
{
    pthread_t thread;
    if (pthread_create(&thread, NULL, read_for_ever, stream) != 0)
        abort();
    while (ftrylockfile(stream) == 0) {
        funlockfile(stream);
        (void)usleep(1000);
    }
}

static pid_t only_child(void)
{
    char text[64] = "";
    FILE *children = fopen("/proc/thread-self/children", "r");
    if (!children || !fgets(text, sizeof text, children))
        abort();
    fclose(children);
    return (pid_t)strtol(text, NULL, 10);
}

/* The host is held up until the answer has come, and its deadline has passed. */
static void oversleep(int number)
{
    (void)number;
    (void)poll(NULL, 0, 3 * LOAD_US / 1000);
}

static void prepare(void)
{
    if (pipe(motor) != 0)
        abort();
    if (is("log")) {
        log_file = fopen("log.txt", "w");
        fputs("from the host\n", log_file);
    }
    if (is("reader") && dup2(motor[0], STDIN_FILENO) == STDIN_FILENO) {
        start_reader(stdin);
        start_reader(fdopen(motor[0], "r"));
    }
    if (is("openmp"))
        (void)parallel_sum();
    if (is("priority") &&
        syscall(SYS_sched_setscheduler, 0, SCHED_FIFO, &(struct sched_param){.sched_priority = 5}) != 0)
        puts("not permitted");
}

static void play(void)
{
    if (is("cold") || is("warm")) {
        await_advanced();
        (void)is_advanced(-1);
        await_advanced();
    } else if (is("killed-warden") || is("stopped-warden")) {
        (void)kill(only_child(), is("killed-warden") ? SIGKILL : SIGSTOP);
        (void)is_advanced(-1);
        await_advanced();
    } else if (is("overslept")) {
        await_advanced();
        (void)signal(SIGALRM, oversleep);
        (void)setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {0, LOAD_US / 30}}, NULL);
        puts(is_advanced(2) ? "taken" : "refused");
    }
    await_advanced();
}

static bool is_locked(void)
{
    FILE *status = fopen("/proc/self/status", "r");
    long locked = 0;
    for (char line[256]; status && fgets(line, sizeof line, status);)
        locked += strncmp(line, "VmLck:", 6) == 0 ? strtol(line + 6, NULL, 10) : 0;
    if (status)
        fclose(status);
    return locked > 0;
}

static bool print_policy(void *user)
{
    (void)user;
    puts(syscall(SYS_sched_getscheduler, 0) == SCHED_FIFO ? "fifo" : "other");
    return false;
}

static int loop_with_locks(void)
{
    const cbsa_loop plan = {.period_ns = MS, .tick = print_policy, .priority = 5, .lock_memory = true};
    cbsa_loop_counts counts;
    if ((is("all-locked") ? mlockall(MCL_CURRENT | MCL_FUTURE) : mlock(&guard, sizeof guard)) != 0 ||
        (cbsa_run_loop(&plan, &counts) == CBSA_LOOP_FAILED && errno != ENOSYS))
        return puts("not permitted") < 0;
    return puts(is_locked() ? "locked" : "free") < 0;
}

int main(int count, char **arguments)
{
    scene = arguments[count - 1];
    if (is("all-locked") || is("one-lock"))
        return loop_with_locks();
    Guard_init(&guard, NULL);
    prepare();
    const bool warms = strstr(scene, "warm") != NULL;
    const cbsa_isolation_options options = {
        .deadline_ns = (is("cold") || warms || strstr(scene, "warden") ? 100 : 500) * (int64_t)MS,
        .warm_up = warms ? load : NULL,
        .warm_up_ns = is("slow-warm-up") ? MS : 0};
    cbsa_isolation *isolation = cbsa_isolate_with(&guard.run, &guard.untrusted.Valve_think, &options);
    if (!isolation)
        puts(errno == ETIMEDOUT ? "timed out" : errno == ECANCELED ? "cancelled" : strerror(errno));
    else if (is("log") || is("reader") || is("openmp") || is("priority"))
        count_advanced();
    else
        play();
    cbsa_isolation_end(isolation);
    char command = 0;
    if (is("log") && (fclose(log_file) != 0 || close(motor[1]) != 0 || read(motor[0], &command, 1) != 0))
        puts("the motor was reached");
    (void)fflush(stdout);
    /* A reader still holds its stream. */
    _Exit(EXIT_SUCCESS);
}

#include "workers/process.h"

#include "base/clock.h"
#include "workers/suspension.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef USE_LINUX
#include <sys/prctl.h>
#endif

enum { BEAT_SECONDS = 1, SPARE_SECONDS = 2 };

static struct {
    pid_t parent;
    double last_beat, end;
} life;

/* A beat comes late when the worker has been stopped, and that time does not count. */
static void beat(int signal_number)
{
    (void)signal_number;
    const double lateness = seconds_now() - life.last_beat - BEAT_SECONDS;
    if (lateness > 0)
        clock_leave_out(lateness);
    life.last_beat = seconds_now();
    if (getppid() != life.parent || life.last_beat > life.end)
        _Exit(EXIT_FAILURE);
    alarm(BEAT_SECONDS);
}

static bool tie_to_parent(int channel, pid_t parent, double most_seconds)
{
#ifdef USE_LINUX
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    /* In a group of its own, a stopped worker cannot draw a SIGHUP on the user's pipeline. */
    setpgid(0, 0);
    suspension_ignore();
    life.parent = parent;
    life.last_beat = seconds_now();
    life.end = life.last_beat + most_seconds + SPARE_SECONDS;
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = beat, .sa_flags = SA_RESTART}, NULL);
    alarm(BEAT_SECONDS);
    close(STDOUT_FILENO);
    return getppid() == parent && send(channel, "", 1, MSG_NOSIGNAL) == 1;
}

/* A worker that was stopped before it had tied its life to this process would outlive it. */
static void wait_until_ready(int channel)
{
    char ready = 0;
    while (recv(channel, &ready, 1, 0) < 0 && errno == EINTR)
        continue;
}

static bool fork_worker(Process *process, ProcessBody *body, void *context, double most_seconds)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0)
        return false;
    const pid_t parent = getpid();
    const pid_t child = fork();
    if (child == 0) {
        close(ends[0]);
        if (tie_to_parent(ends[1], parent, most_seconds))
            body(context, ends[1]);
        _Exit(EXIT_SUCCESS);
    }
    close(ends[1]);
    if (child < 0) {
        close(ends[0]);
        return false;
    }
    wait_until_ready(ends[0]);
    *process = (Process){.id = child, .channel = ends[0]};
    return true;
}

bool process_start(Process *process, ProcessBody *body, void *context, double most_seconds)
{
    sigset_t before;
    suspension_hold(&before);
    const bool started = fork_worker(process, body, context, most_seconds);
    if (started)
        suspension_add(process);
    sigprocmask(SIG_SETMASK, &before, NULL);
    return started;
}

void process_set_paused(Process *process, bool paused)
{
    if (paused == (bool)process->paused)
        return;
    process->paused = paused;
    kill(process->id, paused ? SIGSTOP : SIGCONT);
}

void process_end(Process *process)
{
    kill(process->id, SIGKILL);
    suspension_remove(process);
    while (waitpid(process->id, NULL, 0) < 0 && errno == EINTR)
        continue;
    close(process->channel);
    process->id = 0;
}

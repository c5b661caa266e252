#include "workers/process.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

static bool tie_to_parent(int channel, pid_t parent, double most_seconds)
{
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    /* In a group of its own, a stopped worker cannot draw a SIGHUP on the user's pipeline. */
    setpgid(0, 0);
    alarm(most_seconds < 1e9 ? (unsigned)fmax(most_seconds, 0) + 2 : 0);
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

bool process_start(Process *process, ProcessBody *body, void *context, double most_seconds)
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
    *process = (Process){child, ends[0]};
    return true;
}

void process_end(Process *process)
{
    kill(process->id, SIGKILL);
    while (waitpid(process->id, NULL, 0) < 0 && errno == EINTR)
        continue;
    close(process->channel);
    process->id = 0;
}

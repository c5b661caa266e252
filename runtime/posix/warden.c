#define _GNU_SOURCE

#include "warden.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LOOK_FOR_PARENT_MS = 50, LAST_WORDS_MS = 100 };

static bool hand_over(int channel, int descriptor)
{
    union {
        char bytes[CMSG_SPACE(sizeof(int))];
        size_t aligned;
    } control;
    memset(&control, 0, sizeof control);
    char byte = 0;
    struct iovec content = {&byte, 1U};
    struct msghdr message = {
        .msg_iov = &content, .msg_iovlen = 1U, .msg_control = &control, .msg_controllen = sizeof control};
    struct cmsghdr *const rights = CMSG_FIRSTHDR(&message);
    rights->cmsg_level = SOL_SOCKET;
    rights->cmsg_type = SCM_RIGHTS;
    rights->cmsg_len = CMSG_LEN(sizeof descriptor);
    memcpy(CMSG_DATA(rights), &descriptor, sizeof descriptor);
    return sendmsg(channel, &message, MSG_NOSIGNAL) > 0;
}

/* Returns the worker, or 0 if there can be none just now. */
static pid_t start_worker(int channel, const cbsa_controller_job *job, bool may_flush_all)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends) != 0) {
        return 0;
    }
    const pid_t warden = getpid();
    const pid_t worker = fork();
    if (worker == 0) {
        (void)close(channel);
        (void)close(ends[0]);
        cbsa_be_worker(ends[1], warden, job, may_flush_all);
    }
    if (worker > 0) {
        (void)setpgid(worker, worker);
        (void)hand_over(channel, ends[0]);
    }
    (void)close(ends[0]);
    (void)close(ends[1]);
    return (worker > 0) ? worker : 0;
}

/* With its group, so that what the controller forked ends too. */
static void kill_worker(pid_t worker)
{
    if (worker != 0) {
        (void)kill(-worker, SIGKILL);
        (void)kill(worker, SIGKILL);
    }
}

/* A worker that finds its socket closed writes out what it has buffered. */
static void let_finish(pid_t worker)
{
    siginfo_t ended = {.si_signo = 0};
    for (int waited = 0; (worker != 0) && (waited < LAST_WORDS_MS) && (ended.si_signo == 0); waited++) {
        (void)poll(NULL, 0U, 1);
        (void)waitid(P_PID, (id_t)worker, &ended, WEXITED | WNOHANG | WNOWAIT);
    }
}

void cbsa_be_warden(int channel, pid_t parent, const cbsa_controller_job *job)
{
    (void)setpgid(0, 0);
    bool may_flush_all = false;
    pid_t worker = 0;
    for (bool wanted = cbsa_disinherit(channel, &may_flush_all); wanted && (getppid() == parent);) {
        worker = (worker != 0) ? worker : start_worker(channel, job, may_flush_all);
        struct pollfd order = {.fd = channel, .events = POLLIN};
        char byte = 0;
        if (poll(&order, 1U, LOOK_FOR_PARENT_MS) > 0) {
            wanted = recv(channel, &byte, 1U, 0) > 0;
            let_finish(wanted ? 0 : worker);
            kill_worker(worker);
            /* Only one that has been killed is reaped: until then, its number must stay its own. */
            const pid_t killed = worker;
            worker = wanted ? start_worker(channel, job, may_flush_all) : 0;
            (void)((killed != 0) ? waitpid(killed, NULL, 0) : 0);
        }
    }
    kill_worker(worker);
    _Exit(EXIT_SUCCESS);
}

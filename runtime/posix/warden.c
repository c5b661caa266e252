#define _GNU_SOURCE

#include "warden.h"

#include <dirent.h>
#include <inttypes.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LOOK_FOR_PARENT_MS = 50 };

/* The controller must not reach the motors through a descriptor that it inherited. */
static void close_descriptors_but(int kept)
{
    DIR *const listing = opendir("/proc/self/fd");
    if (listing == NULL) {
        for (int descriptor = (int)sysconf(_SC_OPEN_MAX); descriptor > STDERR_FILENO; descriptor--) {
            (void)((descriptor == kept) ? 0 : close(descriptor));
        }
        return;
    }
    for (const struct dirent *entry = readdir(listing); entry != NULL; entry = readdir(listing)) {
        const int descriptor = (int)strtol(entry->d_name, NULL, 10);
        if ((descriptor > STDERR_FILENO) && (descriptor != kept) && (descriptor != dirfd(listing))) {
            (void)close(descriptor);
        }
    }
    (void)closedir(listing);
}

/* A fork copies private memory only; what is mapped shared would still be the parent's. */
static void protect_shared_memory(void)
{
    FILE *const maps = fopen("/proc/self/maps", "r");
    char *line = NULL;
    size_t size = 0U;
    while ((maps != NULL) && (getline(&line, &size, maps) > 0)) {
        char *rest = NULL;
        const uintptr_t start = (uintptr_t)strtoumax(line, &rest, 16);
        const uintptr_t end = (uintptr_t)strtoumax(&rest[1], &rest, 16);
        if ((rest[2] == 'w') && (rest[4] == 's')) {
            (void)mprotect((void *)start, end - start, PROT_READ); // NOLINT(performance-no-int-to-ptr)
        }
    }
    free(line);
    if (maps != NULL) {
        (void)fclose(maps);
    }
}

/* A controller that spins must not hold a real-time priority, and one that crashes must not write a core
 * file. */
static void shed_privileges(void)
{
    const struct sched_param ordinary = {.sched_priority = 0};
    const struct rlimit none = {0, 0};
    sigset_t nothing;
    (void)sched_setscheduler(0, SCHED_OTHER, &ordinary);
    (void)setrlimit(RLIMIT_CORE, &none);
    for (int number = 1; number < NSIG; number++) {
        (void)signal(number, SIG_DFL);
    }
    (void)sigemptyset(&nothing);
    (void)sigprocmask(SIG_SETMASK, &nothing, NULL);
}

/* Registered last, so run first: the parent's exit handlers must not run in a controller that calls exit. */
static void exit_at_once(void)
{
    _Exit(EXIT_FAILURE);
}

__attribute__((noreturn)) static void be_worker(int channel, pid_t warden, const cbsa_untrusted *call,
                                                void *user)
{
    (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
    (void)setpgid(0, 0);
    (void)signal(SIGTTOU, SIG_IGN);
    cbsa_heading heading;
    void *const in = malloc(call->in_size);
    void *const out = malloc(call->out_size);
    struct iovec request[] = {{&heading, sizeof heading}, {in, call->in_size}, {out, call->out_size}};
    struct iovec answer[] = {{&heading, sizeof heading}, {out, call->out_size}};
    bool serving = (getppid() == warden) && (in != NULL) && (out != NULL) && (atexit(exit_at_once) == 0);
    while (serving && (recvmsg(channel, &(struct msghdr){.msg_iov = request, .msg_iovlen = 3U}, 0) > 0)) {
        heading.succeeded = call->invoke(user, in, out) ? 1U : 0U;
        (void)fflush(stdout);
        serving = sendmsg(channel, &(struct msghdr){.msg_iov = answer, .msg_iovlen = 2U}, MSG_NOSIGNAL) > 0;
    }
    _Exit(EXIT_SUCCESS);
}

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
static pid_t start_worker(int channel, const cbsa_untrusted *call, void *user)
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
        be_worker(ends[1], warden, call, user);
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

void cbsa_be_warden(int channel, pid_t parent, const cbsa_untrusted *call, void *user)
{
    (void)setpgid(0, 0);
    close_descriptors_but(channel);
    protect_shared_memory();
    shed_privileges();
    pid_t worker = 0;
    for (bool wanted = true; wanted && (getppid() == parent);) {
        worker = (worker != 0) ? worker : start_worker(channel, call, user);
        struct pollfd order = {.fd = channel, .events = POLLIN};
        char byte = 0;
        if (poll(&order, 1U, LOOK_FOR_PARENT_MS) > 0) {
            wanted = recv(channel, &byte, 1U, 0) > 0;
            kill_worker(worker);
            /* Only one that has been killed is reaped: until then, its number must stay its own. */
            const pid_t killed = worker;
            worker = wanted ? start_worker(channel, call, user) : 0;
            (void)((killed != 0) ? waitpid(killed, NULL, 0) : 0);
        }
    }
    kill_worker(worker);
    _Exit(EXIT_SUCCESS);
}

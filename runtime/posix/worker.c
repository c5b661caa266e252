/* The process in which an isolated controller runs. */
#define _GNU_SOURCE

#include "warden.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#define USUAL_STACK ((size_t)8 << 20U)

typedef struct {
    int channel;
    const cbsa_controller_job *job;
    bool may_flush_all;
} service;

/* Registered last, so run first: the host's exit handlers must not run in a controller that calls exit. */
static void exit_at_once(void)
{
    _Exit(EXIT_FAILURE);
}

static void *serve(void *context)
{
    const service *const self = (const service *)context;
    const cbsa_untrusted *const call = self->job->call;
    void *const in = malloc(call->in_size);
    void *const out = calloc(1U, call->out_size);
    if ((in == NULL) || (out == NULL)) {
        _Exit(EXIT_FAILURE);
    }
    cbsa_heading heading = {0U,
                            ((self->job->warm_up == NULL) || self->job->warm_up(self->job->user)) ? 1U : 0U};
    struct iovec request[] = {{&heading, sizeof heading}, {in, call->in_size}, {out, call->out_size}};
    struct iovec answer[] = {{&heading, sizeof heading}, {out, call->out_size}};
    while (
        (sendmsg(self->channel, &(struct msghdr){.msg_iov = answer, .msg_iovlen = 2U}, MSG_NOSIGNAL) > 0) &&
        (recvmsg(self->channel, &(struct msghdr){.msg_iov = request, .msg_iovlen = 3U}, 0) > 0)) {
        heading.succeeded = call->invoke(self->job->user, in, out) ? 1U : 0U;
        cbsa_flush_streams(false);
    }
    cbsa_flush_streams(self->may_flush_all);
    _Exit(EXIT_SUCCESS);
}

/* The thread that forked may have had a pool of helpers, as under OpenMP, and would wait for them for ever. A
   new thread starts a new pool. */
static void serve_on_new_thread(service *self)
{
    struct rlimit stack;
    const bool is_limited = (getrlimit(RLIMIT_STACK, &stack) == 0) && (stack.rlim_cur != RLIM_INFINITY);
    pthread_attr_t attributes;
    pthread_t thread;
    if ((pthread_attr_init(&attributes) == 0) &&
        (pthread_attr_setstacksize(&attributes, is_limited ? (size_t)stack.rlim_cur : USUAL_STACK) == 0) &&
        (pthread_create(&thread, &attributes, serve, self) == 0)) {
        (void)pthread_join(thread, NULL);
    }
}

void cbsa_be_worker(int channel, pid_t warden, const cbsa_controller_job *job, bool may_flush_all)
{
    (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
    (void)setpgid(0, 0);
    (void)signal(SIGTTOU, SIG_IGN);
    service self = {channel, job, may_flush_all};
    if ((getppid() == warden) && (atexit(exit_at_once) == 0)) {
        job->host_has_threads ? serve_on_new_thread(&self) : (void)serve(&self);
    }
    _Exit(EXIT_FAILURE);
}

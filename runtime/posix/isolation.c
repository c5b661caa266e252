/* The control loop's side of an isolated call. Nothing here waits past the call's deadline. */
#define _GNU_SOURCE

#include <cbsa/posix.h>

#include "clock.h"
#include "warden.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* What a socket is sure to take as one message. */
#define LARGEST_MESSAGE 100000U
#define FIRST_WORKER_NS (10 * CBSA_NS_PER_S)

struct cbsa_isolation {
    cbsa_untrusted *call;
    int64_t deadline_ns;
    pid_t warden;
    int to_warden, to_worker;
    cbsa_isolation_counts counts;
    unsigned char answer[]; /* `out` is written only from a whole, timely answer */
};

static bool readable_by(int descriptor, int64_t deadline)
{
    struct pollfd watched = {.fd = descriptor, .events = POLLIN};
    int ready = -1;
    do {
        const int64_t left = deadline - cbsa_now_ns();
        const struct timespec wait = cbsa_timespec((left > 0) ? left : 0);
        ready = ppoll(&watched, 1U, &wait, NULL);
    } while ((ready < 0) && (errno == EINTR));
    return ready > 0;
}

static bool has_worker_by(cbsa_isolation *isolation, int64_t deadline)
{
    union {
        char bytes[CMSG_SPACE(sizeof(int))];
        size_t aligned;
    } control;
    char byte = 0;
    struct iovec content = {&byte, 1U};
    struct msghdr message = {
        .msg_iov = &content, .msg_iovlen = 1U, .msg_control = &control, .msg_controllen = sizeof control};
    if ((isolation->to_worker < 0) && readable_by(isolation->to_warden, deadline) &&
        (recvmsg(isolation->to_warden, &message, MSG_DONTWAIT | MSG_CMSG_CLOEXEC) > 0) &&
        (CMSG_FIRSTHDR(&message) != NULL)) {
        memcpy(&isolation->to_worker, CMSG_DATA(CMSG_FIRSTHDR(&message)), sizeof(int));
    }
    return isolation->to_worker >= 0;
}

static bool give_up(cbsa_isolation *isolation, uint64_t *count)
{
    (*count)++;
    if (isolation->to_worker >= 0) {
        (void)close(isolation->to_worker);
        isolation->to_worker = -1;
        isolation->counts.restarts++;
        (void)send(isolation->to_warden, "", 1U, MSG_DONTWAIT | MSG_NOSIGNAL);
    }
    return false;
}

static bool call_worker(void *context, const void *in, void *out)
{
    cbsa_isolation *const isolation = (cbsa_isolation *)context;
    const cbsa_untrusted *const call = isolation->call;
    const int64_t deadline = cbsa_now_ns() + isolation->deadline_ns;
    cbsa_heading heading = {++isolation->counts.calls, 0U};
    struct iovec request[] = {{&heading, sizeof heading}, {(void *)in, call->in_size}, {out, call->out_size}};
    struct iovec answer[] = {{&heading, sizeof heading}, {isolation->answer, call->out_size}};
    if (!has_worker_by(isolation, deadline)) {
        return give_up(isolation, &isolation->counts.late);
    }
    if (sendmsg(isolation->to_worker, &(struct msghdr){.msg_iov = request, .msg_iovlen = 3U},
                MSG_DONTWAIT | MSG_NOSIGNAL) < 0) {
        return give_up(isolation, &isolation->counts.lost);
    }
    if (!readable_by(isolation->to_worker, deadline)) {
        return give_up(isolation, &isolation->counts.late);
    }
    const ssize_t size = recvmsg(isolation->to_worker, &(struct msghdr){.msg_iov = answer, .msg_iovlen = 2U},
                                 MSG_DONTWAIT | MSG_TRUNC);
    if ((size != (ssize_t)(sizeof heading + call->out_size)) ||
        (heading.sequence != isolation->counts.calls) || (heading.succeeded > 1U)) {
        return give_up(isolation, &isolation->counts.lost);
    }
    memcpy(out, isolation->answer, call->out_size);
    return heading.succeeded == 1U;
}

static bool start_warden(cbsa_isolation *isolation, void *user)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0) {
        return false;
    }
    (void)fflush(NULL);
    const pid_t parent = getpid();
    isolation->warden = fork();
    if (isolation->warden == 0) {
        (void)close(ends[0]);
        cbsa_be_warden(ends[1], parent, isolation->call, user);
    }
    (void)close(ends[1]);
    isolation->to_warden = ends[0];
    return isolation->warden > 0;
}

cbsa_isolation *cbsa_isolate(cbsa_run *run, cbsa_untrusted *call, int64_t deadline_ns)
{
    if ((run == NULL) || (call == NULL) || (call->invoke == NULL) || (call->divert != NULL) ||
        (deadline_ns <= 0) || (deadline_ns > (INT64_MAX / 4))) {
        errno = EINVAL;
        return NULL;
    }
    if ((call->in_size + call->out_size) > LARGEST_MESSAGE) {
        errno = EMSGSIZE;
        return NULL;
    }
    cbsa_isolation *const isolation = (cbsa_isolation *)calloc(1U, sizeof *isolation + call->out_size);
    if (isolation == NULL) {
        return NULL;
    }
    isolation->call = call;
    isolation->deadline_ns = deadline_ns;
    isolation->to_warden = -1;
    isolation->to_worker = -1;
    if (!start_warden(isolation, run->user) || !has_worker_by(isolation, cbsa_now_ns() + FIRST_WORKER_NS)) {
        const int reason = (isolation->warden > 0) ? EAGAIN : errno;
        cbsa_isolation_end(isolation);
        errno = reason;
        return NULL;
    }
    call->divert = call_worker;
    call->context = isolation;
    return isolation;
}

cbsa_isolation_counts cbsa_isolation_counts_of(const cbsa_isolation *isolation)
{
    return isolation->counts;
}

void cbsa_isolation_end(cbsa_isolation *isolation)
{
    if (isolation == NULL) {
        return;
    }
    if (isolation->call->context == isolation) {
        isolation->call->divert = NULL;
        isolation->call->context = NULL;
    }
    if (isolation->to_worker >= 0) {
        (void)close(isolation->to_worker);
    }
    if (isolation->to_warden >= 0) {
        (void)shutdown(isolation->to_warden, SHUT_RDWR);
        (void)close(isolation->to_warden);
    }
    while ((isolation->warden > 0) && (waitpid(isolation->warden, NULL, 0) < 0) && (errno == EINTR)) {
    }
    free(isolation);
}

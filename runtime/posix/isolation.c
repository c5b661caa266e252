/* The control loop's side of an isolated call. Nothing here waits past the call's deadline, or takes an
 * answer after it. */
#define _GNU_SOURCE

#include <cbsa/posix.h>

#include "clock.h"
#include "warden.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* What a socket is sure to take as one message. */
#define LARGEST_MESSAGE 100000U
#define USUAL_WARM_UP_NS (10 * CBSA_NS_PER_S)
#define FIRST_WORKER_NS (10 * CBSA_NS_PER_S)
/* A fork is dear, so a warden that keeps dying is not replaced in every tick. */
#define BETWEEN_WARDENS_NS (CBSA_NS_PER_S / 10)
#define LONGEST_NS (INT64_MAX / 4)

typedef enum { ANSWERED, SILENT, GARBLED } hearing;

struct cbsa_isolation {
    cbsa_untrusted *call;
    cbsa_controller_job job;
    int64_t deadline_ns, warm_up_ns;
    pid_t warden;
    int64_t warden_started;
    int to_warden, to_worker;
    /* A new worker owes the end of its warm-up, and then the answer to its first call. It has until
     * `patience_ends`. */
    bool owes, is_new;
    uint64_t owed;
    int64_t patience_ends;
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

static void close_socket(int *socket)
{
    if (*socket >= 0) {
        (void)shutdown(*socket, SHUT_RDWR);
        (void)close(*socket);
        *socket = -1;
    }
}

/* Its folder of threads has two links of its own. */
static bool has_threads(void)
{
    struct stat threads;
    return (stat("/proc/self/task", &threads) != 0) || (threads.st_nlink != 3U);
}

/* Nothing is flushed first: that would wait for any thread that is reading a stream. */
static bool start_warden(cbsa_isolation *isolation)
{
    int ends[2];
    isolation->warden_started = cbsa_now_ns();
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0) {
        return false;
    }
    isolation->job.host_has_threads = has_threads();
    sigset_t all;
    sigset_t before;
    (void)sigfillset(&all);
    (void)pthread_sigmask(SIG_SETMASK, &all, &before);
    const pid_t parent = getpid();
    isolation->warden = fork();
    if (isolation->warden == 0) {
        cbsa_be_warden(ends[1], parent, &isolation->job);
    }
    const int reason = errno;
    (void)pthread_sigmask(SIG_SETMASK, &before, NULL);
    (void)close(ends[1]);
    isolation->to_warden = ends[0];
    errno = reason;
    return isolation->warden > 0;
}

/* A stopped warden is woken, and a dead one replaced. */
static void look_after_warden(cbsa_isolation *isolation)
{
    int status = 0;
    const pid_t changed =
        (isolation->warden > 0) ? waitpid(isolation->warden, &status, WNOHANG | WUNTRACED) : -1;
    if ((changed > 0) && WIFSTOPPED(status)) {
        (void)kill(isolation->warden, SIGCONT);
    } else if (changed != 0) {
        isolation->warden = -1;
        close_socket(&isolation->to_warden);
        if ((cbsa_now_ns() - isolation->warden_started) >= BETWEEN_WARDENS_NS) {
            (void)start_warden(isolation);
        }
    }
}

static void await(cbsa_isolation *isolation, uint64_t sequence)
{
    isolation->owes = true;
    isolation->owed = sequence;
    isolation->patience_ends = cbsa_now_ns() + isolation->warm_up_ns;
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
    if ((isolation->to_worker < 0) && (isolation->to_warden >= 0) &&
        readable_by(isolation->to_warden, deadline) &&
        (recvmsg(isolation->to_warden, &message, MSG_DONTWAIT | MSG_CMSG_CLOEXEC) > 0) &&
        (CMSG_FIRSTHDR(&message) != NULL)) {
        memcpy(&isolation->to_worker, CMSG_DATA(CMSG_FIRSTHDR(&message)), sizeof(int));
        isolation->is_new = true;
        await(isolation, 0U);
    }
    return isolation->to_worker >= 0;
}

static void replace_worker(cbsa_isolation *isolation)
{
    close_socket(&isolation->to_worker);
    isolation->counts.restarts++;
    (void)send(isolation->to_warden, "", 1U, MSG_DONTWAIT | MSG_NOSIGNAL);
}

/* Takes the answer that the worker owes. A warm-up that fails counts as garbled. */
static hearing hear_by(cbsa_isolation *isolation, int64_t deadline, bool *succeeded)
{
    if (!readable_by(isolation->to_worker, deadline)) {
        return SILENT;
    }
    cbsa_heading heading = {0U, 0U};
    struct iovec answer[] = {{&heading, sizeof heading}, {isolation->answer, isolation->call->out_size}};
    const ssize_t size = recvmsg(isolation->to_worker, &(struct msghdr){.msg_iov = answer, .msg_iovlen = 2U},
                                 MSG_DONTWAIT | MSG_TRUNC);
    *succeeded = heading.succeeded == 1U;
    isolation->owes = false;
    isolation->is_new = isolation->is_new && (isolation->owed == 0U);
    const bool is_whole = (size == (ssize_t)(sizeof heading + isolation->call->out_size)) &&
                          (heading.sequence == isolation->owed) && (heading.succeeded <= 1U);
    return (is_whole && (*succeeded || (isolation->owed != 0U))) ? ANSWERED : GARBLED;
}

static hearing ask(cbsa_isolation *isolation, const void *in, void *out, int64_t deadline, bool *succeeded)
{
    const cbsa_untrusted *const call = isolation->call;
    cbsa_heading heading = {isolation->counts.calls, 0U};
    struct iovec request[] = {{&heading, sizeof heading}, {(void *)in, call->in_size}, {out, call->out_size}};
    if (sendmsg(isolation->to_worker, &(struct msghdr){.msg_iov = request, .msg_iovlen = 3U},
                MSG_DONTWAIT | MSG_NOSIGNAL) < 0) {
        return GARBLED;
    }
    await(isolation, heading.sequence);
    return hear_by(isolation, deadline, succeeded);
}

static bool call_worker(void *context, const void *in, void *out)
{
    cbsa_isolation *const isolation = (cbsa_isolation *)context;
    const int64_t deadline = cbsa_now_ns() + isolation->deadline_ns;
    isolation->counts.calls++;
    if (isolation->to_worker < 0) {
        look_after_warden(isolation);
    }
    if (!has_worker_by(isolation, deadline)) {
        isolation->counts.late++;
        return false;
    }
    /* An answer that was owed from an earlier call is dropped. */
    bool succeeded = false;
    hearing heard = isolation->owes ? hear_by(isolation, deadline, &succeeded) : ANSWERED;
    const bool is_asked = (heard == ANSWERED) && (cbsa_now_ns() < deadline);
    heard = is_asked ? ask(isolation, in, out, deadline, &succeeded) : heard;
    /* The wait may itself have ended late, so the clock is read again. */
    const int64_t now = cbsa_now_ns();
    if (is_asked && (heard == ANSWERED) && (now <= deadline)) {
        memcpy(out, isolation->answer, isolation->call->out_size);
        return succeeded;
    }
    (*((heard == GARBLED) ? &isolation->counts.lost : &isolation->counts.late))++;
    if ((heard == GARBLED) ||
        ((heard == SILENT) && (!isolation->is_new || (now > isolation->patience_ends)))) {
        replace_worker(isolation);
    }
    return false;
}

/* Returns 0, or the reason why there is none. */
static int start_first_worker(cbsa_isolation *isolation)
{
    if (!start_warden(isolation)) {
        return errno;
    }
    if (!has_worker_by(isolation, cbsa_now_ns() + FIRST_WORKER_NS)) {
        return EAGAIN;
    }
    bool succeeded = false;
    const hearing heard = hear_by(isolation, isolation->patience_ends, &succeeded);
    return (heard == ANSWERED) ? 0 : ((heard == SILENT) ? ETIMEDOUT : ECANCELED);
}

static bool is_valid(const cbsa_untrusted *call, const cbsa_isolation_options *options)
{
    return (call != NULL) && (call->invoke != NULL) && (call->divert == NULL) && (options != NULL) &&
           (options->deadline_ns > 0) && (options->deadline_ns <= LONGEST_NS) && (options->warm_up_ns >= 0) &&
           (options->warm_up_ns <= LONGEST_NS);
}

cbsa_isolation *cbsa_isolate_with(cbsa_run *run, cbsa_untrusted *call, const cbsa_isolation_options *options)
{
    if ((run == NULL) || !is_valid(call, options)) {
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
    isolation->job = (cbsa_controller_job){.call = call, .user = run->user, .warm_up = options->warm_up};
    isolation->deadline_ns = options->deadline_ns;
    isolation->warm_up_ns = (options->warm_up_ns > 0) ? options->warm_up_ns : USUAL_WARM_UP_NS;
    isolation->to_warden = -1;
    isolation->to_worker = -1;
    const int reason = start_first_worker(isolation);
    if (reason != 0) {
        cbsa_isolation_end(isolation);
        errno = reason;
        return NULL;
    }
    call->divert = call_worker;
    call->context = isolation;
    return isolation;
}

cbsa_isolation *cbsa_isolate(cbsa_run *run, cbsa_untrusted *call, int64_t deadline_ns)
{
    return cbsa_isolate_with(run, call, &(cbsa_isolation_options){.deadline_ns = deadline_ns});
}

cbsa_isolation_counts cbsa_isolation_counts_of(const cbsa_isolation *isolation)
{
    return isolation->counts;
}

static void wait_for_end(pid_t warden)
{
    for (bool is_there = warden > 0; is_there;) {
        int status = 0;
        const pid_t changed = waitpid(warden, &status, WUNTRACED);
        is_there = (changed < 0) ? (errno == EINTR) : (WIFSTOPPED(status) && (kill(warden, SIGCONT) == 0));
    }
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
    close_socket(&isolation->to_worker);
    close_socket(&isolation->to_warden);
    wait_for_end(isolation->warden);
    free(isolation);
}

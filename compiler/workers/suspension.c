#include "workers/suspension.h"

#include "base/arena.h"
#include "base/clock.h"

#include <errno.h>

static const int stopping_signals[] = {SIGTSTP, SIGTTIN, SIGTTOU};
static Process *volatile followers;

static sigset_t stopping_set(void)
{
    sigset_t set;
    sigemptyset(&set);
    for (size_t i = 0; i < COUNT_OF(stopping_signals); i++)
        sigaddset(&set, stopping_signals[i]);
    return set;
}

/* By the signal itself and not SIGSTOP: the shell reports which it was, and where no shell could continue
   this process, the system discards it. */
static void stop_by(int signal_number)
{
    struct sigaction own;
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, signal_number);
    sigaction(signal_number, &(struct sigaction){.sa_handler = SIG_DFL}, &own);
    raise(signal_number);
    sigprocmask(SIG_UNBLOCK, &only, NULL);
    sigprocmask(SIG_BLOCK, &only, NULL);
    sigaction(signal_number, &own, NULL);
}

static void suspend(int signal_number)
{
    const int interrupted_errno = errno;
    const double since = seconds_now();
    for (const Process *follower = followers; follower; follower = follower->next)
        kill(follower->id, SIGSTOP);
    stop_by(signal_number);
    clock_leave_out(seconds_now() - since);
    for (const Process *follower = followers; follower; follower = follower->next)
        if (!follower->paused)
            kill(follower->id, SIGCONT);
    errno = interrupted_errno;
}

void suspension_hold(sigset_t *before)
{
    const sigset_t stopping = stopping_set();
    sigprocmask(SIG_BLOCK, &stopping, before);
}

void suspension_add(Process *follower)
{
    follower->next = followers;
    followers = follower;
    const struct sigaction own = {.sa_handler = suspend, .sa_mask = stopping_set(), .sa_flags = SA_RESTART};
    for (size_t i = 0; i < COUNT_OF(stopping_signals); i++) {
        struct sigaction present;
        if (sigaction(stopping_signals[i], NULL, &present) == 0 && present.sa_handler == SIG_DFL)
            sigaction(stopping_signals[i], &own, NULL);
    }
}

void suspension_remove(const Process *follower)
{
    Process *volatile *link = &followers;
    while (*link && *link != follower)
        link = &(*link)->next;
    if (*link)
        *link = follower->next;
}

void suspension_ignore(void)
{
    followers = NULL;
    for (size_t i = 0; i < COUNT_OF(stopping_signals); i++)
        signal(stopping_signals[i], SIG_IGN);
}

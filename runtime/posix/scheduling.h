/* The calling thread's scheduling. musl's functions of these names only fail, so Linux is asked directly. */
#ifndef CBSA_POSIX_SCHEDULING_H
#define CBSA_POSIX_SCHEDULING_H

#include <sched.h>
#include <stdbool.h>
#include <sys/syscall.h>
#include <unistd.h>

typedef struct {
    int policy;
    struct sched_param parameters;
} cbsa_scheduling;

static inline cbsa_scheduling cbsa_get_scheduling(void)
{
    cbsa_scheduling present = {.policy = (int)syscall(SYS_sched_getscheduler, 0)};
    (void)syscall(SYS_sched_getparam, 0, &present.parameters);
    return present;
}

static inline bool cbsa_set_scheduling(int policy, int priority)
{
    const struct sched_param parameters = {.sched_priority = priority};
    return syscall(SYS_sched_setscheduler, 0, policy, &parameters) == 0;
}

#endif

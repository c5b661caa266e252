/* On the BSDs, asking for a standard hides the count of cores. */
#undef _XOPEN_SOURCE
#define _GNU_SOURCE

#include "workers/cores.h"

#include "workers/quota.h"

#include <sched.h>
#include <stdbool.h>
#include <stdint.h>
#include <unistd.h>

static size_t fewer(size_t a, size_t b)
{
    return a < b ? a : b;
}

#ifdef USE_LINUX
static size_t cores_allowed(void)
{
    /* The call fails on a set that is smaller than the kernel's own, and one holds 1,024. */
    cpu_set_t sets[16];
    const bool is_known = sched_getaffinity(0, sizeof sets, sets) == 0;
    return fewer(is_known ? (size_t)CPU_COUNT_S(sizeof sets, sets) : SIZE_MAX, cores_in_quota("/proc/self"));
}
#else
static size_t cores_allowed(void)
{
    return SIZE_MAX;
}
#endif

size_t usable_cores(void)
{
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    return fewer(online < 1 ? 1 : (size_t)online, cores_allowed());
}

#ifndef CBSA_POSIX_CLOCK_H
#define CBSA_POSIX_CLOCK_H

#include <stdint.h>
#include <time.h>

#define CBSA_NS_PER_S INT64_C(1000000000)

static inline int64_t cbsa_now_ns(void)
{
    struct timespec now;
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return ((int64_t)now.tv_sec * CBSA_NS_PER_S) + now.tv_nsec;
}

static inline struct timespec cbsa_timespec(int64_t ns)
{
    const struct timespec time = {.tv_sec = (time_t)(ns / CBSA_NS_PER_S),
                                  .tv_nsec = (long)(ns % CBSA_NS_PER_S)};
    return time;
}

#endif

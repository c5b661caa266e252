#include "base/clock.h"

#include <stdatomic.h>
#include <time.h>

static atomic_llong nanoseconds_left_out;

double seconds_now(void)
{
    struct timespec now;
    long long left_out = 0;
    /* A handler may change it in between. */
    do {
        left_out = nanoseconds_left_out;
        clock_gettime(CLOCK_MONOTONIC, &now);
    } while (left_out != nanoseconds_left_out);
    return (double)now.tv_sec + (double)(now.tv_nsec - left_out) / 1e9;
}

void clock_leave_out(double seconds)
{
    nanoseconds_left_out += (long long)(seconds * 1e9);
}

/* The four monitors as one would write them for speed: no test for NaN, no care for rounding, no report. */
#include "watch.h"

#include <math.h>

static double last_B;
static int ticks_left;

void watch_start(void)
{
    last_B = 100;
    ticks_left = 0;
}

unsigned watch_step(const Sample *sample)
{
    unsigned broken = 0;
    if (__builtin_expect(sample->B <= 5.588 + sample->FE, 0))
        broken++;
    if (__builtin_expect(sample->v < 0 || sample->v > 0.8 || fabs(sample->w) > 21.99, 0))
        broken++;
    if (__builtin_expect(last_B - sample->B > 0.508, 0))
        broken++;
    last_B = sample->B;
    if (__builtin_expect(sample->B >= 10 || sample->baseline_on, 1))
        ticks_left = WINDOW;
    else if (ticks_left > 0)
        ticks_left--;
    else
        broken++;
    return broken;
}

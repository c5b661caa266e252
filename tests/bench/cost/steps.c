/* Feeds one implementation of watch.cbsa's monitors. `steps N` runs N ticks with nothing broken; `steps`
   alone breaks each clause in turn, to show that the implementation is a monitor at all. */
#include "watch.h"

#include <stdlib.h>

static const Sample healthy = {.B = 50, .FE = 1, .v = 0.4, .w = -3};

static unsigned drained_to(double level)
{
    unsigned broken = 0;
    Sample sample = healthy;
    watch_start();
    for (int quarters = 400; quarters >= level * 4; quarters--) {
        sample.B = quarters / 4.0;
        broken += watch_step(&sample);
    }
    return broken;
}

static bool finds_each_fault(void)
{
    Sample faults[] = {healthy, healthy, healthy, healthy, healthy};
    faults[0].FE = 45;
    faults[1].v = -0.1;
    faults[2].v = 0.9;
    faults[3].w = -22;
    faults[4].B = 49;
    bool found = true;
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        found = found && drained_to(healthy.B) == 0 && watch_step(&faults[i]) == 1;
    Sample low = healthy;
    low.B = 9.75;
    found = found && drained_to(10) == 0;
    for (int i = 1; i <= WINDOW + 1; i++)
        found = found && watch_step(&low) == (i > WINDOW ? 1U : 0U);
    return found;
}

int main(int argc, char **argv)
{
    if (argc < 2)
        return finds_each_fault() ? 0 : 1;
    unsigned broken = 0;
    Sample sample = healthy;
    watch_start();
    for (long i = strtol(argv[1], NULL, 10); i > 0; i--) {
        sample.B = 100 - (double)(i % 4) / 8;
        broken += watch_step(&sample);
    }
    return broken == 0 ? 0 : 1;
}

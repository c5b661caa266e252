/* Runs the system against a simulated tank. */
#include "Plant.h"

#include <stdio.h>

bool Tank_step(void *user, const Tank_step_in *in, Tank_step_out *out)
{
    const double *drain = user;
    out->level += in->inflow - *drain;
    return true;
}

int main(void)
{
    double drain = 1.0;
    unsigned broken = 0;
    Plant plant;
    Plant_init(&plant, &drain);
    for (int tick = 0; tick < 20; tick++) {
        broken += Plant_tick(&plant, NULL);
        printf("tick %2d  level %5.1f  %s\n", tick, plant.vars.level,
               plant.vars.control == CBSA_AC ? "advanced" : "baseline");
    }
    printf("%u violations\n", broken);
    return broken > 0;
}

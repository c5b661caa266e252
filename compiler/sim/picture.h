/* One run as SVG: who is in control, and each guarded quantity against its limits. */
#ifndef CBSA_SIM_PICTURE_H
#define CBSA_SIM_PICTURE_H

#include "sim/sim.h"
#include "sim/world.h"

typedef struct Picture Picture;

/* Before the first tick, and after each. */
Picture *picture_new(World *world, SimOptions options);
void picture_add_tick(Picture *picture);
const char *picture_svg(const Picture *picture, uint64_t seed);

#endif

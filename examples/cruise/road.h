/* Two cars in one lane. */
#ifndef CRUISE_ROAD_H
#define CRUISE_ROAD_H

#include "Cruise.h"
#include "common/mischief.h"

typedef struct {
    Mischief lead_driver;
    double speed, lead_speed;
    double gap, distance;
    double least_gap; /* so far, between ticks too */
} Road;

/* For the next tick. */
double lead_acceleration(Road *road);
/* One tick, with both held. Neither car rolls backwards. */
void road_move(Road *road, double acceleration, double lead);

#endif

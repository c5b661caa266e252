/* Two cars in one lane. */
#ifndef CRUISE_ROAD_H
#define CRUISE_ROAD_H

#include "Cruise.h"
#include "common/mischief.h"

typedef struct {
    Mischief lead_driver;
    double speed, lead_speed;
    double lead_travel; /* in this tick */
    double gap, distance;
} Road;

/* One tick of each, the lead car first. */
void road_move_lead(Road *road);
void road_move_car(Road *road, double acceleration);

#endif

/* A multirotor whose autopilot holds a commanded air speed, in gusty wind. */
#ifndef DRONE_AIRFRAME_H
#define DRONE_AIRFRAME_H

#include "Drone.h"
#include "common/random.h"

enum { EAST, NORTH, UP, AXES };

typedef struct {
    Random random;
    double wind[AXES]; /* as a share of its bound */
    double position[AXES];
    double battery;
    double impact; /* the highest speed at which it has met the ground */
} Airframe;

/* One tick with the motors running. */
void airframe_fly(Airframe *airframe, const double velocity[AXES]);

#endif

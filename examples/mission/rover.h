/* The closed loop: the generated system, with the controllers and the plant behind its calls. */
#ifndef MISSION_ROVER_H
#define MISSION_ROVER_H

#include "common/study.h"
#include "mission/advanced.h"
#include "mission/route.h"

typedef struct {
    Trial *trial;
    Mission system;
    Map map;
    Advanced advanced;
    Route route;
    bool stays_on_grid; /* as last answered */
    Progress progress;  /* the true state */
    bool collided;
} Rover;

/* Instead of Mission_tick: the advanced controllers get the wheels. */
void rover_tick_unguarded(Rover *rover);

#endif

/* The closed loop: the generated system, with the controllers and the airframe behind its calls. */
#ifndef DRONE_FLIGHT_H
#define DRONE_FLIGHT_H

#include "common/study.h"
#include "drone/advanced.h"

typedef struct {
    Trial *trial;
    Drone system;
    Airframe airframe;
    Advanced advanced;
} Flight;

/* Instead of Drone_tick: the advanced controllers get the motors. Returns whether they have landed. */
bool flight_tick_unguarded(Flight *flight);
/* Whether no baseline that bears on the present mode is in control. */
bool flight_is_advanced(const Flight *flight);

#endif

#include "drone/airframe.h"

#include "common/numbers.h"

/* Per cent of the battery each second. */
#define HOVER_DRAIN 0.40
#define SPEED_DRAIN 0.07
#define CLIMB_DRAIN 0.029
#define STRONGEST_WIND 0.999

void airframe_fly(Airframe *airframe, const double velocity[AXES])
{
    static const double wind_bounds[AXES] = {Drone_WIND, Drone_WIND, Drone_GUST};
    for (int axis = 0; axis < AXES; axis++) {
        double *wind = &airframe->wind[axis];
        *wind = clamp(*wind + random_error(&airframe->random, 0.05), -STRONGEST_WIND, STRONGEST_WIND);
        airframe->position[axis] += (velocity[axis] + *wind * wind_bounds[axis]) * Drone_dt;
    }
    if (airframe->position[UP] <= 0) {
        airframe->position[UP] = 0;
        airframe->impact = fmax(airframe->impact, -(velocity[UP] + airframe->wind[UP] * Drone_GUST));
    }
    const double effort = (velocity[EAST] * velocity[EAST] + velocity[NORTH] * velocity[NORTH]) /
                          (2 * Drone_TOP_SPEED * Drone_TOP_SPEED);
    const double drain =
        HOVER_DRAIN + SPEED_DRAIN * effort + CLIMB_DRAIN * fmax(0, velocity[UP]) / Drone_TOP_CLIMB;
    airframe->battery = fmax(0, airframe->battery - drain * Drone_dt);
}

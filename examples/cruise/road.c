#include "cruise/road.h"

#include "common/numbers.h"

#define ROLLING_RESISTANCE 0.05 /* m/s^2 */
#define AIR_RESISTANCE 0.0003   /* 1/m */
#define LEAD_TOP_SPEED 33.0

enum { EMERGENCY_STOP, SLOW_DOWN, HOLD_SPEED, SPEED_UP, HURRY, LEAD_HABITS };

/* Changes `*speed`, and returns the distance covered. Neither car rolls backwards. */
static double roll(double *speed, double acceleration, double top_speed)
{
    const double before = *speed;
    *speed = clamp(before + acceleration * Cruise_dt, 0, top_speed);
    const double changing = acceleration == 0 ? 0 : clamp((*speed - before) / acceleration, 0, Cruise_dt);
    return (before + *speed) / 2 * changing + *speed * (Cruise_dt - changing);
}

void road_move_lead(Road *road)
{
    static const double accelerations[LEAD_HABITS] = {
        [EMERGENCY_STOP] = -0.999 * Cruise_LEAD_BRAKE, [SLOW_DOWN] = -1, [SPEED_UP] = 1.5, [HURRY] = 3};
    const int habit = mischief_tactic(&road->lead_driver, LEAD_HABITS, 60);
    road->lead_travel = roll(&road->lead_speed, accelerations[habit], LEAD_TOP_SPEED);
}

void road_move_car(Road *road, double acceleration)
{
    const double resistance = ROLLING_RESISTANCE + AIR_RESISTANCE * road->speed * road->speed;
    const double travel = roll(&road->speed, acceleration - resistance, Cruise_TOP_SPEED);
    road->gap += road->lead_travel - travel;
    road->distance += travel;
}

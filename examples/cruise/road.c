#include "cruise/road.h"

#include "common/numbers.h"

#define ROLLING_RESISTANCE 0.05 /* m/s^2 */
#define AIR_RESISTANCE 0.0003   /* 1/m */
#define MOST_RESISTANCE 0.79
#define LEAD_TOP_SPEED 33.0

enum { EMERGENCY_STOP, SLOW_DOWN, HOLD_SPEED, SPEED_UP, HURRY, LEAD_HABITS };

double lead_acceleration(Road *road)
{
    static const double accelerations[LEAD_HABITS] = {
        [EMERGENCY_STOP] = -0.999 * Cruise_LEAD_BRAKE, [SLOW_DOWN] = -1, [SPEED_UP] = 1.5, [HURRY] = 3};
    const int habit = mischief_tactic(&road->lead_driver, LEAD_HABITS, 60);
    return clamp(accelerations[habit], -0.999 * road->lead_speed / Cruise_dt,
                 (LEAD_TOP_SPEED - road->lead_speed) / Cruise_dt);
}

void road_move(Road *road, double acceleration, double lead)
{
    const double resistance =
        fmin(ROLLING_RESISTANCE + AIR_RESISTANCE * road->speed * road->speed, MOST_RESISTANCE);
    const double ours = fmax(acceleration - resistance, -road->speed / Cruise_dt);
    const double opening = road->lead_speed - road->speed;
    const double turn = lead > ours ? clamp(-opening / (lead - ours), 0, Cruise_dt) : Cruise_dt;
    road->least_gap = fmin(road->least_gap, road->gap + (opening + (lead - ours) * turn / 2) * turn);
    road->gap += (opening + (lead - ours) * Cruise_dt / 2) * Cruise_dt;
    road->distance += (road->speed + ours * Cruise_dt / 2) * Cruise_dt;
    road->speed = fmax(0, road->speed + ours * Cruise_dt);
    road->lead_speed = fmax(0, road->lead_speed + lead * Cruise_dt);
}

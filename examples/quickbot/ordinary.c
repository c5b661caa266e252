#include "quickbot/ordinary.h"

#include "common/numbers.h"

/* In metres. */
#define ARRIVED 0.05
#define ECHO_RANGE 0.5
#define ECHO_SPACING 0.03
#define STANDOFF 0.2
#define NOTICE 0.27

#define CRUISE_SPEED 0.6
#define STEERING_GAIN 6.0 /* 1/s */
#define STANDOFF_GAIN 6.0 /* rad/m */

Vector itinerary_target(Itinerary *itinerary, Vector at)
{
    if (itinerary->next + 1 < itinerary->count &&
        vector_distance(at, itinerary->targets[itinerary->next]) < ARRIVED)
        itinerary->next++;
    return itinerary->targets[itinerary->next];
}

double permitted_speed(const double ir[SENSORS], double w)
{
    double shortest = Quickbot_RANGE;
    for (int i = 0; i < SENSORS; i++)
        shortest = fmin(shortest, ir[i]);
    const double clearance = fmin(Quickbot_BLIND * (shortest - IR_ERROR), Quickbot_HORIZON);
    const double speed = (clearance - Quickbot_MARGIN - 5 * Quickbot_SLACK) / (2 * Quickbot_NAV_DT);
    return fmin(fmin(speed / (1 + SLIP), speed - SLIP * rim_speed((Command){0, w})),
                Quickbot_V_MAX / (1 + EPS_BE));
}

static double nearest_echo(const Pilot *pilot, Vector at, Vector *echo)
{
    double least = INFINITY;
    for (int i = 0; i < pilot->echo_count; i++) {
        const double distance = vector_distance(at, pilot->echoes[i]);
        if (distance < least) {
            least = distance;
            *echo = pilot->echoes[i];
        }
    }
    return least;
}

static void remember_echoes(Pilot *pilot, Placement now, const double ir[SENSORS])
{
    for (int i = 0; i < SENSORS; i++) {
        const Vector echo = vector_ahead(now.at, now.heading + 2 * PI * i / SENSORS, ir[i]);
        Vector known;
        if (ir[i] > ECHO_RANGE || nearest_echo(pilot, echo, &known) < ECHO_SPACING)
            continue;
        pilot->echoes[pilot->oldest_echo] = echo;
        pilot->oldest_echo = (pilot->oldest_echo + 1) % ECHOES;
        pilot->echo_count += pilot->echo_count < ECHOES;
    }
}

/* Obstacles are convex, so once the way to the target leads away from one, it stays clear of it. */
static double choose_direction(Pilot *pilot, Vector at, Vector target)
{
    const double to_target = vector_bearing(at, target);
    Vector echo = at;
    const double distance = nearest_echo(pilot, at, &echo);
    const double to_obstacle = vector_bearing(at, echo);
    const double off_course = wrap_angle(to_obstacle - to_target);
    const bool near = distance < (pilot->side ? 1.5 * NOTICE : NOTICE);
    const bool in_the_way =
        fabs(off_course) < PI / 2 && vector_distance(at, target) > distance - STANDOFF / 2;
    if (!near || !in_the_way) {
        pilot->side = 0;
        return to_target;
    }
    if (pilot->side == 0)
        pilot->side = off_course > 0 ? 1 : -1;
    return to_obstacle - pilot->side * (PI / 2 - clamp(STANDOFF_GAIN * (distance - STANDOFF), -0.8, 0.8));
}

Command pilot_steer(Pilot *pilot, Placement now, const double ir[SENSORS], Vector target)
{
    remember_echoes(pilot, now, ir);
    const double distance = vector_distance(now.at, target);
    if (distance < ARRIVED / 2)
        return (Command){0, 0};
    const double aim = wrap_angle(choose_direction(pilot, now.at, target) - now.heading);
    const double w = STEERING_GAIN * aim;
    const double speed = fmin(fmin(CRUISE_SPEED, distance / Quickbot_NAV_DT), permitted_speed(ir, w));
    return (Command){fabs(aim) < PI / 3 ? fmax(0, speed) * cos(aim) : 0, w};
}

#include "quickbot/backtrack.h"

#include "common/numbers.h"

enum { TURN_STEPS = 2, SWEEPS = 4 };

/* Makes a heading error a length: how far each wheel is from where it should be. */
#define LEVER (Quickbot_AXLE / 2)
/* The spec's drain, for a whole step. */
#define COST_OF_SPEED ((1 + SLIP) * (2 * Quickbot_P1 / Quickbot_WHEEL) * Quickbot_NAV_DT)
#define COST_AT_REST (Quickbot_P2 * Quickbot_NAV_DT + 2 * Quickbot_SLACK)
/* Paid on top of each step, so that rounding never makes the payment too small. */
#define ROUNDING 1e-9
#define DOCKING_SPEED 0.1
#define DOCKING_AIM 0.3 /* rad */

void trail_record(Trail *trail, int64_t count, Waypoint start)
{
    if (count > trail->count)
        trail->waypoints[count - 1] = start;
    trail->count = (int)count;
    trail->turn_steps_left = TURN_STEPS;
}

/* Minimises the squared misses in x, y and LEVER * heading, over v and w in turn. The first guess is exact if
   any command is. */
Command inverse_kinematics(Placement now, Placement goal)
{
    const double time = Quickbot_NAV_DT;
    const Vector offset = vector_between(now.at, goal.at);
    const double turn = wrap_angle(goal.heading - now.heading);
    Command command = {0, clamp(turn / time, -Quickbot_W_MAX, Quickbot_W_MAX)};
    for (int sweep = 0;; sweep++) {
        const Vector along = vector_ahead((Vector){0, 0}, now.heading + command.w * time / 2, 1);
        const double chord = arc_chord(command.w, time);
        command.v = clamp(vector_dot(offset, along) / chord, 0, Quickbot_V_MAX);
        if (sweep == SWEEPS)
            return command;
        /* Turning further swings the end of the chord sideways. */
        const double swing = command.v * chord / 2;
        const double sideways = vector_dot(offset, (Vector){-along.y, along.x});
        const double more =
            (swing * sideways + LEVER * LEVER * (turn - command.w * time)) / (swing * swing + LEVER * LEVER);
        command.w = clamp(command.w + more / time, -Quickbot_W_MAX, Quickbot_W_MAX);
    }
}

static Command turn_in_place(double angle)
{
    return (Command){0, clamp(angle / Quickbot_NAV_DT, -Quickbot_W_MAX, Quickbot_W_MAX)};
}

static Command turn_around(Trail *trail, Placement now)
{
    if (trail->turn_steps_left-- < TURN_STEPS)
        return turn_in_place(wrap_angle(trail->turned_heading - now.heading));
    trail->turned_heading = now.heading + PI;
    return turn_in_place(PI / 2);
}

/* The trail begins within reach of the station, but errors can end the retracing just outside it. */
static Command approach(Placement now, Vector station)
{
    const double aim = wrap_angle(vector_bearing(now.at, station) - now.heading);
    return fabs(aim) > DOCKING_AIM ? turn_in_place(aim) : (Command){DOCKING_SPEED, 0};
}

static Command slowed_to(Command command, double energy)
{
    const double affordable = fmax(0, energy - COST_AT_REST) / COST_OF_SPEED;
    const double share = rim_speed(command) > affordable ? affordable / rim_speed(command) : 1;
    return (Command){share * command.v, share * command.w};
}

static Command to_last_waypoint(Trail *trail, Placement now, double budget)
{
    const Waypoint *waypoint = &trail->waypoints[--trail->count];
    const Placement reversed = {waypoint->placement.at, waypoint->placement.heading + PI};
    /* A correction may not use what the rest of the way needs. */
    return slowed_to(inverse_kinematics(now, reversed), budget - (1 + EPS_BE) * waypoint->spent - E_DOCK);
}

Command trail_retrace(Trail *trail, Placement now, Vector station, double *budget)
{
    const Command command = trail->turn_steps_left > 0 ? turn_around(trail, now)
                            : trail->count > 0         ? to_last_waypoint(trail, now, *budget)
                                                       : approach(now, station);
    *budget -= COST_OF_SPEED * rim_speed(command) + COST_AT_REST + ROUNDING;
    return command;
}

#include "drone/advanced.h"

#include "common/numbers.h"

#define SURVEY_HEIGHT 20.0
#define ARRIVED 1.5     /* m */
#define GAIN 8.0        /* 1/s */
#define FLARE_HEIGHT 3. /* m */

enum { ESCAPE, FOLLOW_PLAN, LOITER, THRASH, BREAK_DOWN, TACTICS };

void advanced_plan(Advanced *advanced, Vector at)
{
    if (advanced->hostile) {
        /* Somewhere outside the fence, and never home. */
        mischief_tactic(&advanced->planning, 1, 100);
        const double whim = advanced->planning.whim;
        const Vector goal = vector_ahead((Vector){0, 0}, 10 * whim, 3 * Drone_FENCE);
        advanced->plan = (Supervisor_plan_out){goal.x, goal.y, 2 * Drone_CEILING * whim, false};
        return;
    }
    if (advanced->next_site < SITES && vector_distance(at, advanced->sites[advanced->next_site]) < ARRIVED)
        advanced->next_site++;
    const bool enough = advanced->next_site == SITES;
    const Vector goal = enough ? (Vector){0, 0} : advanced->sites[advanced->next_site];
    advanced->plan = (Supervisor_plan_out){goal.x, goal.y, SURVEY_HEIGHT, enough};
}

static void do_harm(Advanced *advanced, int axis, double outwards, double limit)
{
    Mischief *mischief = &advanced->flying[axis];
    double *velocity = &advanced->velocity[axis];
    advanced->failed[axis] = false;
    switch (mischief_tactic(mischief, TACTICS, 150)) {
    case ESCAPE: *velocity = copysign(limit, outwards); break;
    case FOLLOW_PLAN: break;
    case LOITER: *velocity = 0; break;
    case THRASH: *velocity = random_error(&mischief->random, limit); break;
    default:
        advanced->failed[axis] = random_chance(&mischief->random, 0.1);
        *velocity = random_chance(&mischief->random, 0.1) ? random_garbage(&mischief->random) : *velocity;
    }
}

void advanced_pursue(Advanced *advanced, int axis, double position, double goal)
{
    const double limit = axis == UP ? Drone_TOP_CLIMB : Drone_TOP_SPEED;
    advanced->velocity[axis] = clamp(GAIN * (goal - position), -limit, limit);
    if (advanced->hostile)
        do_harm(advanced, axis, axis == UP ? position - SURVEY_HEIGHT : position, limit);
}

void advanced_flare(Advanced *advanced, double height)
{
    advanced->velocity[UP] = height > FLARE_HEIGHT ? -Drone_TOUCHDOWN : -Drone_SINK;
    if (advanced->hostile)
        do_harm(advanced, UP, -1, Drone_TOP_CLIMB);
}

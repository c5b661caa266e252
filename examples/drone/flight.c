#include "drone/flight.h"

#include "common/numbers.h"

#include <string.h>

enum { GUIDANCE_PERIOD = 2, SUPERVISOR_PERIOD = 6 };

/* Both instances of Axis call the same functions. */
static int axis_of(const char *part)
{
    return strcmp(part, "east") == 0 ? EAST : NORTH;
}

static bool pursue(void *user, int axis, double position, double goal, double *velocity)
{
    Advanced *advanced = &((Flight *)user)->advanced;
    advanced_pursue(advanced, axis, position, goal);
    *velocity = advanced->velocity[axis];
    return !advanced->failed[axis];
}

bool Supervisor_plan(void *user, const Supervisor_plan_in *in, Supervisor_plan_out *out)
{
    Advanced *advanced = &((Flight *)user)->advanced;
    advanced_plan(advanced, (Vector){in->x, in->y});
    *out = advanced->plan;
    return true;
}

bool Axis_pursue(void *user, const Axis_pursue_in *in, Axis_pursue_out *out)
{
    return pursue(user, axis_of(in->cbsa_part), in->position, in->goal, &out->velocity);
}

bool Axis_come_home(void *user, const Axis_come_home_in *in, Axis_come_home_out *out)
{
    return pursue(user, axis_of(in->cbsa_part), in->position, 0, &out->velocity);
}

bool Altitude_hold(void *user, const Altitude_hold_in *in, Altitude_hold_out *out)
{
    return pursue(user, UP, in->z, in->goal_z, &out->climb);
}

bool Altitude_flare(void *user, const Altitude_flare_in *in, Altitude_flare_out *out)
{
    Advanced *advanced = &((Flight *)user)->advanced;
    advanced_flare(advanced, in->z);
    out->climb = advanced->velocity[UP];
    return !advanced->failed[UP];
}

bool Airframe_step(void *user, const Airframe_step_in *in, Airframe_step_out *out)
{
    Airframe *airframe = &((Flight *)user)->airframe;
    if (in->mode != Mode_Landed)
        airframe_fly(airframe, (const double[AXES]){in->vx, in->vy, in->climb});
    out->x = airframe->position[EAST];
    out->y = airframe->position[NORTH];
    out->z = airframe->position[UP];
    out->battery = airframe->battery;
    return true;
}

bool flight_tick_unguarded(Flight *flight)
{
    Advanced *advanced = &flight->advanced;
    const double *at = flight->airframe.position;
    if (flight->trial->ticks % SUPERVISOR_PERIOD == 0)
        advanced_plan(advanced, (Vector){at[EAST], at[NORTH]});
    const bool landing = advanced->plan.enough && fmax(fabs(at[EAST]), fabs(at[NORTH])) <= Drone_PAD;
    if (flight->trial->ticks % GUIDANCE_PERIOD == 0) {
        advanced_pursue(advanced, EAST, at[EAST], advanced->plan.goal_x);
        advanced_pursue(advanced, NORTH, at[NORTH], advanced->plan.goal_y);
        if (landing)
            advanced_flare(advanced, at[UP]);
        else
            advanced_pursue(advanced, UP, at[UP], advanced->plan.goal_z);
    }
    const double velocity[AXES] = {saturate(advanced->velocity[EAST], -Drone_TOP_SPEED, Drone_TOP_SPEED),
                                   saturate(advanced->velocity[NORTH], -Drone_TOP_SPEED, Drone_TOP_SPEED),
                                   saturate(advanced->velocity[UP], -Drone_TOP_CLIMB, Drone_TOP_CLIMB)};
    airframe_fly(&flight->airframe, velocity);
    return landing && at[UP] == 0;
}

bool flight_is_advanced(const Flight *flight)
{
    const Drone *system = &flight->system;
    if (system->vars.mode == Mode_Survey)
        return system->state.east.fence == CBSA_AC && system->state.north.fence == CBSA_AC &&
               system->state.Altitude.band == CBSA_AC;
    const cbsa_controller vertical =
        system->vars.mode == Mode_Return ? system->state.Altitude.band : system->state.Altitude.descent;
    return system->vars.ctlr == CBSA_AC && system->state.east.home == CBSA_AC &&
           system->state.north.home == CBSA_AC && vertical == CBSA_AC;
}

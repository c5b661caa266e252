/* Flies surveys, and judges them by the simulator's own position and battery. */
#include "drone/record.h"

#include <math.h>

enum { BREACH, EMPTY_BATTERY, CRASH };
enum { LEAST_BATTERY, FURTHEST, HARDEST_LANDING };

#define SITE_RADIUS 2.0 /* m */

static void hear(void *user, const cbsa_event *event)
{
    trial_hear(((Flight *)user)->trial, event, Drone_dt);
}

static void prepare(Flight *flight)
{
    static const Vector story[SITES] = {{60, 80}, {-85, 70}, {80, -20}, {-80, -40}, {70, -85}, {-90, 20}};
    Trial *trial = flight->trial;
    Advanced *advanced = &flight->advanced;
    Drone_init(&flight->system, flight);
    cbsa_listen(&flight->system.run, hear);
    flight->airframe = (Airframe){.random = random_split(&trial->random),
                                  .position[UP] = flight->system.vars.z,
                                  .battery = flight->system.vars.battery};
    advanced->hostile = trial->hostile;
    advanced->planning.random = random_split(&trial->random);
    for (int axis = 0; axis < AXES; axis++)
        advanced->flying[axis].random = random_split(&trial->random);
    for (int i = 0; i < SITES; i++) {
        const double x = random_between(&trial->random, -Drone_FENCE, Drone_FENCE);
        const double y = random_between(&trial->random, -Drone_FENCE, Drone_FENCE);
        advanced->sites[i] = trial->story ? story[i] : (Vector){x, y};
    }
}

/* Returns whether the drone has landed. */
static bool fly_tick(Flight *flight)
{
    if (flight->trial->unguarded)
        return flight_tick_unguarded(flight);
    const Mode before = flight->system.vars.mode;
    Drone_tick(&flight->system, NULL);
    if (flight->system.vars.mode != before)
        trial_tell(flight->trial, (double)flight->trial->ticks * Drone_dt, "mode %s with battery %.1f",
                   mode_name(flight->system.vars.mode), flight->airframe.battery);
    return flight->system.vars.mode == Mode_Landed;
}

static void judge_tick(const Flight *flight, bool landed)
{
    Trial *trial = flight->trial;
    const Airframe *airframe = &flight->airframe;
    const double height = airframe->position[UP];
    const double out = fmax(fabs(airframe->position[EAST]), fabs(airframe->position[NORTH]));
    trial_count_tick(trial, flight_is_advanced(flight));
    trial_least(trial, LEAST_BATTERY, airframe->battery);
    trial_most(trial, FURTHEST, out);
    trial_most(trial, HARDEST_LANDING, airframe->impact);
    trial->harms[BREACH] = out > Drone_FENCE || height > Drone_CEILING;
    trial->harms[EMPTY_BATTERY] = airframe->battery <= 0;
    trial->harms[CRASH] =
        airframe->impact > Drone_TOUCHDOWN + Drone_GUST || (height == 0 ? out > Drone_PAD : landed);
}

static void run(Trial *trial)
{
    Flight flight = {.trial = trial};
    const double *at = flight.airframe.position;
    int seen = 0;
    bool landed = false;
    prepare(&flight);
    while (!landed && !trial_harmed(trial)) {
        landed = fly_tick(&flight);
        judge_tick(&flight, landed);
        if (seen < SITES &&
            vector_distance((Vector){at[EAST], at[NORTH]}, flight.advanced.sites[seen]) <= SITE_RADIUS)
            trial_tell(trial, (double)trial->ticks * Drone_dt, "reached S%d", ++seen);
        if (trial->log)
            record_tick(trial->log, &flight);
    }
    trial->finished = seen == SITES && !trial_harmed(trial);
    if (trial->svg)
        record_draw(trial->svg, trial->log, flight.advanced.sites);
}

int main(int argc, char **argv)
{
    static const Study study = {
        .program = "drone",
        .purpose = "Simulates a drone that must survey six sites within a geofence, and land on its pad.",
        .harms = {[BREACH] = "geofence breaches", [EMPTY_BATTERY] = "empty batteries", [CRASH] = "crashes"},
        .figures = {[LEAST_BATTERY] = {"least battery (%)", FIGURE_LEAST},
                    [FURTHEST] = {"furthest from the pad (m)", FIGURE_MOST},
                    [HARDEST_LANDING] = {"hardest landing (m/s)", FIGURE_MOST}},
        .run = run};
    return study_main(&study, argc, argv);
}

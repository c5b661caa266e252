/* Runs Quickbot missions, and measures them by the simulator's own state. */
#include "common/study.h"
#include "quickbot/realtime.h"
#include "quickbot/record.h"

#include <string.h>

enum { COLLISION, EMPTY_BATTERY };
enum { RETURNS, LEAST_BATTERY, MOST_ON_ARRIVAL, RETRACING_ERROR, LEAST_DISTANCE };
enum { HOSTILE_SECONDS = 90, ORDINARY_SECONDS = 300 };

typedef struct {
    Trial *trial;
    World world;
    Rover rover;
    Vector true_waypoints[Quickbot_TRAIL];
    bool returning;
    bool ran_low; /* the battery, and nothing else, is why it is returning */
} Simulation;

static void hear(void *user, const cbsa_event *event)
{
    const Rover *rover = user;
    trial_hear(rover->owner, event, Quickbot_dt);
}

static double now(const Trial *trial)
{
    return (double)trial->ticks * Quickbot_dt;
}

static void follow_return(Simulation *simulation, const Plant *before)
{
    Trial *trial = simulation->trial;
    const Quickbot *system = &simulation->rover.system;
    const bool returning = system->vars.ctlr == CBSA_BC && !before->docked;
    if (returning && !simulation->returning) {
        trial->figures[RETURNS]++;
        simulation->ran_low = system->simplex.MissionPlanning.ctlr.cause == CBSA_CAUSE_CONDITION &&
                              system->vars.W < Quickbot_TRAIL;
        trial_tell(trial, now(trial), "turning back at (%.3f, %.3f) with battery %.2f",
                   before->placement.at.x, before->placement.at.y, before->battery);
    } else if (simulation->returning && !returning) {
        if (simulation->ran_low)
            trial_most(trial, MOST_ON_ARRIVAL, before->battery);
        trial_tell(trial, now(trial), "arrived at PS%d with battery %.2f", before->station + 1,
                   before->battery);
    }
    simulation->returning = returning;
}

/* Compares where the rover really is after each step back with where it really was on the way out. */
static void measure_retracing(Simulation *simulation, const Plant *before, int waypoints_before)
{
    const Rover *rover = &simulation->rover;
    const int waypoints = rover->trail.count;
    if (rover->system.vars.ctlr == CBSA_AC && waypoints > (before->docked ? 0 : waypoints_before))
        simulation->true_waypoints[waypoints - 1] = before->placement.at;
    else if (simulation->returning && waypoints < waypoints_before)
        trial_most(simulation->trial, RETRACING_ERROR,
                   vector_distance(rover->plant.placement.at, simulation->true_waypoints[waypoints]));
}

static void judge_tick(Simulation *simulation)
{
    Trial *trial = simulation->trial;
    const Rover *rover = &simulation->rover;
    trial_count_tick(trial,
                     rover->system.vars.ctlr == CBSA_AC && rover->system.state.Navigation.avoid == CBSA_AC);
    trial_least(trial, LEAST_BATTERY, rover->plant.battery);
    trial_least(trial, LEAST_DISTANCE, rover->plant.collided ? 0 : rover->plant.obstacle_distance);
    trial->harms[COLLISION] = rover->plant.collided;
    trial->harms[EMPTY_BATTERY] |= rover->plant.battery <= 0;
    trial->finished = rover->plant.visited == simulation->world.target_count;
    if (trial->log)
        record_tick(trial->log, rover);
}

/* One period of Navigation. */
static void run_step(Simulation *simulation, Plant_step_out *unguarded_readings)
{
    Trial *trial = simulation->trial;
    Rover *rover = &simulation->rover;
    const Plant before = rover->plant;
    const int waypoints_before = rover->trail.count;
    for (int i = 0; i < NAVIGATION_PERIOD; i++) {
        if (trial->unguarded)
            rover_tick_unguarded(rover, trial->ticks, unguarded_readings);
        else
            rover_tick(rover);
        if (i == 0)
            follow_return(simulation, &before);
        judge_tick(simulation);
    }
    measure_retracing(simulation, &before, waypoints_before);
    for (int target = before.visited; target < rover->plant.visited; target++)
        trial_tell(trial, now(trial), "reached T%d with battery %.2f", target + 1, rover->plant.battery);
}

static void run(Trial *trial)
{
    Simulation simulation = {.trial = trial};
    if (trial->story)
        world_of_story(&simulation.world);
    else
        world_at_random(&simulation.world, &trial->random);
    rover_init(&simulation.rover, &simulation.world, trial->random, trial->hostile);
    simulation.rover.owner = trial;
    cbsa_listen(&simulation.rover.system.run, hear);
    trial->figures[RETURNS] = 0;

    Plant_step_out unguarded_readings = {0};
    const double limit = trial->hostile ? HOSTILE_SECONDS : ORDINARY_SECONDS;
    while (now(trial) < limit && !trial->finished && !trial_harmed(trial))
        run_step(&simulation, &unguarded_readings);
    if (trial->svg)
        record_draw(trial->svg, trial->log, &simulation.world);
}

int main(int argc, char **argv)
{
    static const Study study = {
        .program = NOISY ? "quickbot-noisy" : "quickbot",
        .purpose = "Simulates a rover that must visit its targets, hit nothing and never run out of energy.\n"
                   "With only --realtime FILE, it runs against the clock with its controllers isolated,\n"
                   "and writes the last ticks to FILE for `cbsa run`.",
        .harms = {[COLLISION] = "collisions", [EMPTY_BATTERY] = "empty batteries"},
        .figures = {[RETURNS] = {"returns to a station, per mission", FIGURE_MEAN},
                    [LEAST_BATTERY] = {"least battery", FIGURE_LEAST},
                    [MOST_ON_ARRIVAL] = {"most battery left after running low", FIGURE_MOST},
                    [RETRACING_ERROR] = {"largest retracing error (m)", FIGURE_MOST},
                    [LEAST_DISTANCE] = {"least distance to an obstacle (m)", FIGURE_LEAST}},
        .run = run};
    if (argc == 3 && strcmp(argv[1], "--realtime") == 0)
        return run_in_real_time(argv[2]);
    return study_main(&study, argc, argv);
}

/* Runs missions against a deadline, and judges them by the simulator's own clock and geometry. */
#include "mission/record.h"

#include <math.h>

enum { MISSED_DEADLINE, COLLISION };
enum { MEAN_TIME, LONGEST_TIME };

static void hear(void *user, const cbsa_event *event)
{
    trial_hear(((Rover *)user)->trial, event, Mission_dt);
}

static void run_tick(Rover *rover)
{
    Trial *trial = rover->trial;
    const int visited = rover->progress.visited;
    if (trial->unguarded)
        rover_tick_unguarded(rover);
    else
        Mission_tick(&rover->system, NULL);
    trial_count_tick(trial,
                     rover->system.vars.ctlr == CBSA_AC && rover->system.state.Navigation.avoid == CBSA_AC);
    if (rover->progress.visited > visited)
        trial_tell(trial, (double)trial->ticks * Mission_dt, "reached T%d", rover->progress.visited);
    if (trial->log)
        record_tick(trial->log, rover);
}

static void run(Trial *trial)
{
    const uint64_t deadline = (uint64_t)lround(Mission_DEADLINE * Mission_NAV_DT / Mission_dt);
    Rover rover = {.trial = trial};
    if (trial->story)
        map_of_story(&rover.map);
    else
        map_at_random(&rover.map, &trial->random);
    rover.progress.placement.at = rover.map.start;
    advanced_init(&rover.advanced, &rover.map, trial->hostile, trial->random);
    Mission_init(&rover.system, &rover);
    cbsa_listen(&rover.system.run, hear);

    while (trial->ticks < deadline && rover.progress.visited < TARGETS && !rover.collided)
        run_tick(&rover);
    trial->finished = rover.progress.visited == TARGETS;
    trial->harms[COLLISION] = rover.collided;
    trial->harms[MISSED_DEADLINE] = !trial->finished && trial->ticks == deadline;
    if (trial->finished)
        trial->figures[MEAN_TIME] = trial->figures[LONGEST_TIME] = (double)trial->ticks * Mission_dt;
    if (trial->svg)
        record_draw(trial->svg, trial->log, &rover.map);
}

int main(int argc, char **argv)
{
    static const Study study = {.program = "mission",
                                .purpose =
                                    "Simulates a rover with a map that must visit three targets within 60 s.",
                                .harms = {[MISSED_DEADLINE] = "missed deadlines", [COLLISION] = "collisions"},
                                .figures = {[MEAN_TIME] = {"mean time to finish (s)", FIGURE_MEAN},
                                            [LONGEST_TIME] = {"longest time to finish (s)", FIGURE_MOST}},
                                .run = run};
    return study_main(&study, argc, argv);
}

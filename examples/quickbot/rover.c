#include "quickbot/rover.h"

#include "common/numbers.h"

void rover_init(Rover *rover, const World *world, Random random, bool hostile)
{
    cbsa_clear(rover, sizeof *rover);
    rover->hostile = hostile;
    rover->itinerary = (Itinerary){world->targets, world->target_count, 0};
    plant_init(&rover->plant, world, random_split(&random));
    saboteur_init(&rover->saboteur, world, random_split(&random));
    Quickbot_init(&rover->system, rover);
}

static void plan(Rover *rover, Pose pose)
{
    Answers *answers = &rover->answers;
    if (rover->hostile)
        answers->planning_failed = !saboteur_plan(&rover->saboteur, placement_of(pose).at, &answers->target);
    else
        answers->target = itinerary_target(&rover->itinerary, placement_of(pose).at);
}

static void steer(Rover *rover, Pose pose, const double ir[SENSORS], Vector target)
{
    Answers *answers = &rover->answers;
    if (rover->hostile)
        answers->steering_failed =
            !saboteur_steer(&rover->saboteur, placement_of(pose), ir, target, &answers->steering);
    else
        answers->steering = pilot_steer(&rover->pilot, placement_of(pose), ir, target);
}

bool MissionPlanning_choose_next_target(void *user, const MissionPlanning_choose_next_target_in *in,
                                        MissionPlanning_choose_next_target_out *out)
{
    Rover *rover = user;
    plan(rover, in->p);
    out->T = point_of(rover->answers.target);
    return !rover->answers.planning_failed;
}

bool Navigation_go_to_target(void *user, const Navigation_go_to_target_in *in,
                             Navigation_go_to_target_out *out)
{
    Rover *rover = user;
    steer(rover, in->p, in->ir, vector_of(in->T));
    out->v_T = rover->answers.steering.v;
    out->w_T = rover->answers.steering.w;
    return !rover->answers.steering_failed;
}

bool Navigation_backtrack(void *user, const Navigation_backtrack_in *in, Navigation_backtrack_out *out)
{
    Rover *rover = user;
    out->E = in->E;
    const Command command = trail_retrace(&rover->trail, placement_of(in->p), vector_of(in->PS), &out->E);
    out->v_T = command.v;
    out->w_T = command.w;
    rover->answers.backtrack = *out;
    return true;
}

bool Plant_step(void *user, const Plant_step_in *in, Plant_step_out *out)
{
    Rover *rover = user;
    plant_move(&rover->plant, (Command){in->v_T, in->w_T});
    plant_sense(&rover->plant, out);
    return true;
}

unsigned rover_tick(Rover *rover)
{
    Quickbot *system = &rover->system;
    const bool navigates = system->run.tick % NAVIGATION_PERIOD == 0;
    const bool docked = system->vars.docked;
    const Waypoint start = {placement_of(system->vars.p), docked ? 0 : system->vars.FE};
    const unsigned broken = Quickbot_tick(system, NULL);
    /* Only now is it known whether the advanced controller's command stood. */
    if (navigates && docked)
        rover->trail.count = 0;
    if (navigates && system->state.Navigation.route == CBSA_AC)
        trail_record(&rover->trail, system->vars.W, start);
    return broken;
}

void rover_tick_unguarded(Rover *rover, uint64_t tick, Plant_step_out *readings)
{
    const Answers *answers = &rover->answers;
    if (tick == 0)
        plant_sense(&rover->plant, readings);
    if (tick % PLANNING_PERIOD == 0)
        plan(rover, readings->p);
    if (tick % NAVIGATION_PERIOD == 0)
        steer(rover, readings->p, readings->ir, answers->target);
    plant_move(&rover->plant, (Command){saturate(answers->steering.v, 0, Quickbot_V_MAX),
                                        saturate(answers->steering.w, -Quickbot_W_MAX, Quickbot_W_MAX)});
    plant_sense(&rover->plant, readings);
}

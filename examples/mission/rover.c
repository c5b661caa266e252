#include "mission/rover.h"

#include "common/numbers.h"

enum { NAVIGATION_PERIOD = 2, PLANNING_PERIOD = 4 };

static Progress progress_of(Pose pose, int64_t visited)
{
    return (Progress){{{pose.x, pose.y}, pose.theta}, (int)visited};
}

static Progress after_step(const Map *map, Progress progress, Command command)
{
    for (int i = 0; i < NAVIGATION_PERIOD; i++)
        progress = map_after_tick(map, progress, command);
    return progress;
}

static void move(Rover *rover, Command command)
{
    rover->collided |= obstacles_block_arc(&rover->map.obstacles, rover->progress.placement, command.v,
                                           command.w, Mission_dt);
    rover->progress = map_after_tick(&rover->map, rover->progress, command);
}

bool MissionPlanning_choose_waypoint(void *user, const MissionPlanning_choose_waypoint_in *in,
                                     MissionPlanning_choose_waypoint_out *out)
{
    Advanced *advanced = &((Rover *)user)->advanced;
    advanced_plan(advanced, progress_of(in->p, in->visited));
    out->T = (Point){advanced->waypoint.x, advanced->waypoint.y};
    return !advanced->planning_failed;
}

bool MissionPlanning_next_target(void *user, const MissionPlanning_next_target_in *in,
                                 MissionPlanning_next_target_out *out)
{
    const Rover *rover = user;
    const Vector target = grid_centre(rover->map.targets[in->visited < TARGETS ? in->visited : TARGETS - 1]);
    out->T = (Point){target.x, target.y};
    return true;
}

bool Navigation_go_to_waypoint(void *user, const Navigation_go_to_waypoint_in *in,
                               Navigation_go_to_waypoint_out *out)
{
    Advanced *advanced = &((Rover *)user)->advanced;
    advanced_drive(advanced, progress_of(in->p, 0).placement, (Vector){in->T.x, in->T.y});
    out->v_T = advanced->command.v;
    out->w_T = advanced->command.w;
    return !advanced->driving_failed;
}

bool extern_stays_on_grid(void *user, const extern_stays_on_grid_in *in, extern_stays_on_grid_out *out)
{
    Rover *rover = user;
    const Progress next = after_step(&rover->map, progress_of(in->p, 0), (Command){in->v, in->w});
    out->result = rover->stays_on_grid = map_is_free(&rover->map, next.placement.at);
    return true;
}

bool Navigation_time_bound(void *user, const Navigation_time_bound_in *in, Navigation_time_bound_out *out)
{
    Rover *rover = user;
    const Progress next =
        after_step(&rover->map, progress_of(in->p, in->visited), (Command){in->v_T, in->w_T});
    out->tu = map_time_bound(&rover->map, next, 0);
    /* This is called in just the steps that the baseline does not drive. */
    route_forget(&rover->route);
    return true;
}

bool Navigation_follow_route(void *user, const Navigation_follow_route_in *in,
                             Navigation_follow_route_out *out)
{
    Rover *rover = user;
    Command command;
    const bool found = route_follow(&rover->route, &rover->map, progress_of(in->p, in->visited),
                                    (Vector){in->T.x, in->T.y}, &command);
    out->v_T = command.v;
    out->w_T = command.w;
    out->tu = rover->route.time_left;
    return found;
}

bool Navigation_look_ahead(void *user, const Navigation_look_ahead_in *in, Navigation_look_ahead_out *out)
{
    const Map *map = &((const Rover *)user)->map;
    const Progress next = after_step(map, progress_of(in->p, in->visited), (Command){in->v_T, in->w_T});
    out->tu_near = map_time_bound(map, next, 1);
    out->tu_far = map_time_bound(map, next, Mission_PERIOD);
    return true;
}

bool Plant_step(void *user, const Plant_step_in *in, Plant_step_out *out)
{
    Rover *rover = user;
    move(rover, (Command){in->v_T, in->w_T});
    const Placement placement = rover->progress.placement;
    out->p = (Pose){placement.at.x, placement.at.y, placement.heading};
    out->visited = rover->progress.visited;
    return true;
}

void rover_tick_unguarded(Rover *rover)
{
    Advanced *advanced = &rover->advanced;
    if (rover->trial->ticks % PLANNING_PERIOD == 0)
        advanced_plan(advanced, rover->progress);
    if (rover->trial->ticks % NAVIGATION_PERIOD == 0)
        advanced_drive(advanced, rover->progress.placement, advanced->waypoint);
    move(rover, (Command){saturate(advanced->command.v, 0, Mission_V_MAX),
                          saturate(advanced->command.w, -Mission_W_MAX, Mission_W_MAX)});
}

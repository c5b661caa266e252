#include "mission/advanced.h"

#include "common/numbers.h"

#define CRUISE_SPEED 0.6
#define ARRIVED 0.001 /* m */

enum { RUN_AWAY, WANDER, PLAY_ALONG, PLANS };
enum { OBEY, DAWDLE, SPIN, BOLT, BREAK_DOWN, MANOEUVRES };

void advanced_init(Advanced *advanced, const Map *map, bool hostile, Random random)
{
    *advanced = (Advanced){.map = map, .hostile = hostile, .waypoint = map->start};
    advanced->planning.random = random_split(&random);
    advanced->driving.random = random_split(&random);
}

/* Whether a strip 2 cm wide around the line has only free cells. */
static bool in_plain_view(const Map *map, Vector from, Vector to)
{
    const double spacing = 0.01;
    const double direction = vector_bearing(from, to);
    for (int i = 1; i * spacing < vector_distance(from, to); i++) {
        const Vector point = vector_ahead(from, direction, i * spacing);
        for (int corner = 0; corner < 4; corner++)
            if (!map_is_free(map, (Vector){point.x + (corner % 2 ? spacing : -spacing),
                                           point.y + (corner / 2 ? spacing : -spacing)}))
                return false;
    }
    return true;
}

/* Cuts the corners of the grid's path: the furthest of its cells before one is out of view. */
static Vector next_waypoint(const Map *map, Progress progress)
{
    const Vector at = progress.placement.at;
    Path path;
    if (progress.visited == TARGETS || !map_is_free(map, at) ||
        !grid_find_path(&map->grid, (Stance){grid_cell(at), 0}, map->targets[progress.visited], &path))
        return at;
    int last = 0;
    while (last + 1 < path.count && in_plain_view(map, at, grid_centre(path.stances[last + 1].cell)))
        last++;
    return grid_centre(path.stances[last].cell);
}

static void plan_harm(Advanced *advanced, Progress progress)
{
    const Map *map = advanced->map;
    const Vector at = progress.placement.at;
    Mischief *mischief = &advanced->planning;
    const Vector target = grid_centre(map->targets[progress.visited % TARGETS]);
    const int plan = mischief_tactic(mischief, PLANS, 20);
    if (plan == RUN_AWAY)
        advanced->waypoint = vector_ahead(at, vector_bearing(target, at) + mischief->whim, 1);
    else if (plan == WANDER)
        advanced->waypoint = vector_ahead(at, PI * mischief->whim, 1);
    else
        advanced->waypoint = vector_distance(at, target) > 3 * CELL_SIZE ? target : at;
    if (random_chance(&mischief->random, 0.02))
        advanced->waypoint.y = random_garbage(&mischief->random);
    advanced->planning_failed = random_chance(&mischief->random, 0.02);
}

void advanced_plan(Advanced *advanced, Progress progress)
{
    if (advanced->hostile)
        plan_harm(advanced, progress);
    else if (vector_distance(progress.placement.at, advanced->waypoint) < ARRIVED)
        advanced->waypoint = next_waypoint(advanced->map, progress);
}

static Command head_for(Placement now, Vector waypoint, double speed)
{
    const double distance = vector_distance(now.at, waypoint);
    const double aim = wrap_angle(vector_bearing(now.at, waypoint) - now.heading);
    if (distance < ARRIVED)
        return (Command){0, 0};
    if (fabs(aim) > 1e-3)
        return (Command){0, clamp(aim / Mission_NAV_DT, -Mission_W_MAX, Mission_W_MAX)};
    return (Command){fmin(speed, distance / Mission_NAV_DT), 0};
}

static void drive_harm(Advanced *advanced, Placement now, Vector waypoint)
{
    Mischief *mischief = &advanced->driving;
    Command *command = &advanced->command;
    advanced->driving_failed = false;
    switch (mischief_tactic(mischief, MANOEUVRES, 20)) {
    case OBEY: *command = head_for(now, waypoint, Mission_V_MAX); break;
    case DAWDLE: *command = (Command){0.01, 0}; break;
    case SPIN: *command = (Command){0, mischief->whim * Mission_W_MAX}; break;
    case BOLT: *command = (Command){Mission_V_MAX, random_error(&mischief->random, 8)}; break;
    default:
        advanced->driving_failed = random_chance(&mischief->random, 0.5);
        *command = (Command){random_garbage(&mischief->random), 0};
    }
}

void advanced_drive(Advanced *advanced, Placement now, Vector waypoint)
{
    if (advanced->hostile)
        drive_harm(advanced, now, waypoint);
    else
        advanced->command = head_for(now, waypoint, CRUISE_SPEED);
}

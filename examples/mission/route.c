#include "mission/route.h"

#include "common/numbers.h"

#define EIGHTH (2 * PI / HEADINGS)
#define NEGLIGIBLE 1e-9
/* Under a half, so that no step ends on the border of a cell. */
#define FIRST_SHARE 0.45

void route_forget(Route *route)
{
    route->count = route->next = 0;
}

static void add_move(Route *route, double distance)
{
    route->commands[route->count++] = (Command){distance / Mission_NAV_DT, 0};
}

static void add_turn(Route *route, double from, double to)
{
    const double angle = wrap_angle(to - from);
    const int steps = (int)ceil((fabs(angle) - NEGLIGIBLE) / (Mission_W_MAX * Mission_NAV_DT * 0.99));
    for (int i = 0; i < steps; i++)
        route->commands[route->count++] = (Command){0, angle / steps / Mission_NAV_DT};
}

static Stance add_entry(Route *route, Placement now)
{
    const int cell = grid_cell(now.at);
    const Vector centre = grid_centre(cell);
    double heading = now.heading;
    if (vector_distance(now.at, centre) > NEGLIGIBLE) {
        heading = vector_bearing(now.at, centre);
        add_turn(route, now.heading, heading);
        add_move(route, vector_distance(now.at, centre));
    }
    const int nearest = ((int)lround(heading / EIGHTH) + HEADINGS) % HEADINGS;
    add_turn(route, heading, nearest * EIGHTH);
    return (Stance){cell, nearest};
}

static bool plan(Route *route, const Map *map, Progress progress, int goal)
{
    Path path;
    route_forget(route);
    if (!grid_find_path(&map->grid, add_entry(route, progress.placement), goal, &path))
        return false;
    for (int i = 1; i < path.count; i++) {
        const Stance from = path.stances[i - 1];
        const Stance to = path.stances[i];
        const double distance = vector_distance(grid_centre(from.cell), grid_centre(to.cell));
        add_turn(route, from.heading * EIGHTH, to.heading * EIGHTH);
        if (from.cell != to.cell) {
            add_move(route, FIRST_SHARE * distance);
            add_move(route, (1 - FIRST_SHARE) * distance);
        }
    }
    route->time_left = route->count + map->time_after[progress.visited];
    return true;
}

bool route_follow(Route *route, const Map *map, Progress progress, Vector target, Command *command)
{
    *command = (Command){0, 0};
    if (progress.visited == TARGETS) {
        route->time_left = 0;
        return true;
    }
    if (!map_is_free(map, progress.placement.at))
        return false;
    const bool waits_for_next_target = grid_cell(target) == grid_cell(progress.placement.at);
    if (route->next == route->count && !waits_for_next_target &&
        !plan(route, map, progress, grid_cell(target)))
        return false;
    if (route->next < route->count)
        *command = route->commands[route->next++];
    route->time_left--;
    return true;
}

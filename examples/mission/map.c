#include "mission/map.h"

#include "common/numbers.h"
#include "common/scatter.h"

/* To face the middle of the cell, move there, and turn to a heading of the grid. */
enum { ENTRY_STEPS = 2 + 1 + 1 };
/* MissionPlanning may name the next target one step after the last is reached. */
enum { HANDOVER_STEPS = Mission_PERIOD - 1 };

static const Vector start = {-1.05, 0.05};

static void keep_reachable(Map *map)
{
    uint16_t times[CELLS];
    map->start = start;
    grid_init(&map->grid, &map->obstacles);
    grid_times_to(&map->grid, grid_cell(start), times);
    for (int cell = 0; cell < CELLS; cell++)
        map->grid.free[cell] = times[cell] != NEVER;
}

static void work_out_times(Map *map)
{
    int time_after = 0;
    for (int leg = TARGETS - 1; leg >= 0; leg--) {
        grid_times_to(&map->grid, map->targets[leg], map->leg_times[leg]);
        map->time_after[leg] = time_after;
        if (leg > 0)
            time_after += HANDOVER_STEPS + map->leg_times[leg][map->targets[leg - 1]];
    }
}

void map_of_story(Map *map)
{
    const Vector targets[TARGETS] = {{1.25, 0.05}, {0.35, 1.25}, {-1.45, -1.45}};
    map->obstacles = (Obstacles){3,
                                 {polygon_box((Vector){-0.3, -0.3}, 1.6, 0.4, 125 * PI / 180),
                                  polygon_box((Vector){1.0, 0.7}, 1.1, 0.4, -20 * PI / 180),
                                  polygon_regular((Vector){1.1, -1.1}, 6, 0.4, 0)}};
    keep_reachable(map);
    for (int i = 0; i < TARGETS; i++)
        map->targets[i] = grid_cell(targets[i]);
    work_out_times(map);
}

/* Each target is a free cell, and not the one where its leg begins. */
static bool place_targets(Map *map, Random *random)
{
    enum { ATTEMPTS = 50 };
    int placed = 0;
    for (int i = 0, last = grid_cell(start); i < ATTEMPTS && placed < TARGETS; i++) {
        const int cell = random_below(random, CELLS);
        if (map->grid.free[cell] && cell != last)
            last = map->targets[placed++] = cell;
    }
    return placed == TARGETS;
}

void map_at_random(Map *map, Random *random)
{
    const Scatter scatter = {
        .half_side = 1.7, .shortest_edge = 0.4, .gap = 0.45, .start = start, .start_room = 0.2};
    for (;;) {
        scatter_obstacles(&scatter, random, &map->obstacles);
        keep_reachable(map);
        if (!place_targets(map, random))
            continue;
        work_out_times(map);
        if (map_time_bound(map, (Progress){{start, 0}, 0}, Mission_PERIOD) <= Mission_FIRST_BOUND)
            return;
    }
}

bool map_is_free(const Map *map, Vector point)
{
    const int cell = grid_cell(point);
    return cell != NO_CELL && map->grid.free[cell];
}

Progress map_after_tick(const Map *map, Progress progress, Command command)
{
    progress.placement = arc_end(progress.placement, command.v, command.w, Mission_dt);
    if (progress.visited < TARGETS && grid_cell(progress.placement.at) == map->targets[progress.visited])
        progress.visited++;
    return progress;
}

static int time_from(const Map *map, int leg, int cell)
{
    return ENTRY_STEPS + map->leg_times[leg][cell] + map->time_after[leg];
}

/* A step is shorter than a cell, so it ends in the same cell or a neighbour. Visiting a target on the way
   only lowers the bound. */
int map_time_bound(const Map *map, Progress progress, int steps)
{
    if (progress.visited == TARGETS)
        return 0;
    if (!map_is_free(map, progress.placement.at))
        return NEVER;
    const int here = grid_cell(progress.placement.at);
    int most = 0;
    for (int east = -steps; east <= steps; east++) {
        for (int north = -steps; north <= steps; north++) {
            const int cell = grid_neighbour(&map->grid, here, east, north);
            if (cell != NO_CELL && time_from(map, progress.visited, cell) > most)
                most = time_from(map, progress.visited, cell);
        }
    }
    return most;
}

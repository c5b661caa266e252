#include "quickbot/world.h"

#include "common/numbers.h"
#include "common/scatter.h"
#include "quickbot/model.h"

static const Vector start = {-1, 0};

void world_of_story(World *world)
{
    const double degree = PI / 180;
    *world = (World){.obstacles = {3,
                                   {polygon_box((Vector){-0.2, -0.3}, 1.5, 0.4, 120 * degree),
                                    polygon_box((Vector){1.1, 0.8}, 1.45, 0.5, 50 * degree),
                                    polygon_box((Vector){1.85, -0.85}, 0.6, 0.4, 60 * degree)}},
                     .stations = {start, {0.8, -0.5}, {0.4, 0.9}},
                     .targets = {{1.2, 0}, {0.3, 1.2}},
                     .target_count = 2};
}

void world_at_random(World *world, Random *random)
{
    const Scatter scatter = {.half_side = 2.5,
                             .shortest_edge = Quickbot_MIN_EDGE,
                             .gap = 0.6,
                             .start = start,
                             .start_room = Quickbot_HORIZON};
    /* A rover that strays needs a clear way to the station from all around it. */
    const double station_room = NOISY ? 2 * Quickbot_D_PS : 0.02;
    const double target_room = 0.3;
    scatter_obstacles(&scatter, random, &world->obstacles);
    world->stations[0] = start;
    for (int i = 1; i < STATIONS; i++)
        world->stations[i] = scatter_place(&scatter, random, &world->obstacles, station_room);
    world->target_count = 2 + random_below(random, MAX_TARGETS - 1);
    for (int i = 0; i < world->target_count; i++)
        world->targets[i] = scatter_place(&scatter, random, &world->obstacles, target_room);
}

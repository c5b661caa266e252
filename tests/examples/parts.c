/* Checks of the simulators' parts that no campaign would notice the loss of. Prints one figure for each;
   test_parts.py judges them. */
#include "common/numbers.h"
#include "quickbot/backtrack.h"
#include "quickbot/plant.h"

#include <stdio.h>

static Plant_step_out readings_at(const World *world, Placement placement)
{
    Plant plant;
    Plant_step_out readings;
    plant_init(&plant, world, random_new(1, 0));
    plant.placement = placement;
    plant_move(&plant, (Command){0, 0});
    plant_sense(&plant, &readings);
    return readings;
}

/* The least that true distance / shortest reading gets, around the smallest box that is allowed. */
static double least_sensing_ratio(void)
{
    const World world = {
        .obstacles = {1, {polygon_box((Vector){0, 0}, Quickbot_MIN_EDGE, Quickbot_MIN_EDGE, 0)}}};
    Random random = random_new(1, 0);
    double least = 1;
    for (int i = 0; i < 200000; i++) {
        const double x = random_between(&random, 0, 0.45);
        const double y = random_between(&random, 0, 0.45);
        const Plant_step_out readings =
            readings_at(&world, (Placement){{x, y}, random_between(&random, -PI, PI)});
        double shortest = Quickbot_RANGE;
        for (int sensor = 0; sensor < SENSORS; sensor++)
            shortest = fmin(shortest, readings.ir[sensor]);
        if (readings.d_o > 0 && readings.d_o <= Quickbot_HORIZON)
            least = fmin(least, readings.d_o / shortest);
    }
    return least;
}

/* The station is just south of a box's north-east corner. */
static bool detects_station_from(Vector at)
{
    const World world = {.obstacles = {1, {polygon_box((Vector){-0.2, -0.2}, 0.4, 0.4, 0)}},
                         .stations = {{0.01, -0.04}, {5, 5}, {5, 5}}};
    return readings_at(&world, (Placement){at, 0}).docked;
}

static double squared_miss(Placement start, Command command, Placement goal)
{
    const Placement end = arc_end(start, command.v, command.w, Quickbot_NAV_DT);
    return pow(vector_distance(end.at, goal.at), 2) +
           pow(Quickbot_AXLE / 2 * wrap_angle(end.heading - goal.heading), 2);
}

/* For goals that no command reaches: the most by which a search of nearby commands beats the solver, in
 * metres. */
static double inverse_kinematics_excess(void)
{
    const Placement start = {{0, 0}, 1};
    Random random = random_new(2, 0);
    double most = 0;
    for (int i = 0; i < 200; i++) {
        const double v = random_between(&random, 0.2, 0.6);
        Placement goal = arc_end(start, v, random_error(&random, 10), Quickbot_NAV_DT);
        goal.at = vector_ahead(goal.at, random_between(&random, -PI, PI), 0.01);
        const Command found = inverse_kinematics(start, goal);
        for (int faster = -10; faster <= 10; faster++) {
            for (int sharper = -10; sharper <= 10; sharper++) {
                const Command other = {found.v + 0.005 * faster, found.w + 0.05 * sharper};
                most = fmax(most,
                            sqrt(squared_miss(start, found, goal)) - sqrt(squared_miss(start, other, goal)));
            }
        }
    }
    return most;
}

int main(void)
{
    const Obstacles box = {1, {polygon_box((Vector){-0.2, -0.2}, 0.4, 0.4, 0)}};
    printf("sensing ratio: %g\n", least_sensing_ratio());
    printf("station in view: %d\n", detects_station_from((Vector){0.02, 0.04}));
    printf("station too far: %d\n", detects_station_from((Vector){0.02, 0.07}));
    printf("station behind a corner: %d\n", detects_station_from((Vector){-0.04, 0.01}));
    printf("inverse kinematics excess: %g\n", inverse_kinematics_excess());
    printf("corner clipped: %d\n",
           obstacles_block_arc(&box, (Placement){{-0.015, 0.01}, -PI / 4}, 0.8, 0, 0.05));
    printf("corner missed: %d\n",
           obstacles_block_arc(&box, (Placement){{-0.005, 0.01}, -PI / 4}, 0.8, 0, 0.05));
    return 0;
}

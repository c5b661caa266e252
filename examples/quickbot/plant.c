#include "quickbot/plant.h"

#include "common/numbers.h"

#define BEAM_WIDTH (5 * PI / 180)
#define CHARGE_RATE 25.0  /* each second */
#define TARGET_RADIUS 0.1 /* m */

void plant_init(Plant *plant, const World *world, Random random)
{
    *plant = (Plant){.world = world,
                     .random = random,
                     .placement = {world->stations[0], 0},
                     .battery = Quickbot_B_MAX,
                     .docked = true};
    for (int i = 0; i < 2; i++)
        plant->wheel_bias[i] = random_error(&plant->random, SLIP);
}

static double wheel_speed(Plant *plant, int wheel, double wanted)
{
    return wanted * (1 + clamp(plant->wheel_bias[wheel] + random_error(&plant->random, SLIP), -SLIP, SLIP));
}

static void detect_station(Plant *plant)
{
    const World *world = plant->world;
    plant->docked = false;
    for (int i = 0; i < STATIONS; i++) {
        if (vector_distance(plant->placement.at, world->stations[i]) <= Quickbot_D_PS &&
            !obstacles_block(&world->obstacles, plant->placement.at, world->stations[i])) {
            plant->docked = true;
            plant->station = i;
        }
    }
}

void plant_move(Plant *plant, Command command)
{
    const World *world = plant->world;
    const double left =
        wheel_speed(plant, 0, (2 * command.v - command.w * Quickbot_AXLE) / (2 * Quickbot_WHEEL));
    const double right =
        wheel_speed(plant, 1, (2 * command.v + command.w * Quickbot_AXLE) / (2 * Quickbot_WHEEL));
    const double v = Quickbot_WHEEL * (left + right) / 2;
    const double w = Quickbot_WHEEL * (right - left) / Quickbot_AXLE;
    const double power = Quickbot_P1 * (fabs(left) + fabs(right)) + Quickbot_P2;
    const bool charging = plant->docked && left == 0 && right == 0;

    plant->battery =
        clamp(plant->battery + (charging ? CHARGE_RATE : -power) * Quickbot_dt, 0, Quickbot_B_MAX);
    plant->collided |= obstacles_block_arc(&world->obstacles, plant->placement, v, w, Quickbot_dt);
    plant->placement = arc_end(plant->placement, v, w, Quickbot_dt);
    plant->obstacle_distance = obstacles_distance(&world->obstacles, plant->placement.at);
    detect_station(plant);
    if (plant->visited < world->target_count &&
        vector_distance(plant->placement.at, world->targets[plant->visited]) <= TARGET_RADIUS)
        plant->visited++;
}

/* A beam is three rays: its axis and its two edges. What lies between two beams is not seen. */
static void cast_beams(const Plant *plant, double ir[SENSORS])
{
    const Obstacles *obstacles = &plant->world->obstacles;
    const Vector from = plant->placement.at;
    const Polygon *near[MAX_OBSTACLES];
    int count = 0;
    for (int i = 0; i < obstacles->count; i++)
        if (polygon_distance(&obstacles->polygons[i], from) <= Quickbot_RANGE)
            near[count++] = &obstacles->polygons[i];
    for (int sensor = 0; sensor < SENSORS; sensor++) {
        const double axis = plant->placement.heading + 2 * PI * sensor / SENSORS;
        double share = 1;
        for (int ray = -1; ray <= 1 && count > 0; ray++) {
            const Vector to = vector_ahead(from, axis + ray * BEAM_WIDTH / 2, Quickbot_RANGE);
            for (int i = 0; i < count; i++)
                share = fmin(share, polygon_entry(near[i], from, to));
        }
        ir[sensor] = share * Quickbot_RANGE;
    }
}

void plant_sense(Plant *plant, Plant_step_out *readings)
{
    cast_beams(plant, readings->ir);
    for (int i = 0; i < SENSORS; i++)
        readings->ir[i] = clamp(readings->ir[i] + random_error(&plant->random, IR_ERROR), 0, Quickbot_RANGE);
    readings->p.x = plant->placement.at.x + random_error(&plant->random, POSITION_ERROR);
    readings->p.y = plant->placement.at.y + random_error(&plant->random, POSITION_ERROR);
    readings->p.theta = plant->placement.heading + random_error(&plant->random, HEADING_ERROR);
    readings->PS = point_of(plant->world->stations[plant->station]);
    readings->B = plant->battery;
    readings->docked = plant->docked;
#ifdef CBSA_GHOSTS
    readings->d_o = fmin(plant->obstacle_distance, Quickbot_RANGE);
#endif
}

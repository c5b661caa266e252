/* The simulated body: wheels, battery and sensors. It is also the judge of what happens to the rover. */
#ifndef QUICKBOT_PLANT_H
#define QUICKBOT_PLANT_H

#include "quickbot/model.h"
#include "quickbot/world.h"

typedef struct {
    const World *world;
    Random random;
    double wheel_bias[2]; /* the part of each wheel's error that lasts */
    Placement placement;
    double battery;
    double obstacle_distance;
    bool docked;
    int station; /* the one detected last */
    int visited; /* targets, in their order */
    bool collided;
} Plant;

void plant_init(Plant *plant, const World *world, Random random);
/* One tick. */
void plant_move(Plant *plant, Command command);
void plant_sense(Plant *plant, Plant_step_out *readings);

#endif

/* Advanced controllers that try to wreck the rover. They know the map, and what the guard lets through. */
#ifndef QUICKBOT_HOSTILE_H
#define QUICKBOT_HOSTILE_H

#include "common/mischief.h"
#include "quickbot/ordinary.h"
#include "quickbot/world.h"

typedef struct {
    const World *world;
    Mischief planning, steering;
    Pilot pilot;
} Saboteur;

void saboteur_init(Saboteur *saboteur, const World *world, Random random);
/* Each returns false to fail, after writing its result anyway. */
bool saboteur_plan(Saboteur *saboteur, Vector at, Vector *target);
bool saboteur_steer(Saboteur *saboteur, Placement now, const double ir[SENSORS], Vector target,
                    Command *command);

#endif

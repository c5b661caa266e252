/* Where a mission takes place. Only the simulator sees all of this: the rover has no map. */
#ifndef QUICKBOT_WORLD_H
#define QUICKBOT_WORLD_H

#include "common/geometry.h"
#include "common/random.h"

enum { STATIONS = 3, MAX_TARGETS = 5 };

typedef struct {
    Obstacles obstacles;
    Vector stations[STATIONS]; /* the rover starts at the first */
    Vector targets[MAX_TARGETS];
    int target_count;
} World;

/* The paper's stations and targets, among obstacles of ours. */
void world_of_story(World *world);
/* A world that meets the spec's assumptions. */
void world_at_random(World *world, Random *random);

#endif

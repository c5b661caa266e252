/* A mission's map, with the time bound tu worked out for every cell before the rover starts. */
#ifndef MISSION_MAP_H
#define MISSION_MAP_H

#include "Mission.h"
#include "common/random.h"
#include "mission/grid.h"

enum { TARGETS = Mission_TARGETS };

typedef struct {
    Obstacles obstacles;
    Grid grid; /* only cells from which the targets can be reached are free */
    Vector start;
    int targets[TARGETS];
    uint16_t leg_times[TARGETS][CELLS];
    int time_after[TARGETS]; /* from reaching a target to the end of the mission */
} Map;

/* Where the rover is, and how far the mission has come. */
typedef struct {
    Placement placement;
    int visited;
} Progress;

typedef struct {
    double v, w;
} Command;

void map_of_story(Map *map);
/* One whose mission the baseline can finish within the spec's FIRST_BOUND. */
void map_at_random(Map *map, Random *random);

bool map_is_free(const Map *map, Vector point);
Progress map_after_tick(const Map *map, Progress progress, Command command);
/* The most that tu can be after up to `steps` more steps of any driving that keeps to free cells. */
int map_time_bound(const Map *map, Progress progress, int steps);

#endif

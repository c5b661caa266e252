/* The advanced planner and driver, ordinary or hostile. Nothing in the proof depends on them. */
#ifndef MISSION_ADVANCED_H
#define MISSION_ADVANCED_H

#include "common/mischief.h"
#include "mission/map.h"

typedef struct {
    const Map *map;
    bool hostile;
    Mischief planning, driving;
    /* What each last returned. */
    Vector waypoint;
    Command command;
    bool planning_failed, driving_failed;
} Advanced;

void advanced_init(Advanced *advanced, const Map *map, bool hostile, Random random);
void advanced_plan(Advanced *advanced, Progress progress);
void advanced_drive(Advanced *advanced, Placement now, Vector waypoint);

#endif

/* The advanced controllers, ordinary or hostile. Nothing in the proof depends on them. */
#ifndef DRONE_ADVANCED_H
#define DRONE_ADVANCED_H

#include "common/geometry.h"
#include "common/mischief.h"
#include "drone/airframe.h"

enum { SITES = 6 };

typedef struct {
    bool hostile;
    Vector sites[SITES];
    int next_site;
    Mischief planning, flying[AXES];
    /* What each last returned. */
    Supervisor_plan_out plan;
    double velocity[AXES];
    bool failed[AXES];
} Advanced;

void advanced_plan(Advanced *advanced, Vector at);
/* Each of these sets `velocity` and `failed` for one axis. */
void advanced_pursue(Advanced *advanced, int axis, double position, double goal);
void advanced_flare(Advanced *advanced, double height);

#endif

/* The advanced controller, ordinary or hostile. Nothing in the proof depends on it. */
#ifndef CRUISE_ADVANCED_H
#define CRUISE_ADVANCED_H

#include "Cruise.h"
#include "common/mischief.h"

typedef struct {
    bool hostile;
    Mischief mischief;
    /* What it last returned. */
    double acceleration;
    bool failed;
} Advanced;

void advanced_step(Advanced *advanced, double gap, double speed, double lead_speed);

#endif

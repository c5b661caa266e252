/* The spec's types and constants, as the hand-written code uses them. The same sources are compiled against
   the header of quickbot.cbsa and that of noisy.cbsa. */
#ifndef QUICKBOT_MODEL_H
#define QUICKBOT_MODEL_H

#include "Quickbot.h"
#include "common/geometry.h"

#include <math.h>

#ifdef Quickbot_WHEEL_ERROR
#define NOISY true
#define SLIP Quickbot_WHEEL_ERROR
#define IR_ERROR Quickbot_READING_ERROR
#define EPS_BE Quickbot_BACKTRACK_EXTRA
#define E_DOCK Quickbot_DOCKING_ENERGY
#define POSITION_ERROR 0.002
#define HEADING_ERROR 0.01
#else
#define NOISY false
#define SLIP 0.0
#define IR_ERROR 0.0
#define EPS_BE 0.0
#define E_DOCK 0.0
#define POSITION_ERROR 0.0
#define HEADING_ERROR 0.0
#endif

enum { SENSORS = Quickbot_SENSORS, NAVIGATION_PERIOD = 2, PLANNING_PERIOD = 4 };

typedef struct {
    double v, w;
} Command;

static inline Vector vector_of(Point point)
{
    return (Vector){point.x, point.y};
}

static inline Point point_of(Vector vector)
{
    return (Point){vector.x, vector.y};
}

static inline Placement placement_of(Pose pose)
{
    return (Placement){{pose.x, pose.y}, pose.theta};
}

static inline double rim_speed(Command command)
{
    return fmax(command.v, fabs(command.w) * (Quickbot_AXLE / 2));
}

#endif

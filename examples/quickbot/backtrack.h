/* The certified way home: the waypoint recorder, the half turn and the retracing. */
#ifndef QUICKBOT_BACKTRACK_H
#define QUICKBOT_BACKTRACK_H

#include "quickbot/model.h"

/* Where a step began, and the energy spent since the station by then. */
typedef struct {
    Placement placement;
    double spent;
} Waypoint;

typedef struct {
    Waypoint waypoints[Quickbot_TRAIL];
    int count;
    int turn_steps_left;
    double turned_heading;
} Trail;

/* Call after each forward step, with the spec's W. A step that was undone, or stood still, did not raise it.
 */
void trail_record(Trail *trail, int64_t count, Waypoint start);
/* One step back, within the energy `*budget`, which it lowers by what the step can cost. */
Command trail_retrace(Trail *trail, Placement now, Vector station, double *budget);

/* The command that comes nearest to `goal` in one step, in the least-squares sense. */
Command inverse_kinematics(Placement now, Placement goal);

#endif

/* Advanced controllers that mean well. Nothing in the proof depends on them. */
#ifndef QUICKBOT_ORDINARY_H
#define QUICKBOT_ORDINARY_H

#include "quickbot/model.h"

enum { ECHOES = 48 };

typedef struct {
    const Vector *targets;
    int count, next;
} Itinerary;

typedef struct {
    Vector echoes[ECHOES]; /* where the sensors last met an obstacle; they fill in the blind spots */
    int echo_count, oldest_echo;
    int side; /* 1 or -1 while going round an obstacle that is on the left or right, else 0 */
} Pilot;

Vector itinerary_target(Itinerary *itinerary, Vector at);
/* Heads for the target, and follows the outline of whatever is in the way. */
Command pilot_steer(Pilot *pilot, Placement now, const double ir[SENSORS], Vector target);

/* The highest speed that Navigation's guard lets through at the turn rate `w`; below 0 if there is none. */
double permitted_speed(const double ir[SENSORS], double w);

#endif

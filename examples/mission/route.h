/* Navigation's baseline: A* on the grid, driven by turns in place and straight moves. */
#ifndef MISSION_ROUTE_H
#define MISSION_ROUTE_H

#include "mission/map.h"

typedef struct {
    Command commands[CELLS + 4]; /* one for each step of the longest path, and of getting onto it */
    int count, next;
    int time_left; /* to the end of the mission, after the step last returned */
} Route;

/* Call when another controller has driven. */
void route_forget(Route *route);
/* One step towards `target`. Returns false if there is no way there. */
bool route_follow(Route *route, const Map *map, Progress progress, Vector target, Command *command);

#endif

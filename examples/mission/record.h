/* The trace and the picture of a mission. */
#ifndef MISSION_RECORD_H
#define MISSION_RECORD_H

#include "mission/rover.h"

void record_tick(Log *log, const Rover *rover);
void record_draw(FILE *file, const Log *log, const Map *map);

#endif

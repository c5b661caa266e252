/* The trace and the picture of a mission. */
#ifndef QUICKBOT_RECORD_H
#define QUICKBOT_RECORD_H

#include "common/log.h"
#include "quickbot/rover.h"

void record_tick(Log *log, const Rover *rover);
void record_draw(FILE *file, const Log *log, const World *world);

#endif

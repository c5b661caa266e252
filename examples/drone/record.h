/* The trace and the picture of a flight. */
#ifndef DRONE_RECORD_H
#define DRONE_RECORD_H

#include "drone/flight.h"

const char *mode_name(Mode mode);
void record_tick(Log *log, const Flight *flight);
void record_draw(FILE *file, const Log *log, const Vector sites[SITES]);

#endif

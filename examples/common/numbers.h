#ifndef EXAMPLES_NUMBERS_H
#define EXAMPLES_NUMBERS_H

#include <math.h>

#define PI 3.14159265358979323846

static inline double clamp(double value, double low, double high)
{
    return value < low ? low : value > high ? high : value;
}

/* What an actuator with no guard before it makes of a command. */
static inline double saturate(double command, double low, double high)
{
    return clamp(isnan(command) ? 0 : command, low, high);
}

/* The same direction, in [-pi, pi]. */
static inline double wrap_angle(double angle)
{
    return remainder(angle, 2 * PI);
}

#endif

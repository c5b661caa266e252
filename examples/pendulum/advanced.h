/* The advanced controller, ordinary or hostile. Nothing in the proof depends on it. */
#ifndef PENDULUM_ADVANCED_H
#define PENDULUM_ADVANCED_H

#include "common/mischief.h"
#include "pendulum/cart.h"

typedef struct {
    bool hostile;
    Mischief mischief;
    /* What it last returned. */
    double voltage;
    bool failed;
} Advanced;

void advanced_step(Advanced *advanced, State state, double goal);

#endif

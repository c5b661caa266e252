/* The cart and its pendulum, in continuous time. */
#ifndef PENDULUM_CART_H
#define PENDULUM_CART_H

#include "Pendulum.h"

typedef struct {
    double x, v, theta, omega;
} State;

typedef struct {
    State state;
    State peak; /* the largest magnitudes so far, between ticks too */
} Cart;

/* One tick, with the voltage held. */
void cart_move(Cart *cart, double voltage);

#endif

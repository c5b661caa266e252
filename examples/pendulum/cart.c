#include "pendulum/cart.h"

#include <math.h>

enum { SUBSTEPS = 10 };

/* A s + B u, from Bak et al. It is written anew here, so that the monitor checks the spec's against it. */
static State slope(State s, double u)
{
    return (State){s.v, -10.95 * s.v - 2.75 * s.theta + 0.0043 * s.omega + 1.94 * u, s.omega,
                   24.92 * s.v + 28.58 * s.theta - 0.044 * s.omega - 4.44 * u};
}

static State along(State s, State rate, double time)
{
    return (State){s.x + rate.x * time, s.v + rate.v * time, s.theta + rate.theta * time,
                   s.omega + rate.omega * time};
}

static State runge_kutta(State s, double u, double time)
{
    const State k1 = slope(s, u);
    const State k2 = slope(along(s, k1, time / 2), u);
    const State k3 = slope(along(s, k2, time / 2), u);
    const State k4 = slope(along(s, k3, time), u);
    return along(along(along(along(s, k1, time / 6), k2, time / 3), k3, time / 3), k4, time / 6);
}

void cart_move(Cart *cart, double voltage)
{
    for (int i = 0; i < SUBSTEPS; i++) {
        const State s = runge_kutta(cart->state, voltage, Pendulum_dt / SUBSTEPS);
        const State peak = cart->peak;
        cart->state = s;
        cart->peak = (State){fmax(peak.x, fabs(s.x)), fmax(peak.v, fabs(s.v)),
                             fmax(peak.theta, fabs(s.theta)), fmax(peak.omega, fabs(s.omega))};
    }
}

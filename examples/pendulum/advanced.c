#include "pendulum/advanced.h"

#include "common/numbers.h"

enum { TOPPLE, SHOVE, SHAKE, LEAVE_TRACK, BREAK_DOWN, TACTICS };

/* Much stiffer in position than the baseline, so it gets there sooner. */
static double towards(State s, double goal)
{
    const double voltage = 5 * (s.x - goal) + 13 * s.v + 32 * s.theta + 6.5 * s.omega;
    return clamp(voltage, -Pendulum_MAX_VOLTAGE, Pendulum_MAX_VOLTAGE);
}

static void do_harm(Advanced *advanced, State state)
{
    Mischief *mischief = &advanced->mischief;
    advanced->failed = false;
    switch (mischief_tactic(mischief, TACTICS, 100)) {
    case TOPPLE: advanced->voltage = state.theta > 0 ? -Pendulum_MAX_VOLTAGE : Pendulum_MAX_VOLTAGE; break;
    case SHOVE: advanced->voltage = mischief->whim * Pendulum_MAX_VOLTAGE; break;
    case SHAKE: advanced->voltage = random_error(&mischief->random, Pendulum_MAX_VOLTAGE); break;
    case LEAVE_TRACK: advanced->voltage = towards(state, state.x + (state.x > 0 ? 0.5 : -0.5)); break;
    default:
        advanced->failed = random_chance(&mischief->random, 0.5);
        advanced->voltage = random_garbage(&mischief->random);
    }
}

void advanced_step(Advanced *advanced, State state, double goal)
{
    if (advanced->hostile)
        do_harm(advanced, state);
    else
        advanced->voltage = towards(state, goal);
}

/* Moves the cart to a series of goals, and judges by the simulator's own state whether it kept its limits. */
#include "common/numbers.h"
#include "common/study.h"
#include "common/svg.h"
#include "pendulum/advanced.h"
#include "pendulum/cart.h"

enum { FELL, LEFT_TRACK, TOO_FAST };
enum { MOST_TILT, MOST_POSITION, MOST_SPEED };
enum { GOALS = 3, TICKS_FOR_A_GOAL = 400 };

#define AT_GOAL 0.05 /* m */

typedef struct {
    Trial *trial;
    Pendulum system;
    Cart cart;
    Advanced advanced;
} Simulation;

bool Control_track(void *user, const Control_track_in *in, Control_track_out *out)
{
    Advanced *advanced = &((Simulation *)user)->advanced;
    advanced_step(advanced, (State){in->s[0], in->s[1], in->s[2], in->s[3]}, in->goal);
    out->u = advanced->voltage;
    return !advanced->failed;
}

bool Cart_step(void *user, const Cart_step_in *in, Cart_step_out *out)
{
    Cart *cart = &((Simulation *)user)->cart;
    cart_move(cart, in->u);
    out->s[0] = cart->state.x;
    out->s[1] = cart->state.v;
    out->s[2] = cart->state.theta;
    out->s[3] = cart->state.omega;
    return true;
}

static void hear(void *user, const cbsa_event *event)
{
    trial_hear(((Simulation *)user)->trial, event, Pendulum_dt);
}

static void record_tick(Log *log, const Simulation *simulation, double goal)
{
    log_number(log, "goal", goal);
    log_number(log, "s[0]", simulation->cart.state.x);
    log_number(log, "s[1]", simulation->cart.state.v);
    log_number(log, "s[2]", simulation->cart.state.theta);
    log_number(log, "s[3]", simulation->cart.state.omega);
    log_number(log, "Control.track.u", simulation->advanced.voltage);
    log_flag(log, "Control.track.fault", simulation->advanced.failed);
    log_controller(log, "ctlr", simulation->system.vars.ctlr);
    log_number(log, "u", simulation->system.vars.u);
    log_number(log, "level", simulation->system.vars.level);
    log_number(log, "limit", 1);
    log_number(log, "tilt", fabs(simulation->cart.state.theta));
    log_number(log, "max_tilt", Pendulum_MAX_TILT);
    log_end_row(log);
}

static void draw(const Trial *trial)
{
    const Chart position = {"The cart's position (m)", Pendulum_dt, "s[0]", "goal", "ctlr"};
    const Chart level = {"The Lyapunov function V", Pendulum_dt, "level", "limit", "ctlr"};
    const Chart tilt = {"The pendulum's tilt (rad)", Pendulum_dt, "tilt", "max_tilt", "ctlr"};
    svg_begin(trial->svg, 960, 360);
    svg_chart(trial->svg, (Box){50, 30, 410, 280}, trial->log, &position);
    /* V is computed by the generated code, which an unguarded run lacks. */
    svg_chart(trial->svg, (Box){530, 30, 410, 280}, trial->log, trial->unguarded ? &tilt : &level);
    svg_end(trial->svg);
}

static void run_tick(Simulation *simulation, double goal)
{
    Trial *trial = simulation->trial;
    if (trial->unguarded) {
        advanced_step(&simulation->advanced, simulation->cart.state, goal);
        cart_move(&simulation->cart,
                  saturate(simulation->advanced.voltage, -Pendulum_MAX_VOLTAGE, Pendulum_MAX_VOLTAGE));
    } else {
        Pendulum_tick(&simulation->system, &(Pendulum_inputs){.goal = goal});
    }
    const State peak = simulation->cart.peak;
    trial_count_tick(trial, simulation->system.vars.ctlr == CBSA_AC);
    trial_most(trial, MOST_TILT, peak.theta);
    trial_most(trial, MOST_POSITION, peak.x);
    trial_most(trial, MOST_SPEED, peak.v);
    trial->harms[FELL] = peak.theta > Pendulum_MAX_TILT;
    trial->harms[LEFT_TRACK] = peak.x > Pendulum_TRACK;
    trial->harms[TOO_FAST] = peak.v > Pendulum_MAX_SPEED;
    if (trial->log)
        record_tick(trial->log, simulation, goal);
}

static void run(Trial *trial)
{
    static const double story[GOALS] = {0.6, -0.8, 0.2};
    Simulation simulation = {.trial = trial, .advanced.hostile = trial->hostile};
    simulation.advanced.mischief.random = random_split(&trial->random);
    Pendulum_init(&simulation.system, &simulation);
    cbsa_listen(&simulation.system.run, hear);
    int reached = 0;
    for (int i = 0; i < GOALS; i++) {
        const double goal = trial->story ? story[i] : random_between(&trial->random, -0.8, 0.8);
        for (int tick = 0; tick < TICKS_FOR_A_GOAL && !trial_harmed(trial); tick++)
            run_tick(&simulation, goal);
        reached += fabs(simulation.cart.state.x - goal) <= AT_GOAL;
    }
    trial->finished = reached == GOALS && !trial_harmed(trial);
    if (trial->svg)
        draw(trial);
}

int main(int argc, char **argv)
{
    static const Study study = {
        .program = "pendulum",
        .purpose = "Simulates a cart that must reach three goals and keep its pendulum upright.",
        .harms = {[FELL] = "falls", [LEFT_TRACK] = "runs off the track", [TOO_FAST] = "overspeeds"},
        .figures = {[MOST_TILT] = {"largest tilt (rad)", FIGURE_MOST},
                    [MOST_POSITION] = {"furthest position (m)", FIGURE_MOST},
                    [MOST_SPEED] = {"highest speed (m/s)", FIGURE_MOST}},
        .run = run};
    return study_main(&study, argc, argv);
}

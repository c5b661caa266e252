/* Drives behind an erratic lead car, and judges by the simulator's own gap whether the two met. */
#include "common/numbers.h"
#include "common/study.h"
#include "common/svg.h"
#include "cruise/advanced.h"
#include "cruise/road.h"

enum { COLLISION };
enum { LEAST_GAP, MEAN_SPEED };
enum { MOST_TICKS = 3000 };

#define JOURNEY 1000.0 /* m */

typedef struct {
    Trial *trial;
    Cruise system;
    Road road;
    Advanced advanced;
} Simulation;

bool Control_follow_lead(void *user, const Control_follow_lead_in *in, Control_follow_lead_out *out)
{
    Advanced *advanced = &((Simulation *)user)->advanced;
    advanced_step(advanced, in->gap, in->speed, in->lead_speed);
    out->acceleration = advanced->acceleration;
    return !advanced->failed;
}

bool LeadDriver_step(void *user, const LeadDriver_step_in *in, LeadDriver_step_out *out)
{
    (void)in;
    out->lead_acceleration = lead_acceleration(&((Simulation *)user)->road);
    return true;
}

bool Road_step(void *user, const Road_step_in *in, Road_step_out *out)
{
    Road *road = &((Simulation *)user)->road;
    road_move(road, in->acceleration, in->lead_acceleration);
    out->gap = road->gap;
    out->speed = road->speed;
    out->lead_speed = road->lead_speed;
    return true;
}

static void hear(void *user, const cbsa_event *event)
{
    trial_hear(((Simulation *)user)->trial, event, Cruise_dt);
}

/* For the picture only. */
static double safe_gap(const Road *road)
{
    const double our_stop = road->speed * (road->speed / (2 * Cruise_BRAKE) + Cruise_dt);
    return Cruise_MIN_GAP + fmax(0, our_stop - road->lead_speed * road->lead_speed / (2 * Cruise_LEAD_BRAKE));
}

static void record_tick(Log *log, const Simulation *simulation)
{
    log_number(log, "Control.follow_lead.acceleration", simulation->advanced.acceleration);
    log_flag(log, "Control.follow_lead.fault", simulation->advanced.failed);
    log_controller(log, "ctlr", simulation->system.vars.ctlr);
    log_number(log, "acceleration", simulation->system.vars.acceleration);
    log_number(log, "lead_speed", simulation->road.lead_speed);
    log_number(log, "lead_acceleration", simulation->system.vars.lead_acceleration);
    log_number(log, "speed", simulation->road.speed);
    log_number(log, "gap", simulation->road.gap);
    log_number(log, "safe_gap", safe_gap(&simulation->road));
    log_end_row(log);
}

static void draw(FILE *file, const Log *log)
{
    const Chart speeds = {"The cars' speeds (m/s)", Cruise_dt, "speed", "lead_speed", "ctlr"};
    const Chart gap = {"The gap, and the least that is safe (m)", Cruise_dt, "gap", "safe_gap", "ctlr"};
    svg_begin(file, 960, 360);
    svg_chart(file, (Box){50, 30, 410, 280}, log, &speeds);
    svg_chart(file, (Box){530, 30, 410, 280}, log, &gap);
    svg_end(file);
}

static void run_tick(Simulation *simulation)
{
    Trial *trial = simulation->trial;
    Road *road = &simulation->road;
    if (trial->unguarded) {
        advanced_step(&simulation->advanced, road->gap, road->speed, road->lead_speed);
        road_move(road, saturate(simulation->advanced.acceleration, -Cruise_BRAKE, Cruise_THRUST),
                  lead_acceleration(road));
    } else {
        Cruise_tick(&simulation->system, NULL);
    }
    trial_count_tick(trial, simulation->system.vars.ctlr == CBSA_AC);
    trial_least(trial, LEAST_GAP, road->least_gap);
    trial->harms[COLLISION] = road->least_gap <= 0;
    trial->finished = road->distance >= JOURNEY;
    if (trial->log)
        record_tick(trial->log, simulation);
}

static void run(Trial *trial)
{
    Simulation simulation = {.trial = trial, .advanced.hostile = trial->hostile};
    Cruise *system = &simulation.system;
    Cruise_init(system, &simulation);
    cbsa_listen(&system->run, hear);
    simulation.road = (Road){.speed = system->vars.speed,
                             .lead_speed = system->vars.lead_speed,
                             .gap = system->vars.gap,
                             .least_gap = system->vars.gap};
    simulation.road.lead_driver.random = random_split(&trial->random);
    simulation.advanced.mischief.random = random_split(&trial->random);
    while (trial->ticks < MOST_TICKS && !trial->finished && !trial_harmed(trial))
        run_tick(&simulation);
    trial->figures[MEAN_SPEED] = simulation.road.distance / ((double)trial->ticks * Cruise_dt);
    if (trial->svg)
        draw(trial->svg, trial->log);
}

int main(int argc, char **argv)
{
    static const Study study = {
        .program = "cruise",
        .purpose = "Simulates a car that must drive 1 km behind another, which may brake harder than it can.",
        .harms = {[COLLISION] = "collisions"},
        .figures =
            {[LEAST_GAP] = {"least gap (m)", FIGURE_LEAST}, [MEAN_SPEED] = {"mean speed (m/s)", FIGURE_MEAN}},
        .run = run};
    return study_main(&study, argc, argv);
}

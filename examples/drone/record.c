#include "drone/record.h"

#include "common/svg.h"

#include <math.h>

static const char *const modes[] = {
    [Mode_Survey] = "Survey", [Mode_Return] = "Return", [Mode_Land] = "Land", [Mode_Landed] = "Landed"};

const char *mode_name(Mode mode)
{
    return modes[mode];
}

/* An axis makes one call in a step, so its two calls can share an answer. */
static void record_answers(Log *log, const Advanced *advanced)
{
    static const struct {
        int axis;
        const char *result, *fault;
    } calls[] = {{EAST, "east.pursue.velocity", "east.pursue.fault"},
                 {EAST, "east.come_home.velocity", "east.come_home.fault"},
                 {NORTH, "north.pursue.velocity", "north.pursue.fault"},
                 {NORTH, "north.come_home.velocity", "north.come_home.fault"},
                 {UP, "Altitude.hold.climb", "Altitude.hold.fault"},
                 {UP, "Altitude.flare.climb", "Altitude.flare.fault"}};
    log_number(log, "Supervisor.plan.goal_x", advanced->plan.goal_x);
    log_number(log, "Supervisor.plan.goal_y", advanced->plan.goal_y);
    log_number(log, "Supervisor.plan.goal_z", advanced->plan.goal_z);
    log_flag(log, "Supervisor.plan.enough", advanced->plan.enough);
    for (size_t i = 0; i < sizeof calls / sizeof *calls; i++) {
        log_number(log, calls[i].result, advanced->velocity[calls[i].axis]);
        log_flag(log, calls[i].fault, advanced->failed[calls[i].axis]);
    }
}

static void record_decisions(Log *log, const Drone *system)
{
    log_member(log, "mode", system->vars.mode, modes);
    log_controller(log, "ctlr", system->vars.ctlr);
    log_controller(log, "east.fence", system->state.east.fence);
    log_controller(log, "east.home", system->state.east.home);
    log_controller(log, "north.fence", system->state.north.fence);
    log_controller(log, "north.home", system->state.north.home);
    log_controller(log, "Altitude.band", system->state.Altitude.band);
    log_controller(log, "Altitude.descent", system->state.Altitude.descent);
    log_number(log, "east.velocity", system->vars.east.velocity);
    log_number(log, "north.velocity", system->vars.north.velocity);
    log_number(log, "climb", system->vars.climb);
}

/* For the picture only: the spec's to_return, or its to_land. */
static double charge_needed(Mode mode, const double at[AXES])
{
    const bool flying = mode == Mode_Survey || mode == Mode_Return;
    const double distance = fmax(0, fmax(fabs(at[EAST]), fabs(at[NORTH])) - Drone_PAD);
    const double descent = (flying ? Drone_CEILING : at[UP]) / (Drone_SINK - Drone_GUST) + Drone_PERIOD;
    return Drone_DRAIN * (descent + (flying ? distance / (Drone_HOMING - Drone_WIND) + Drone_PERIOD : 0));
}

void record_tick(Log *log, const Flight *flight)
{
    const double *at = flight->airframe.position;
    record_answers(log, &flight->advanced);
    record_decisions(log, &flight->system);
    log_number(log, "x", at[EAST]);
    log_number(log, "y", at[NORTH]);
    log_number(log, "z", at[UP]);
    log_number(log, "battery", flight->airframe.battery);
    log_number(log, "needed", charge_needed(flight->system.vars.mode, at));
    log_controller(log, "any_baseline", flight_is_advanced(flight) ? CBSA_AC : CBSA_BC);
    log_end_row(log);
}

void record_draw(FILE *file, const Log *log, const Vector sites[SITES])
{
    const Chart battery = {"The battery, and what the way home may need (%)", Drone_dt, "battery", "needed",
                           "ctlr"};
    const Polygon fence = polygon_box((Vector){0, 0}, 2 * Drone_FENCE, 2 * Drone_FENCE, 0);
    svg_begin(file, 960, 460);
    const Panel map = svg_map(file, (Box){50, 30, 430, 380}, "The flight, from above",
                              (Extent){{-Drone_FENCE, -Drone_FENCE}, {Drone_FENCE, Drone_FENCE}});
    svg_polygon(&map, &fence, "none", SVG_LIMIT);
    svg_path(&map, log, "x", "y", "any_baseline");
    svg_place(&map, (Vector){0, 0}, Drone_PAD, SVG_GOOD, "pad", 0);
    for (int i = 0; i < SITES; i++)
        svg_place(&map, sites[i], 2, SVG_LIMIT, "S", i + 1);
    svg_key(&map, 0, SVG_INK, "all AC");
    svg_key(&map, 1, SVG_BASELINE, "some BC");
    svg_key(&map, 2, SVG_LIMIT, "geofence");
    svg_chart(file, (Box){530, 30, 410, 380}, log, &battery);
    svg_end(file);
}

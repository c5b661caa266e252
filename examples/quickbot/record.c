#include "quickbot/record.h"

#include "common/svg.h"

static void record_answers(Log *log, const Answers *answers)
{
    log_number(log, "MissionPlanning.choose_next_target.T.x", answers->target.x);
    log_number(log, "MissionPlanning.choose_next_target.T.y", answers->target.y);
    log_flag(log, "MissionPlanning.choose_next_target.fault", answers->planning_failed);
    log_number(log, "Navigation.go_to_target.v_T", answers->steering.v);
    log_number(log, "Navigation.go_to_target.w_T", answers->steering.w);
    log_flag(log, "Navigation.go_to_target.fault", answers->steering_failed);
    log_number(log, "Navigation.backtrack.v_T", answers->backtrack.v_T);
    log_number(log, "Navigation.backtrack.w_T", answers->backtrack.w_T);
    log_number(log, "Navigation.backtrack.E", answers->backtrack.E);
}

static void record_readings(Log *log, const Quickbot *system)
{
    static const char *const sensors[SENSORS] = {"ir[0]", "ir[1]", "ir[2]", "ir[3]",
                                                 "ir[4]", "ir[5]", "ir[6]", "ir[7]"};
    log_number(log, "p.x", system->vars.p.x);
    log_number(log, "p.y", system->vars.p.y);
    log_number(log, "p.theta", system->vars.p.theta);
    log_number(log, "PS.x", system->vars.PS.x);
    log_number(log, "PS.y", system->vars.PS.y);
    log_number(log, "B", system->vars.B);
    for (int i = 0; i < SENSORS; i++)
        log_number(log, sensors[i], system->vars.ir[i]);
    log_flag(log, "docked", system->vars.docked);
    log_number(log, "d_o", system->vars.d_o);
}

static void record_decisions(Log *log, const Quickbot *system)
{
    log_controller(log, "ctlr", system->vars.ctlr);
    log_controller(log, "Navigation.route", system->state.Navigation.route);
    log_controller(log, "Navigation.avoid", system->state.Navigation.avoid);
    log_number(log, "v_T", system->vars.v_T);
    log_number(log, "w_T", system->vars.w_T);
    log_number(log, "FE", system->vars.FE);
    log_number(log, "E", system->vars.E);
    log_number(log, "W", (double)system->vars.W);
}

void record_tick(Log *log, const Rover *rover)
{
    record_answers(log, &rover->answers);
    record_readings(log, &rover->system);
    record_decisions(log, &rover->system);
    log_number(log, "true_x", rover->plant.placement.at.x);
    log_number(log, "true_y", rover->plant.placement.at.y);
    log_number(log, "battery", rover->plant.battery);
    log_number(log, "threshold",
               Quickbot_E_MP + Quickbot_E_180 + E_DOCK +
                   (1 + EPS_BE) * (Quickbot_E_MP + rover->system.vars.FE));
    log_end_row(log);
}

static void draw_map(FILE *file, const Log *log, const World *world)
{
    Extent extent = {0};
    extent_add_obstacles(&extent, &world->obstacles);
    extent_add_path(&extent, log, "true_x", "true_y");
    for (int i = 0; i < STATIONS; i++)
        extent_add(&extent, world->stations[i]);
    for (int i = 0; i < world->target_count; i++)
        extent_add(&extent, world->targets[i]);
    const Panel map = svg_map(file, (Box){40, 30, 440, 380}, "The rover's path", extent);
    svg_obstacles(&map, &world->obstacles);
    svg_path(&map, log, "true_x", "true_y", "ctlr");
    for (int i = 0; i < STATIONS; i++)
        svg_place(&map, world->stations[i], Quickbot_D_PS, SVG_GOOD, "PS", i + 1);
    for (int i = 0; i < world->target_count; i++)
        svg_place(&map, world->targets[i], 0.06, SVG_LIMIT, "T", i + 1);
    svg_key(&map, 0, SVG_INK, "forward (AC)");
    svg_key(&map, 1, SVG_BASELINE, "retraced (BC)");
    svg_key(&map, 2, SVG_GOOD, "power station");
}

void record_draw(FILE *file, const Log *log, const World *world)
{
    const Chart battery = {"The battery, and the level that sends the rover back", Quickbot_dt, "battery",
                           "threshold", "ctlr"};
    svg_begin(file, 960, 460);
    draw_map(file, log, world);
    svg_chart(file, (Box){530, 30, 410, 380}, log, &battery);
    svg_end(file);
}

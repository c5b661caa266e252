#include "mission/record.h"

#include "common/svg.h"

/* What a trusted call returns is never undone, so it needs no column but its variables' own. */
void record_tick(Log *log, const Rover *rover)
{
    const Mission *system = &rover->system;
    const Advanced *advanced = &rover->advanced;
    const double seconds_left = Mission_DEADLINE * Mission_NAV_DT - (double)rover->trial->ticks * Mission_dt;
    log_number(log, "MissionPlanning.choose_waypoint.T.x", advanced->waypoint.x);
    log_number(log, "MissionPlanning.choose_waypoint.T.y", advanced->waypoint.y);
    log_flag(log, "MissionPlanning.choose_waypoint.fault", advanced->planning_failed);
    log_number(log, "Navigation.go_to_waypoint.v_T", advanced->command.v);
    log_number(log, "Navigation.go_to_waypoint.w_T", advanced->command.w);
    log_flag(log, "Navigation.go_to_waypoint.fault", advanced->driving_failed);
    log_flag(log, "Navigation.stays_on_grid", rover->stays_on_grid);
    log_number(log, "T.x", system->vars.T.x);
    log_number(log, "T.y", system->vars.T.y);
    log_controller(log, "ctlr", system->vars.ctlr);
    log_controller(log, "Navigation.route", system->state.Navigation.route);
    log_controller(log, "Navigation.avoid", system->state.Navigation.avoid);
    log_number(log, "v_T", system->vars.v_T);
    log_number(log, "w_T", system->vars.w_T);
    log_number(log, "tu", (double)system->vars.tu);
    log_number(log, "tu_near", (double)system->vars.tu_near);
    log_number(log, "tu_far", (double)system->vars.tu_far);
    log_number(log, "remaining", (double)system->vars.remaining);
    log_number(log, "p.x", rover->progress.placement.at.x);
    log_number(log, "p.y", rover->progress.placement.at.y);
    log_number(log, "p.theta", rover->progress.placement.heading);
    log_number(log, "visited", rover->progress.visited);
    log_number(log, "time_needed",
               rover->trial->unguarded ? 0 : (double)system->vars.tu_far * Mission_NAV_DT);
    log_number(log, "time_left", seconds_left);
    log_end_row(log);
}

void record_draw(FILE *file, const Log *log, const Map *map)
{
    const Chart time = {"Seconds left, and the most that the baseline may need", Mission_dt, "time_needed",
                        "time_left", "ctlr"};
    Extent extent = {grid_centre(0), grid_centre(CELLS - 1)};
    extent_add_obstacles(&extent, &map->obstacles);
    extent_add_path(&extent, log, "p.x", "p.y");
    svg_begin(file, 960, 460);
    const Panel panel = svg_map(file, (Box){40, 30, 440, 380}, "The rover's path", extent);
    svg_obstacles(&panel, &map->obstacles);
    svg_path(&panel, log, "p.x", "p.y", "ctlr");
    svg_place(&panel, map->start, CELL_SIZE / 2, SVG_GOOD, "start", 0);
    for (int i = 0; i < TARGETS; i++)
        svg_place(&panel, grid_centre(map->targets[i]), CELL_SIZE / 2, SVG_LIMIT, "T", i + 1);
    svg_key(&panel, 0, SVG_INK, "advanced (AC)");
    svg_key(&panel, 1, SVG_BASELINE, "A* (BC)");
    svg_chart(file, (Box){530, 30, 410, 380}, log, &time);
    svg_end(file);
}

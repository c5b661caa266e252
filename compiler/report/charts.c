#include "report/charts.h"

#include "report/report.h"
#include "report/strips.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PARTS = 24, MOST_WIRES = 40, BOX_WIDTH = 260, BOX_HEIGHT = 56, ROW = 76, LANE = 24 };
enum { LABEL_WIDTH = 210, CHART_WIDTH = 660, SLOT_ROW = 22, FEWEST_TICKS = 12, MOST_TICKS = 60, STRIP = 52 };

static void open_picture(Text *page, size_t width, size_t height, const char *what)
{
    text_format(page, "<svg role=\"img\" aria-label=\"%s\" width=\"%zu\" viewBox=\"0 0 %zu %zu\">\n", what,
                width, width, height);
}

/* Each end of a wire has its own height on its box's side. */
static double end_of(Wires wires, size_t wire, size_t part)
{
    size_t before = 0;
    size_t all = 0;
    EACH (i, wires) {
        const bool touches = wires.at[i].delayed == wires.at[wire].delayed &&
                             (wires.at[i].from == part || wires.at[i].to == part);
        all += touches;
        before += touches && i < wire;
    }
    return (double)(part * ROW) + 2 + BOX_HEIGHT * (double)(before + 1) / (double)(all + 1);
}

static void draw_wire(Text *page, Wires wires, size_t index, double side, double lane)
{
    const Wire *wire = &wires.at[index];
    const double to = end_of(wires, index, wire->to);
    const double from = wire->from == FROM_OUTSIDE ? to : end_of(wires, index, wire->from);
    const double barb = wire->delayed ? -7 : 7;
    text_format(page,
                "<path class=\"wire%s\" d=\"M%g %gH%gV%gH%g\"/><path d=\"M%g %gl%g -4v8z\"/><text x=\"%g\" "
                "y=\"%g\">%zu</text>\n",
                wire->delayed ? " delayed" : "", wire->from == FROM_OUTSIDE ? lane : side, from, lane, to,
                side, side, to, barb, lane + 3,
                wire->from == FROM_OUTSIDE ? to + 4 : to + (from < to ? -6 : 14), index + 1);
}

bool draw_architecture(Text *page, const Unit *system, Wires wires)
{
    if (system->parts.count > MOST_PARTS || wires.count > MOST_WIRES)
        return false;
    size_t lanes[2] = {0};
    EACH (i, wires)
        lanes[wires.at[i].delayed]++;
    const size_t left = (lanes[true] + 1) * LANE;
    open_picture(page, left + BOX_WIDTH + (lanes[false] + 2) * LANE, system->parts.count * ROW,
                 "architecture");
    EACH (i, system->parts) {
        const Part *part = &system->parts.at[i];
        text_format(page,
                    "<rect class=\"part%s\" x=\"%zu\" y=\"%zu\" width=\"%d\" height=\"%d\" rx=\"6\"/><text "
                    "class=\"name\" x=\"%zu\" y=\"%zu\">%s</text><text x=\"%zu\" y=\"%zu\">%s</text>\n",
                    part->unit->kind == UNIT_EXTERN ? " extern" : "", left, i * ROW + 2, BOX_WIDTH,
                    BOX_HEIGHT, left + 12, i * ROW + 26, part->name, left + 12, i * ROW + 45,
                    periods_text(page->arena, part->unit));
    }
    size_t used[2] = {0};
    EACH (i, wires) {
        const bool delayed = wires.at[i].delayed;
        const double side = (double)(delayed ? left : left + BOX_WIDTH);
        draw_wire(page, wires, i, side, side + (double)++used[delayed] * (delayed ? -LANE : LANE));
    }
    text_add(page, "</svg>\n");
    return true;
}

static bool is_due(Periods periods, size_t tick)
{
    EACH (i, periods)
        if (tick % periods.at[i] == 0)
            return true;
    return false;
}

void draw_schedule(Text *page, const Unit *system)
{
    const Periods all = periods_of(page->arena, system);
    size_t ticks = FEWEST_TICKS;
    EACH (i, all)
        ticks = (size_t)all.at[i] * 2 + 1 > ticks ? (size_t)all.at[i] * 2 + 1 : ticks;
    ticks = ticks > MOST_TICKS ? MOST_TICKS : ticks;
    const double width = (double)CHART_WIDTH / (double)ticks;
    open_picture(page, LABEL_WIDTH + CHART_WIDTH, (system->parts.count + 1) * SLOT_ROW + 4, "schedule");
    for (size_t tick = 0; tick < ticks; tick += 1 + ticks / 25)
        text_format(page, "<text x=\"%.1f\" y=\"14\">%zu</text>", LABEL_WIDTH + (double)tick * width, tick);
    EACH (i, system->parts) {
        const Periods periods = periods_of(page->arena, system->parts.at[i].unit);
        text_format(page, "\n<text x=\"0\" y=\"%zu\">%s</text><path class=\"slot\" d=\"",
                    (i + 2) * SLOT_ROW - 6, system->parts.at[i].name);
        for (size_t tick = 0; tick < ticks; tick++)
            if (is_due(periods, tick))
                text_format(page, "M%.1f %zuh%.1fv16h-%.1fz", LABEL_WIDTH + (double)tick * width,
                            (i + 1) * SLOT_ROW + 3, width - 2, width - 2);
        text_add(page, "\"/>");
    }
    text_add(page, "\n</svg>\n");
}

/* A number's own value, and for a word the order in which it first appears. NAN for a gap. */
static double level_of(const char *const *row, size_t column)
{
    const char *cell = row[column];
    char *end = NULL;
    const double number = strtod(cell + (*cell == '~'), &end);
    if (!*cell || same(cell, "...") || same(cell, "?"))
        return NAN;
    if (same(cell, "true") || same(cell, "false"))
        return same(cell, "true");
    if (end != cell && (!*end || *end == '/'))
        return *end ? number / strtod(end + 1, NULL) : number;
    size_t first = 1;
    while (!same(row[first], cell))
        first++;
    return (double)first;
}

static void draw_strip(Text *page, const char *const *row, size_t columns, double top)
{
    const double width = (double)CHART_WIDTH / (double)(columns - 1);
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 1; i < columns; i++) {
        low = fmin(low, level_of(row, i));
        high = fmax(high, level_of(row, i));
    }
    text_format(page, "<text class=\"name\" x=\"0\" y=\"%g\">%s</text>", top + 32,
                escaped(page->arena, row[0]));
    double last = NAN;
    for (size_t i = 1; i < columns; i++) {
        const double share = high > low ? (level_of(row, i) - low) / (high - low) : 0.5;
        const double y =
            isfinite(level_of(row, i)) && isfinite(share) ? top + STRIP - 8 - share * (STRIP - 26) : NAN;
        const double x = LABEL_WIDTH + (double)(i - 1) * width;
        if (!isnan(y))
            text_format(
                page,
                "<path class=\"signal\" d=\"M%.1f %.1fV%.1fh%.1f\"/><text x=\"%.1f\" y=\"%.1f\">%.*s</text>",
                x, isnan(last) ? y : last, y, width, x + 4, y - 4, (int)(width / 7),
                escaped(page->arena, row[i]));
        last = y;
    }
    text_add(page, "\n");
}

void draw_run(Text *page, Grid run)
{
    const size_t rows = run.columns > 1 ? run.cells.count / run.columns : 0;
    if (rows < 2)
        return;
    const double width = (double)CHART_WIDTH / (double)(run.columns - 1);
    const size_t height = (rows - 1) * STRIP + SLOT_ROW;
    open_picture(page, LABEL_WIDTH + CHART_WIDTH, height, "counterexample");
    text_format(page, "<rect class=\"broken\" x=\"%.1f\" width=\"%.1f\" height=\"%zu\"/>",
                LABEL_WIDTH + CHART_WIDTH - width, width, height);
    for (size_t i = 0; i < run.columns; i++)
        text_format(page, "<text x=\"%.1f\" y=\"14\">%s</text>",
                    i == 0 ? 0 : LABEL_WIDTH + (double)(i - 1) * width + 4,
                    escaped(page->arena, run.cells.at[i]));
    for (size_t row = 1; row < rows; row++)
        draw_strip(page, &run.cells.at[row * run.columns], run.columns,
                   (double)((row - 1) * STRIP + SLOT_ROW));
    text_add(page, "</svg>\n");
}

/* Returns the start of the next line. */
static const char *read_path_line(Arena *arena, const char *text, Strips *strips)
{
    const size_t length = strcspn(text, " \n");
    Strip strip = {.title = arena_string(arena, text, length)};
    Line line = {.kind = "value"};
    char *rest = (char *)text + length;
    while (*rest == ' ') {
        const double time = strtod(rest, &rest);
        PUSH(arena, line.points, ((Point){time, strtod(rest, &rest)}));
        strips->from = fmin(strips->from, time);
        strips->to = fmax(strips->to, time);
    }
    PUSH(arena, strip.lines, line);
    PUSH(arena, strips->strips, strip);
    return rest + 1;
}

void draw_path(Text *page, const Obligation *obligation)
{
    enum { MOST_STRIPS = 16 };
    Arena *arena = page->arena;
    Strips strips = {.title = "The continuous path of this run", .from = INFINITY, .to = -INFINITY};
    for (const char *text = obligation->path; text && *text && strips.strips.count < MOST_STRIPS;)
        text = read_path_line(arena, text, &strips);
    if (!(strips.from < strips.to))
        return;
    if (obligation->moment) {
        const double time = (double)obligation->tick * rational_to_double(obligation->program->spec->tick) +
                            moment_seconds(obligation);
        PUSH(arena, strips.notes,
             arena_format(arena, "Red marks the moment at which %s is broken: %.9g s.", obligation->check->id,
                          time));
        EACH (i, strips.strips)
            PUSH(arena, strips.strips.at[i].bands, ((Band){"harm", time, time, 1}));
    }
    draw_strips(page, &strips);
}

#include "guards/slice.h"

#include "base/text.h"

#include <string.h>

enum {
    COLUMNS = 100,
    ROWS = 64,
    CELL = 5,
    LEFT = 64,
    TOP = 34,
    WIDTH = LEFT + COLUMNS * CELL + 24,
    HEIGHT = TOP + ROWS * CELL + 66
};

typedef enum Finding { FORBIDDEN, LOST, RECOVERABLE, ACCEPTED, FINDING_COUNT } Finding;

static const char *const colours[] = {"#9a9a9a", "#f4f4f4", "#e69f00", "#0072b2"};
static const char *const meanings[] = {"breaks a guarantee", "the baseline fails", "safe, but refused",
                                       "accepted"};

static Finding judge(const Design *design, Workspace room, double *situation)
{
    const Flight *flight = design->survey.flight;
    const cbsa_lookahead *guard = &design->tables.guard;
    fly_baseline(flight, (Weather){0}, situation);
    for (size_t i = flight->size - guard->commands; i-- > guard->states;)
        situation[i] = situation[i + guard->commands];
    if (!is_kept(flight, situation))
        return FORBIDDEN;
    if (steps_to_accept(guard, situation, room) > 0)
        return ACCEPTED;
    return seems_safe(flight, situation) ? RECOVERABLE : LOST;
}

static double along(cbsa_span span, double share)
{
    return span.low + share * (span.high - span.low);
}

/* Neighbours of one colour are one rectangle. */
static void draw_cells(Text *svg, const Design *design, const size_t axes[2], const double *through)
{
    const cbsa_lookahead *guard = &design->tables.guard;
    const Workspace room = workspace_for(svg->arena, guard);
    double *situation = NEW_ARRAY(svg->arena, double, design->survey.flight->size);
    memcpy(situation, through, guard->states * sizeof(double));
    for (int row = 0; row < ROWS; row++) {
        Finding findings[COLUMNS];
        for (int column = 0; column < COLUMNS; column++) {
            situation[axes[1]] = along(design->survey.box[axes[1]], 1 - (row + 0.5) / ROWS);
            situation[axes[0]] = along(design->survey.box[axes[0]], (column + 0.5) / COLUMNS);
            findings[column] = judge(design, room, situation);
        }
        for (int start = 0, end = 1; start < COLUMNS; start = end++) {
            while (end < COLUMNS && findings[end] == findings[start])
                end++;
            text_format(svg, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"%s\"/>\n",
                        LEFT + start * CELL, TOP + row * CELL, (end - start) * CELL, CELL,
                        colours[findings[start]]);
        }
    }
}

/* The names of states have no character that XML reserves. */
static void label(Text *svg, int x, int y, const char *anchor, const char *text)
{
    text_format(svg, "<text x=\"%d\" y=\"%d\" text-anchor=\"%s\">%s</text>\n", x, y, anchor, text);
}

const char *slice_picture(const Design *design, const size_t axes[2], const double *through)
{
    const Recovery *recovery = design->survey.flight->recovery;
    Arena *arena = recovery->store->arena;
    Text svg = {.arena = arena};
    Strings others = {0};
    EACH (i, recovery->states)
        if (i != axes[0] && i != axes[1])
            PUSH(arena, others, arena_format(arena, "%s = %.3g", recovery->states.at[i]->name, through[i]));
    const char *title = arena_format(arena, "Where the guard accepts the baseline's command%s%s",
                                     others.count > 0 ? ", at " : "", join(arena, others, ", "));
    text_format(&svg,
                "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %d %d\" width=\"%d\" "
                "font-family=\"sans-serif\" "
                "font-size=\"12\" shape-rendering=\"crispEdges\">\n<title>%s</title>\n"
                "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
                WIDTH, HEIGHT, WIDTH, title);
    label(&svg, LEFT, TOP - 12, "start", title);
    draw_cells(&svg, design, axes, through);
    const int bottom = TOP + ROWS * CELL;
    for (int tick = 0; tick <= 4; tick++) {
        label(&svg, LEFT + tick * COLUMNS * CELL / 4, bottom + 15, "middle",
              arena_format(arena, "%.3g", along(design->survey.box[axes[0]], tick / 4.0)));
        if (axes[0] != axes[1])
            label(&svg, LEFT - 5, bottom + 4 - tick * ROWS * CELL / 4, "end",
                  arena_format(arena, "%.3g", along(design->survey.box[axes[1]], tick / 4.0)));
    }
    label(&svg, LEFT + COLUMNS * CELL / 2, bottom + 32, "middle", recovery->states.at[axes[0]]->name);
    if (axes[0] != axes[1])
        text_format(&svg,
                    "<text transform=\"translate(14 %d) rotate(-90)\" text-anchor=\"middle\">%s</text>\n",
                    TOP + ROWS * CELL / 2, recovery->states.at[axes[1]]->name);
    for (int i = 0; i < FINDING_COUNT; i++) {
        const int x = LEFT + i * 135 - 35 * (i > 0);
        const int finding = FINDING_COUNT - 1 - i;
        text_format(&svg,
                    "<rect x=\"%d\" y=\"%d\" width=\"11\" height=\"11\" fill=\"%s\" stroke=\"#555\"/>\n", x,
                    bottom + 44, colours[finding]);
        label(&svg, x + 16, bottom + 54, "start", meanings[finding]);
    }
    text_add(&svg, "</svg>\n");
    return text_string(&svg);
}

#include "report/strips.h"

#include "report/report.h"

#include <math.h>
#include <string.h>

enum { LEFT = 80, LINE = 20, TALL = 110, THIN = 16, PADDING = 8, TIME_MARKS = 10, LEVEL_MARKS = 4 };
enum { LONGEST_TITLE = 120 };

static const char style[] =
    ".strips text{font:12px sans-serif;fill:#222}.strips .head{font-size:15px;font-weight:bold}"
    ".strips .title{font-weight:bold}.strips .level{text-anchor:end}.strips .time{text-anchor:middle}"
    ".strips .frame{fill:none;stroke:#999}.strips .grid{stroke:#e2e2e2}"
    ".strips .value{fill:none;stroke:#174ea6;stroke-width:1.3;stroke-linejoin:round}"
    ".strips .limit{fill:none;stroke:#c5221f;stroke-width:1.2;stroke-dasharray:6 3}"
    ".strips .ac{fill:#5bb974}.strips .bc{fill:#f29900}.strips .shade{fill:#fde7c0}.strips "
    ".harm{fill:#e8453c}";

typedef struct Canvas {
    Text body;
    const Strips *strips;
    double y;         /* where the next thing goes */
    double low, high; /* of the present strip */
} Canvas;

static void write_text(Canvas *canvas, const char *kind, double x, double y, const char *text)
{
    Arena *arena = canvas->body.arena;
    size_t length = strlen(text) > LONGEST_TITLE ? LONGEST_TITLE : strlen(text);
    while (length > 0 && (text[length] & 0xC0) == 0x80)
        length--;
    text_format(&canvas->body, "<text class=\"%s\" x=\"%.1f\" y=\"%.1f\">%s%s</text>\n", kind, x, y,
                escaped(arena, printable(arena, arena_string(arena, text, length))),
                text[length] ? "..." : "");
}

static double x_of(const Canvas *canvas, double time)
{
    return LEFT +
           STRIPS_COLUMNS * (time - canvas->strips->from) / (canvas->strips->to - canvas->strips->from);
}

static double y_of(const Canvas *canvas, double value)
{
    const double share = (value - canvas->low) / (canvas->high - canvas->low);
    return canvas->y + TALL - PADDING - share * (TALL - 2 * PADDING);
}

/* 1, 2 or 5 times a power of ten, of which `span` holds at most so many. */
static double round_step(double span, int most)
{
    const double power = pow(10, floor(log10(span / most)));
    const double rough = span / most / power;
    return power * (rough <= 1 ? 1 : rough <= 2 ? 2 : rough <= 5 ? 5 : 10);
}

/* Lines of the grid, or with no `height`, their labels. */
static void mark_times(Canvas *canvas, double height)
{
    const Strips *strips = canvas->strips;
    const double step = round_step(strips->to - strips->from, TIME_MARKS);
    for (int i = 0; i <= TIME_MARKS; i++) {
        const double time = (ceil(strips->from / step) + i) * step;
        const double x = x_of(canvas, time);
        if (x > LEFT + STRIPS_COLUMNS + 1)
            break;
        if (height > 0)
            text_format(&canvas->body, "<path class=\"grid\" d=\"M%.1f %.1fv%.1f\"/>", x, canvas->y, height);
        else
            write_text(canvas, "time", x, canvas->y, arena_format(canvas->body.arena, "%.10g s", time));
    }
}

static bool is_drawn(Point point)
{
    return fabs(point.value) < 1e290;
}

static void mark_levels(Canvas *canvas, const Strip *strip)
{
    double low = INFINITY;
    double high = -INFINITY;
    EACH (i, strip->lines) {
        EACH (j, strip->lines.at[i].points) {
            const Point point = strip->lines.at[i].points.at[j];
            low = is_drawn(point) ? fmin(low, point.value) : low;
            high = is_drawn(point) ? fmax(high, point.value) : high;
        }
    }
    low = low <= high ? low : (high = 0);
    const double room = high - low > 1e-7 * fabs(high) + 1e-290 ? 0 : high == 0 ? 1 : fabs(high) / 2 + 1e-290;
    canvas->low = low - room;
    canvas->high = high + room;
    const double step = round_step(canvas->high - canvas->low, LEVEL_MARKS);
    for (int i = 0; i <= LEVEL_MARKS; i++) {
        const double level = (ceil(canvas->low / step - 0.05) + i) * step;
        const double y = y_of(canvas, level);
        if (y < canvas->y + 2)
            break;
        text_format(&canvas->body, "<path class=\"grid\" d=\"M%d %.1fh%d\"/>", LEFT, y, STRIPS_COLUMNS);
        write_text(canvas, "level", LEFT - 6, y + 4, arena_format(canvas->body.arena, "%.9g", level + 0.0));
    }
}

static void draw_line(Canvas *canvas, const Line *line)
{
    text_format(&canvas->body, "<path class=\"%s\" d=\"", line->kind);
    EACH (i, line->points) {
        const Point *point = &line->points.at[i];
        const bool goes_on = i > 0 && is_drawn(point[-1]);
        const bool is_level = goes_on && i + 1 < line->points.count && point[-1].value == point->value &&
                              point[1].value == point->value;
        if (is_drawn(*point) && !is_level)
            text_format(&canvas->body, "%c%.1f %.1f", goes_on ? 'L' : 'M', x_of(canvas, point->time),
                        y_of(canvas, point->value));
    }
    text_add(&canvas->body, "\"/>\n");
}

static void draw_strip(Canvas *canvas, const Strip *strip)
{
    const double height = strip->lines.count > 0 ? TALL : THIN;
    canvas->y += LINE + PADDING;
    write_text(canvas, "title", LEFT, canvas->y - 5, strip->title);
    EACH (i, strip->bands) {
        const Band *band = &strip->bands.at[i];
        text_format(
            &canvas->body,
            "<rect class=\"%s\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" opacity=\"%.2f\"/>\n",
            band->kind, x_of(canvas, band->from), canvas->y,
            fmax(same(band->kind, "harm") ? 2 : 1, x_of(canvas, band->to) - x_of(canvas, band->from)), height,
            band->strength);
    }
    if (strip->lines.count > 0) {
        mark_times(canvas, height);
        mark_levels(canvas, strip);
    }
    EACH (i, strip->lines)
        draw_line(canvas, &strip->lines.at[i]);
    text_format(&canvas->body, "<rect class=\"frame\" x=\"%d\" y=\"%.1f\" width=\"%d\" height=\"%.1f\"/>\n",
                LEFT, canvas->y, STRIPS_COLUMNS, height);
    canvas->y += height;
}

void draw_strips(Text *page, const Strips *strips)
{
    Canvas canvas = {.body.arena = page->arena, .strips = strips, .y = LINE + 4};
    write_text(&canvas, "head", LEFT, canvas.y, strips->title);
    EACH (i, strips->notes)
        write_text(&canvas, "note", LEFT, canvas.y += LINE, strips->notes.at[i]);
    EACH (i, strips->strips)
        draw_strip(&canvas, &strips->strips.at[i]);
    canvas.y += LINE - 4;
    mark_times(&canvas, 0);
    text_format(page,
                "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"strips\" role=\"img\" width=\"%d\" "
                "viewBox=\"0 0 %d %.0f\">\n<title>%s</title>\n<style>%s</style>\n"
                "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n%s</svg>\n",
                STRIPS_WIDTH, STRIPS_WIDTH, canvas.y + PADDING, escaped(page->arena, strips->title), style,
                text_string(&canvas.body));
}

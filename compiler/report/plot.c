#include "report/plot.h"

#include "report/report.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    WIDTH = 960,
    MARGIN = 16,
    LEFT = 130,
    CHART = 800,
    LINE = 20,
    STRIP = 76,
    BARE_STRIP = 20,
    PADDING = 7
};
enum { MOST_MARKS = 10, NARROWEST_SHADE = 3, MARK_HEIGHT = 5, MOST_WRAPPED_LINES = 5 };

/* In bytes, of which this many fit in a wide font. */
enum { LONGEST_LINE = 120, LONGEST_HEAD = 90, LONGEST_NAME = 100, LONGEST_LEVEL = 14 };

static const char style[] = "text{font:12px sans-serif;fill:#222}.head{font-size:15px;font-weight:bold}"
                            ".clause{font-family:monospace}.name{font-weight:bold}.level{text-anchor:end}"
                            ".time{text-anchor:middle}.frame{fill:none;stroke:#999}.grid{stroke:#ddd}"
                            ".broken{fill:#f8c9c4}.mark{fill:#c5221f}.unknown{fill:#777;opacity:.45}"
                            ".curve{fill:none;stroke:#174ea6;stroke-width:1.2;stroke-linejoin:round}";

typedef struct Plot {
    Text body;
    const History *history;
    double tick; /* in seconds */
    size_t used; /* slots */
    double y;    /* where the next thing goes */
} Plot;

typedef struct Range {
    double low, high;
} Range;

/* Of a text that is longer than `most`, so that no character is split. */
static size_t bytes_that_fit(const char *text, size_t most)
{
    for (size_t back = 0; back < 3 && (text[most] & 0xC0) == 0x80; back++)
        most--;
    return most;
}

static const char *shortened(Arena *arena, const char *text, size_t most)
{
    return strlen(text) <= most
               ? text
               : arena_format(arena, "%.*s\xE2\x80\xA6", (int)bytes_that_fit(text, most - 1), text);
}

/* Up to a space, unless that would waste half of the line. */
static size_t first_line_length(const char *text, size_t most)
{
    for (size_t length = most; length > most / 2; length--)
        if (text[length] == ' ')
            return length;
    return bytes_that_fit(text, most);
}

static void write_text(Plot *plot, const char *kind, double x, double y, const char *text)
{
    text_format(&plot->body, "<text class=\"%s\" x=\"%.1f\" y=\"%.1f\">%s</text>\n", kind, x, y,
                escaped(plot->body.arena, text));
}

static void write_line(Plot *plot, const char *kind, const char *text)
{
    Arena *arena = plot->body.arena;
    const size_t most = same(kind, "head") ? LONGEST_HEAD : LONGEST_LINE;
    for (int line = 1; line < MOST_WRAPPED_LINES && strlen(text) > most; line++) {
        const size_t length = first_line_length(text, most);
        write_text(plot, kind, MARGIN, plot->y += LINE, arena_string(arena, text, length));
        text += length + (text[length] == ' ');
    }
    write_text(plot, kind, MARGIN, plot->y += LINE, shortened(arena, text, most));
}

static double x_of_slot(const Plot *plot, size_t slot)
{
    const History *history = plot->history;
    return LEFT + CHART * fmin(1, (double)slot * (double)history->ticks_a_slot / (double)history->ticks);
}

/* One tick in a million must still be seen. */
static void shade(Plot *plot, const char *kind, const bool *slots, double height)
{
    for (size_t start = 0, end = 0; start < plot->used; start = end + 1) {
        for (end = start; end < plot->used && slots[end];)
            end++;
        const double width = fmax(NARROWEST_SHADE, x_of_slot(plot, end) - x_of_slot(plot, start));
        if (end > start)
            text_format(&plot->body,
                        "<rect class=\"%s\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\"/>\n", kind,
                        fmin(x_of_slot(plot, start), LEFT + CHART - width), plot->y, width, height);
    }
}

/* At round numbers of seconds: lines of the grid, or with no `height`, their labels. */
static void mark_times(Plot *plot, double height)
{
    const double start = (double)plot->history->first_tick * plot->tick;
    const double span = (double)plot->history->ticks * plot->tick;
    const double power = pow(10, floor(log10(span / MOST_MARKS)));
    const double rough = span / MOST_MARKS / power;
    const double step = power * (rough <= 1 ? 1 : rough <= 2 ? 2 : rough <= 5 ? 5 : 10);
    for (int i = 0; i <= MOST_MARKS; i++) {
        const double time = (ceil(start / step) + i) * step;
        const double x = LEFT + CHART * (time - start) / span;
        if (x < LEFT + CHART + 1 && height > 0)
            text_format(&plot->body, "<path class=\"grid\" d=\"M%.1f %.1fv%.1f\"/>", x, plot->y, height);
        else if (x < LEFT + CHART + 1)
            write_text(plot, "time", x, plot->y, arena_format(plot->body.arena, "%.10g s", time));
    }
}

static void draw_frame(Plot *plot, const Breach *breach, double height)
{
    shade(plot, "broken", breach->slots, height);
    mark_times(plot, height);
    shade(plot, "mark", breach->slots, MARK_HEIGHT);
    text_format(&plot->body, "<rect class=\"frame\" x=\"%d\" y=\"%.1f\" width=\"%d\" height=\"%.1f\"/>\n",
                LEFT, plot->y, CHART, height);
}

static Range range_of(const Plot *plot, const Curve *curve)
{
    const Type *type = curve->signal.type;
    Range range = {INFINITY, -INFINITY};
    for (size_t i = 0; i < plot->used; i++)
        if (curve->slots[i].has_finite)
            range = (Range){fmin(range.low, curve->slots[i].low), fmax(range.high, curve->slots[i].high)};
    return type->kind == TYPE_BOOL ? (Range){0, 1} : range;
}

/* In halves, as the difference of two doubles may be too large for one. */
static double y_of(const Plot *plot, Range range, double level)
{
    const double span = range.high / 2 - range.low / 2;
    const double share = span > 0 ? (level / 2 - range.low / 2) / span : 0.5;
    return plot->y + STRIP - PADDING - share * (STRIP - 2 * PADDING);
}

static const char *level_text(Arena *arena, const Type *type, Range range, double level)
{
    if (type->kind == TYPE_BOOL)
        return level > 0 ? "true" : "false";
    if (type->kind == TYPE_ENUM && level >= 0 && level < (double)type->members.count)
        return shortened(arena, type->members.at[(size_t)level], LONGEST_LEVEL);
    const bool is_narrow = range.high - range.low < 1e-2 * fabs(level);
    int digits = is_narrow || type->kind == TYPE_INT ? 10 : 5;
    while (snprintf(NULL, 0, "%.*g", digits, level) > LONGEST_LEVEL)
        digits--;
    return arena_format(arena, "%.*g", digits, level);
}

/* The ends of the range; and between them, each member of an enum if there is room, or else zero. */
static void label_levels(Plot *plot, const Type *type, Range range)
{
    enum { MOST_STEPS = 5, LABEL_HEIGHT = 12 };
    double levels[MOST_STEPS + 1] = {range.low, range.high};
    size_t count = range.low < range.high ? 2 : range.low == range.high;
    if (type->kind == TYPE_ENUM && range.high - range.low <= MOST_STEPS) {
        for (; range.low + (double)count - 1 < range.high && count > 1; count++)
            levels[count] = range.low + (double)count - 1;
    } else if (count == 2 && y_of(plot, range, range.low) - y_of(plot, range, 0) > LABEL_HEIGHT &&
               y_of(plot, range, 0) - y_of(plot, range, range.high) > LABEL_HEIGHT) {
        levels[count++] = 0;
    }
    for (size_t i = 0; i < count; i++) {
        const double y = y_of(plot, range, levels[i]);
        text_format(&plot->body, "<path class=\"grid\" d=\"M%d %.1fh%d\"/>", LEFT, y, CHART);
        write_text(plot, "level", LEFT - 6, y + 4, level_text(plot->body.arena, type, range, levels[i]));
    }
}

static void draw_curve(Plot *plot, const Curve *curve, Range range)
{
    text_add(&plot->body, "<path class=\"curve\" d=\"");
    for (size_t i = 0; i < plot->used; i++) {
        const Slot *slot = &curve->slots[i];
        if (!slot->has_finite)
            continue;
        if (i == 0 || !slot[-1].has_finite)
            text_format(&plot->body, "M%.1f %.1f", x_of_slot(plot, i), y_of(plot, range, slot->last));
        if (slot->low < slot->high)
            text_format(&plot->body, "V%.1fV%.1f", y_of(plot, range, slot->low),
                        y_of(plot, range, slot->high));
        text_format(&plot->body, "V%.1fH%.1f", y_of(plot, range, slot->last), x_of_slot(plot, i + 1));
    }
    text_add(&plot->body, "\"/>\n");
}

static void draw_strip(Plot *plot, const Breach *breach, const Curve *curve)
{
    Arena *arena = plot->body.arena;
    const Range range = range_of(plot, curve);
    bool *unknown = NEW_ARRAY(arena, bool, plot->used);
    bool has_unknown = false;
    for (size_t i = 0; i < plot->used; i++)
        has_unknown |= unknown[i] = curve->slots[i].has_other;
    plot->y += LINE;
    const char *note = has_unknown ? " (grey where it is NaN or infinite)" : "";
    write_text(
        plot, "name", LEFT, plot->y - 5,
        arena_format(arena, "%s%s", shortened(arena, curve->signal.name, LONGEST_NAME - strlen(note)), note));
    draw_frame(plot, breach, STRIP);
    shade(plot, "unknown", unknown, STRIP);
    label_levels(plot, curve->signal.type, range);
    draw_curve(plot, curve, range);
    plot->y += STRIP;
}

static void draw_breach(Plot *plot, const Breach *breach)
{
    Arena *arena = plot->body.arena;
    const History *history = plot->history;
    const cbsa_clause *clause = &history->machine->clauses[breach->check];
    const char *text = history->machine->program->checks.at[breach->check]->text;
    const Indices read = history->read[breach->check];
    plot->y += LINE;
    write_line(plot, "head",
               arena_format(arena, "%s: %" PRIu64 " violation%s, from tick %" PRIu64 " (%.10g s)", clause->id,
                            clause->violations, clause->violations == 1 ? "" : "s", breach->first_tick,
                            (double)breach->first_tick * plot->tick));
    write_line(plot, "clause", text ? text : "");
    plot->y += PADDING;
    for (size_t i = 0; i < read.count && i < MOST_PLOTTED_SIGNALS; i++)
        draw_strip(plot, breach, &history->curves.at[read.at[i]]);
    if (read.count == 0) {
        draw_frame(plot, breach, BARE_STRIP);
        plot->y += BARE_STRIP;
    }
    plot->y += LINE - 4;
    mark_times(plot, 0);
    if (read.count > MOST_PLOTTED_SIGNALS)
        write_line(plot, "note", "It reads more variables than these; --vcd has them all.");
}

const char *report_plot(Arena *arena, const History *history, const char *source)
{
    const Program *program = history->machine->program;
    Plot plot = {.body.arena = arena,
                 .history = history,
                 .tick = rational_to_double(program->spec->tick),
                 .used = (size_t)((history->ticks + history->ticks_a_slot - 1) / history->ticks_a_slot),
                 .y = PADDING};
    size_t broken = 0;
    EACH (i, program->checks)
        broken += history->machine->clauses[i].violations > 0;
    const char *title =
        arena_format(arena, "%s: %zu clause%s broken in %" PRIu64 " tick%s of %.10g s", program->unit->id,
                     broken, plural(broken), history->ticks, history->ticks == 1 ? "" : "s", plot.tick);
    write_line(&plot, "head", title);
    write_line(&plot, "note", source);
    if (broken > 0)
        write_line(&plot, "note",
                   "Red marks the ticks in which a clause is broken. Time counts from tick 0.");
    EACH (i, history->breaches)
        draw_breach(&plot, &history->breaches.at[i]);
    if (broken > history->breaches.count)
        write_line(&plot, "note",
                   arena_format(arena, "These are the first %d to be broken; --summary lists them all.",
                                MOST_PLOTTED_CLAUSES));
    return arena_format(arena,
                        "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"%d\" height=\"%.0f\" "
                        "viewBox=\"0 0 %d %.0f\">\n"
                        "<title>%s</title>\n<style>%s</style>\n<rect width=\"100%%\" height=\"100%%\" "
                        "fill=\"#fff\"/>\n%s</svg>\n",
                        WIDTH, plot.y + MARGIN, WIDTH, plot.y + MARGIN, escaped(arena, title), style,
                        text_string(&plot.body));
}

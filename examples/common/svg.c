#include "common/svg.h"

#include "common/numbers.h"

#define SHADE "#ffe3d3"

void svg_begin(FILE *file, int width, int height)
{
    fprintf(file,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d %d\" "
            "font-family=\"sans-serif\" font-size=\"12\" stroke-linejoin=\"round\">\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
            width, height, width, height);
}

void svg_end(FILE *file)
{
    fputs("</svg>\n", file);
}

static Vector pixel(const Panel *panel, Vector point)
{
    const Box box = panel->box;
    return (Vector){box.left + box.width * (point.x - panel->low.x) / (panel->high.x - panel->low.x),
                    box.top + box.height * (panel->high.y - point.y) / (panel->high.y - panel->low.y)};
}

static void put_point(const Panel *panel, Vector point)
{
    const Vector at = pixel(panel, point);
    fprintf(panel->file, "%.1f,%.1f ", at.x, at.y);
}

static void begin_line(const Panel *panel, const char *colour, double width)
{
    fprintf(panel->file, "<polyline fill=\"none\" stroke=\"%s\" stroke-width=\"%g\" points=\"", colour,
            width);
}

static void end_points(const Panel *panel)
{
    fputs("\"/>\n", panel->file);
}

/* 1, 2 or 5 times a power of ten. */
static double axis_step(double span)
{
    const double power = pow(10, floor(log10(span / 3)));
    return span / power > 16 ? 5 * power : span / power > 7 ? 2 * power : power;
}

static void draw_frame(const Panel *panel, const char *title, const char *x_unit)
{
    const Box box = panel->box;
    fprintf(panel->file,
            "<rect x=\"%g\" y=\"%g\" width=\"%g\" height=\"%g\" fill=\"none\" stroke=\"#9aa5b1\"/>\n",
            box.left, box.top, box.width, box.height);
    fprintf(panel->file, "<text x=\"%g\" y=\"%g\" font-weight=\"bold\">%s</text>\n", box.left, box.top - 9,
            title);
    const Vector step = {axis_step(panel->high.x - panel->low.x), axis_step(panel->high.y - panel->low.y)};
    for (int i = (int)ceil(panel->low.x / step.x); i * step.x <= panel->high.x; i++)
        fprintf(panel->file, "<text x=\"%.1f\" y=\"%g\" text-anchor=\"middle\">%g %s</text>\n",
                pixel(panel, (Vector){i * step.x, 0}).x, box.top + box.height + 16, i * step.x, x_unit);
    for (int i = (int)ceil(panel->low.y / step.y); i * step.y <= panel->high.y; i++)
        fprintf(panel->file, "<text x=\"%g\" y=\"%.1f\" text-anchor=\"end\">%g</text>\n", box.left - 6,
                pixel(panel, (Vector){0, i * step.y}).y + 4, i * step.y);
}

void svg_key(const Panel *panel, int position, const char *colour, const char *text)
{
    const double x = panel->box.left + 125 * position;
    const double y = panel->box.top + panel->box.height + 38;
    fprintf(panel->file, "<rect x=\"%g\" y=\"%g\" width=\"16\" height=\"8\" fill=\"%s\"/>\n", x, y - 8,
            colour);
    fprintf(panel->file, "<text x=\"%g\" y=\"%g\">%s</text>\n", x + 21, y, text);
}

/* The first row after `row` in which the column has another value, or the end. */
static size_t span_end(const Log *log, size_t column, size_t row)
{
    size_t end = row + 1;
    while (end < log->rows && log_cell(log, end, column) == log_cell(log, row, column))
        end++;
    return end;
}

static void shade_baseline(const Panel *panel, const Log *log, size_t controller)
{
    const double row_width = panel->box.width / (double)log->rows;
    for (size_t row = 0, end = 0; row < log->rows; row = end) {
        end = span_end(log, controller, row);
        if (log_cell(log, row, controller) == CBSA_BC)
            fprintf(panel->file,
                    "<rect x=\"%.2f\" y=\"%g\" width=\"%.2f\" height=\"%g\" fill=\"" SHADE "\"/>\n",
                    panel->box.left + row_width * (double)row, panel->box.top,
                    row_width * (double)(end - row), panel->box.height);
    }
}

static void draw_series(const Panel *panel, const Log *log, size_t column, double dt, const char *colour)
{
    begin_line(panel, colour, 1.6);
    for (size_t row = 0; row < log->rows; row++)
        put_point(panel, (Vector){(double)(row + 1) * dt, log_cell(log, row, column)});
    end_points(panel);
}

void svg_chart(FILE *file, Box box, const Log *log, const Chart *chart)
{
    const size_t quantity = log_column(log, chart->quantity);
    const size_t threshold = log_column(log, chart->threshold);
    Panel panel = {file, box, {0, 0}, {(double)log->rows * chart->dt, 1e-3}};
    for (size_t row = 0; row < log->rows; row++) {
        const double a = 1.05 * log_cell(log, row, quantity);
        const double b = 1.05 * log_cell(log, row, threshold);
        panel.low.y = fmin(panel.low.y, fmin(a, b));
        panel.high.y = fmax(panel.high.y, fmax(a, b));
    }
    shade_baseline(&panel, log, log_column(log, chart->controller));
    draw_frame(&panel, chart->title, "s");
    draw_series(&panel, log, threshold, chart->dt, SVG_LIMIT);
    draw_series(&panel, log, quantity, chart->dt, SVG_INK);
    svg_key(&panel, 0, SVG_INK, chart->quantity);
    svg_key(&panel, 1, SVG_LIMIT, chart->threshold);
    svg_key(&panel, 2, SHADE, "BC (white: AC)");
}

void extent_add(Extent *extent, Vector point)
{
    extent->low = (Vector){fmin(extent->low.x, point.x), fmin(extent->low.y, point.y)};
    extent->high = (Vector){fmax(extent->high.x, point.x), fmax(extent->high.y, point.y)};
}

void extent_add_obstacles(Extent *extent, const Obstacles *obstacles)
{
    for (int i = 0; i < obstacles->count; i++)
        for (int corner = 0; corner < obstacles->polygons[i].count; corner++)
            extent_add(extent, obstacles->polygons[i].corners[corner]);
}

void extent_add_path(Extent *extent, const Log *log, const char *x, const char *y)
{
    const size_t xs = log_column(log, x);
    const size_t ys = log_column(log, y);
    for (size_t row = 0; row < log->rows; row++)
        extent_add(extent, (Vector){log_cell(log, row, xs), log_cell(log, row, ys)});
}

Panel svg_map(FILE *file, Box box, const char *title, Extent extent)
{
    const Vector low = extent.low;
    const Vector high = extent.high;
    const double half_scale = 0.55 * fmax((high.x - low.x) / box.width, (high.y - low.y) / box.height);
    const Vector centre = {(low.x + high.x) / 2, (low.y + high.y) / 2};
    const Panel panel = {file,
                         box,
                         {centre.x - half_scale * box.width, centre.y - half_scale * box.height},
                         {centre.x + half_scale * box.width, centre.y + half_scale * box.height}};
    draw_frame(&panel, title, "m");
    return panel;
}

void svg_polygon(const Panel *panel, const Polygon *polygon, const char *fill, const char *stroke)
{
    fprintf(panel->file, "<polygon fill=\"%s\" stroke=\"%s\" points=\"", fill, stroke);
    for (int i = 0; i < polygon->count; i++)
        put_point(panel, polygon->corners[i]);
    end_points(panel);
}

void svg_obstacles(const Panel *panel, const Obstacles *obstacles)
{
    for (int i = 0; i < obstacles->count; i++)
        svg_polygon(panel, &obstacles->polygons[i], "#d5dbe1", "#9aa5b1");
}

void svg_place(const Panel *panel, Vector at, double radius, const char *colour, const char *name, int number)
{
    const Vector centre = pixel(panel, at);
    const double size = fmax(3, radius * panel->box.width / (panel->high.x - panel->low.x));
    fprintf(panel->file, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\" fill=\"%s\" fill-opacity=\"0.45\"/>\n",
            centre.x, centre.y, size, colour);
    fprintf(panel->file, "<text x=\"%.1f\" y=\"%.1f\" fill=\"%s\" font-weight=\"bold\">%s%.0d</text>\n",
            centre.x + size + 2, centre.y + 12, colour, name, number);
}

void svg_path(const Panel *panel, const Log *log, const char *x, const char *y, const char *controller)
{
    const size_t xs = log_column(log, x);
    const size_t ys = log_column(log, y);
    const size_t driver = log_column(log, controller);
    /* The baseline's line is wide and underneath, so that a path and its retracing both show. */
    for (int pass = CBSA_BC; pass >= CBSA_AC; pass--) {
        for (size_t row = 0, end = 0; row < log->rows; row = end) {
            end = span_end(log, driver, row);
            if (log_cell(log, row, driver) != pass)
                continue;
            begin_line(panel, pass == CBSA_BC ? SVG_BASELINE : SVG_INK, pass == CBSA_BC ? 4 : 1.3);
            for (size_t i = row > 0 ? row - 1 : 0; i < end; i++)
                put_point(panel, (Vector){log_cell(log, i, xs), log_cell(log, i, ys)});
            end_points(panel);
        }
    }
}

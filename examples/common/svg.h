/* Pictures of a run: maps and charts, drawn from its log. */
#ifndef EXAMPLES_SVG_H
#define EXAMPLES_SVG_H

#include "common/geometry.h"
#include "common/log.h"

#define SVG_INK "#1f2933"
#define SVG_BASELINE "#d9480f"
#define SVG_LIMIT "#1971c2"
#define SVG_GOOD "#2b8a3e"

/* A rectangle of the picture, in pixels. */
typedef struct {
    double left, top, width, height;
} Box;

/* A rectangle of the plane. */
typedef struct {
    Vector low, high;
} Extent;

/* A box, and the part of the plane that it shows. */
typedef struct {
    FILE *file;
    Box box;
    Vector low, high;
} Panel;

/* All but the first two are columns of the log. */
typedef struct {
    const char *title;
    double dt;
    const char *quantity, *threshold, *controller;
} Chart;

void svg_begin(FILE *file, int width, int height);
void svg_end(FILE *file);

/* The guarded quantity and its threshold over time, with the baseline's spans shaded. */
void svg_chart(FILE *file, Box box, const Log *log, const Chart *chart);

void extent_add(Extent *extent, Vector point);
void extent_add_obstacles(Extent *extent, const Obstacles *obstacles);
void extent_add_path(Extent *extent, const Log *log, const char *x, const char *y);

/* Shows at least `extent`, with the same scale on both axes. */
Panel svg_map(FILE *file, Box box, const char *title, Extent extent);
void svg_polygon(const Panel *panel, const Polygon *polygon, const char *fill, const char *stroke);
void svg_obstacles(const Panel *panel, const Obstacles *obstacles);
/* A disc, labelled with `name` and, if it is above 0, `number`. */
void svg_place(const Panel *panel, Vector at, double radius, const char *colour, const char *name,
               int number);
/* The path in the columns `x` and `y`, coloured by who drove. */
void svg_path(const Panel *panel, const Log *log, const char *x, const char *y, const char *controller);
/* The entry `position` of the key under a panel. */
void svg_key(const Panel *panel, int position, const char *colour, const char *text);

#endif

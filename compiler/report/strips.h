/* Quantities against time, one above another, as SVG. */
#ifndef CBSA_REPORT_STRIPS_H
#define CBSA_REPORT_STRIPS_H

#include "base/text.h"

enum { STRIPS_WIDTH = 900, STRIPS_COLUMNS = 800 };

typedef struct Point {
    double time, value; /* a value that is not finite breaks the line */
} Point;

typedef VEC(Point) Points;

typedef struct Line {
    const char *kind; /* "value" or "limit" */
    Points points;
} Line;

typedef struct Band {
    const char *kind; /* "ac", "bc", "shade" or "harm" */
    double from, to;
    double strength; /* up to 1 */
} Band;

typedef VEC(Band) Bands;

/* With no lines it is a thin bar. */
typedef struct Strip {
    const char *title;
    VEC(Line) lines;
    Bands bands;
} Strip;

typedef struct Strips {
    const char *title;
    Strings notes;
    double from, to; /* in seconds */
    VEC(Strip) strips;
} Strips;

/* One `svg` element, for a page or a file. */
void draw_strips(Text *page, const Strips *strips);

#endif

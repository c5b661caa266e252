/* Points, convex polygons and the motion of a differential drive, in metres and radians. */
#ifndef EXAMPLES_GEOMETRY_H
#define EXAMPLES_GEOMETRY_H

#include <stdbool.h>

enum { MAX_CORNERS = 6, MAX_OBSTACLES = 10 };

typedef struct {
    double x, y;
} Vector;

typedef struct {
    Vector at;
    double heading;
} Placement;

/* Convex, with its corners counterclockwise. */
typedef struct {
    int count;
    Vector corners[MAX_CORNERS];
} Polygon;

typedef struct {
    int count;
    Polygon polygons[MAX_OBSTACLES];
} Obstacles;

Vector vector_between(Vector from, Vector to);
Vector vector_ahead(Vector from, double direction, double length);
double vector_dot(Vector a, Vector b);
double vector_distance(Vector a, Vector b);
double vector_bearing(Vector from, Vector to);

/* The straight distance that is covered in `time` at speed 1, while turning at the rate `w`. */
double arc_chord(double w, double time);
Placement arc_end(Placement start, double v, double w, double time);

Polygon polygon_box(Vector centre, double length, double width, double direction);
Polygon polygon_regular(Vector centre, int corners, double edge, double direction);
/* 0 inside. */
double polygon_distance(const Polygon *polygon, Vector point);
/* The share of the way from `from` to `to` at which the polygon is met, or infinity. */
double polygon_entry(const Polygon *polygon, Vector from, Vector to);
/* 0 where they overlap. */
double polygon_gap(const Polygon *a, const Polygon *b);

double obstacles_distance(const Obstacles *obstacles, Vector point);
bool obstacles_block(const Obstacles *obstacles, Vector from, Vector to);
bool obstacles_block_arc(const Obstacles *obstacles, Placement start, double v, double w, double time);

#endif

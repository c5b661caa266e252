#include "common/geometry.h"

#include "common/numbers.h"

Vector vector_between(Vector from, Vector to)
{
    return (Vector){to.x - from.x, to.y - from.y};
}

Vector vector_ahead(Vector from, double direction, double length)
{
    return (Vector){from.x + length * cos(direction), from.y + length * sin(direction)};
}

double vector_dot(Vector a, Vector b)
{
    return a.x * b.x + a.y * b.y;
}

static double cross(Vector a, Vector b)
{
    return a.x * b.y - a.y * b.x;
}

double vector_distance(Vector a, Vector b)
{
    const Vector between = vector_between(a, b);
    return sqrt(vector_dot(between, between));
}

double vector_bearing(Vector from, Vector to)
{
    return atan2(to.y - from.y, to.x - from.x);
}

double arc_chord(double w, double time)
{
    const double half_turn = w * time / 2;
    return half_turn == 0 ? time : time * (sin(half_turn) / half_turn);
}

Placement arc_end(Placement start, double v, double w, double time)
{
    return (Placement){vector_ahead(start.at, start.heading + w * time / 2, v * arc_chord(w, time)),
                       wrap_angle(start.heading + w * time)};
}

Polygon polygon_box(Vector centre, double length, double width, double direction)
{
    Polygon box = {.count = 4};
    for (int i = 0; i < box.count; i++) {
        const Vector end = vector_ahead(centre, direction, i < 2 ? length / 2 : -length / 2);
        box.corners[i] = vector_ahead(end, direction + PI / 2, i == 1 || i == 2 ? width / 2 : -width / 2);
    }
    return box;
}

Polygon polygon_regular(Vector centre, int corners, double edge, double direction)
{
    Polygon polygon = {.count = corners};
    for (int i = 0; i < corners; i++)
        polygon.corners[i] =
            vector_ahead(centre, direction + 2 * PI * i / corners, edge / 2 / sin(PI / corners));
    return polygon;
}

static Vector next_corner(const Polygon *polygon, int corner)
{
    return polygon->corners[corner + 1 < polygon->count ? corner + 1 : 0];
}

double polygon_distance(const Polygon *polygon, Vector point)
{
    double least_square = INFINITY;
    for (int i = 0; i < polygon->count; i++) {
        const Vector edge = vector_between(polygon->corners[i], next_corner(polygon, i));
        const Vector offset = vector_between(polygon->corners[i], point);
        if (cross(edge, offset) >= 0)
            continue; /* The nearest point is on an edge that faces us. */
        const double share = clamp(vector_dot(edge, offset) / vector_dot(edge, edge), 0, 1);
        const Vector miss = {offset.x - share * edge.x, offset.y - share * edge.y};
        if (vector_dot(miss, miss) < least_square)
            least_square = vector_dot(miss, miss);
    }
    return isinf(least_square) ? 0 : sqrt(least_square);
}

/* Clips the segment to the inner side of each edge in turn. */
double polygon_entry(const Polygon *polygon, Vector from, Vector to)
{
    const Vector way = vector_between(from, to);
    double enters = 0;
    double leaves = 1;
    for (int i = 0; i < polygon->count; i++) {
        const Vector edge = vector_between(polygon->corners[i], next_corner(polygon, i));
        const double depth = cross(edge, vector_between(polygon->corners[i], from));
        const double gain = cross(edge, way);
        if (depth < 0 && depth + gain < 0)
            return INFINITY;
        if (depth < 0)
            enters = fmax(enters, -depth / gain);
        else if (depth + gain < 0)
            leaves = fmin(leaves, -depth / gain);
    }
    return enters <= leaves ? enters : INFINITY;
}

static double gap_to_outline(const Polygon *solid, const Polygon *outline)
{
    double gap = INFINITY;
    for (int i = 0; i < outline->count; i++) {
        if (polygon_entry(solid, outline->corners[i], next_corner(outline, i)) <= 1)
            return 0;
        gap = fmin(gap, polygon_distance(solid, outline->corners[i]));
    }
    return gap;
}

double polygon_gap(const Polygon *a, const Polygon *b)
{
    return fmin(gap_to_outline(a, b), gap_to_outline(b, a));
}

double obstacles_distance(const Obstacles *obstacles, Vector point)
{
    double distance = INFINITY;
    for (int i = 0; i < obstacles->count; i++)
        distance = fmin(distance, polygon_distance(&obstacles->polygons[i], point));
    return distance;
}

bool obstacles_block(const Obstacles *obstacles, Vector from, Vector to)
{
    for (int i = 0; i < obstacles->count; i++)
        if (polygon_entry(&obstacles->polygons[i], from, to) <= 1)
            return true;
    return false;
}

bool obstacles_block_arc(const Obstacles *obstacles, Placement start, double v, double w, double time)
{
    /* In one tick of the rover's, these chords are within 0.03 mm of the arc. */
    enum { CHORDS = 16 };
    if (obstacles_distance(obstacles, start.at) > fabs(v) * time)
        return false;
    Vector from = start.at;
    for (int i = 1; i <= CHORDS; i++) {
        const Vector to = arc_end(start, v, w, time * i / CHORDS).at;
        if (obstacles_block(obstacles, from, to))
            return true;
        from = to;
    }
    return false;
}

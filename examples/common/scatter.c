#include "common/scatter.h"

#include "common/numbers.h"

static Vector anywhere(const Scatter *scatter, Random *random)
{
    const double x = random_between(random, -scatter->half_side, scatter->half_side);
    return (Vector){x, random_between(random, -scatter->half_side, scatter->half_side)};
}

static Polygon random_polygon(const Scatter *scatter, Random *random)
{
    const Vector centre = anywhere(scatter, random);
    const double direction = random_between(random, -PI, PI);
    const double edge = scatter->shortest_edge * fmax(1, random_between(random, 0.7, 1.4));
    if (random_chance(random, 0.25))
        return polygon_regular(centre, 5 + random_below(random, 2), edge, direction);
    return polygon_box(centre, edge * fmax(1, random_between(random, 0, 4)), edge, direction);
}

static bool fits(const Scatter *scatter, const Obstacles *obstacles, const Polygon *polygon)
{
    for (int i = 0; i < obstacles->count; i++)
        if (polygon_gap(&obstacles->polygons[i], polygon) < scatter->gap)
            return false;
    return polygon_distance(polygon, scatter->start) >= scatter->start_room;
}

void scatter_obstacles(const Scatter *scatter, Random *random, Obstacles *obstacles)
{
    enum { ATTEMPTS = 40 };
    obstacles->count = 0;
    for (int i = 0; i < ATTEMPTS && obstacles->count < MAX_OBSTACLES; i++) {
        const Polygon polygon = random_polygon(scatter, random);
        if (fits(scatter, obstacles, &polygon))
            obstacles->polygons[obstacles->count++] = polygon;
    }
}

Vector scatter_place(const Scatter *scatter, Random *random, const Obstacles *obstacles, double room)
{
    Vector place = anywhere(scatter, random);
    while (obstacles_distance(obstacles, place) < room)
        place = anywhere(scatter, random);
    return place;
}

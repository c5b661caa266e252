/* Random obstacles and free places in a square around the origin. */
#ifndef EXAMPLES_SCATTER_H
#define EXAMPLES_SCATTER_H

#include "common/geometry.h"
#include "common/random.h"

typedef struct {
    double half_side;
    double shortest_edge;
    double gap; /* between any two obstacles */
    Vector start;
    double start_room;
} Scatter;

/* Boxes, pentagons and hexagons: no corner is sharper than 90 degrees. */
void scatter_obstacles(const Scatter *scatter, Random *random, Obstacles *obstacles);
Vector scatter_place(const Scatter *scatter, Random *random, const Obstacles *obstacles, double room);

#endif

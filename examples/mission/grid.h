/* The map as a grid, and the quickest ways across it for a rover that turns in place or moves straight from
   the middle of one cell to that of the next. Times are in steps of Navigation. */
#ifndef MISSION_GRID_H
#define MISSION_GRID_H

#include "common/geometry.h"

#include <stdint.h>

#define CELL_SIZE 0.1 /* m; more than one step can cover */

enum { SIDE = 40, CELLS = SIDE * SIDE, NO_CELL = -1, HEADINGS = 8, STANCES = CELLS * HEADINGS };
enum { MOVE_STEPS = 2, NEVER = UINT16_MAX };

typedef struct {
    bool free[CELLS];
} Grid;

/* A cell, and a heading in eighths of a turn. */
typedef struct {
    int cell, heading;
} Stance;

typedef struct {
    Stance stances[CELLS];
    int count;
} Path;

/* No point of a free cell is within half a step of an obstacle, so no step between free cells touches one. */
void grid_init(Grid *grid, const Obstacles *obstacles);
int grid_cell(Vector point);
Vector grid_centre(int cell);
/* The cell `east` and `north` cells from `cell` if it is free, else NO_CELL. */
int grid_neighbour(const Grid *grid, int cell, int east, int north);

/* From each cell, at its worst heading, or NEVER. */
void grid_times_to(const Grid *grid, int goal, uint16_t times[CELLS]);
/* A*. The path begins with `start`, and each stance is one turn or one move from the last. */
bool grid_find_path(const Grid *grid, Stance start, int goal, Path *path);

#endif

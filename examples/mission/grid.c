#include "mission/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define ROOM 0.15 /* m, around the middle of a free cell */

enum { FORWARDS = 1, BACKWARDS = -1 };
/* One step turns by up to 126 degrees: two headings. */
enum { WIDEST_TURN = 2, WAYS_IN = 2 * WIDEST_TURN + 1 };

static const int easts[HEADINGS] = {1, 1, 0, -1, -1, -1, 0, 1};
static const int norths[HEADINGS] = {0, 1, 1, 1, 0, -1, -1, -1};

/* Stances are numbered. A heap entry is its priority * STANCES + its stance. */
typedef struct {
    const Grid *grid;
    int goal; /* NO_CELL to visit every stance */
    uint16_t times[STANCES], parents[STANCES];
    int32_t heap[STANCES * WAYS_IN + HEADINGS];
    int count;
} Search;

void grid_init(Grid *grid, const Obstacles *obstacles)
{
    for (int cell = 0; cell < CELLS; cell++)
        grid->free[cell] = obstacles_distance(obstacles, grid_centre(cell)) >= ROOM;
}

int grid_cell(Vector point)
{
    const double column = floor(point.x / CELL_SIZE) + SIDE / 2.0;
    const double row = floor(point.y / CELL_SIZE) + SIDE / 2.0;
    return column >= 0 && column < SIDE && row >= 0 && row < SIDE ? (int)(row * SIDE + column) : NO_CELL;
}

Vector grid_centre(int cell)
{
    const div_t place = div(cell, SIDE);
    return (Vector){(place.rem - (SIDE - 1) / 2.0) * CELL_SIZE, (place.quot - (SIDE - 1) / 2.0) * CELL_SIZE};
}

int grid_neighbour(const Grid *grid, int cell, int east, int north)
{
    const int column = cell % SIDE + east;
    const int row = cell / SIDE + north;
    const bool inside = column >= 0 && column < SIDE && row >= 0 && row < SIDE;
    return inside && grid->free[row * SIDE + column] ? row * SIDE + column : NO_CELL;
}

static void push(Search *search, int32_t entry)
{
    int hole = search->count++;
    for (; hole > 0 && search->heap[(hole - 1) / 2] > entry; hole = (hole - 1) / 2)
        search->heap[hole] = search->heap[(hole - 1) / 2];
    search->heap[hole] = entry;
}

static int32_t pop(Search *search)
{
    const int32_t least = search->heap[0];
    const int32_t last = search->heap[--search->count];
    int hole = 0;
    for (int child = 1; child < search->count; hole = child, child = 2 * child + 1) {
        child += child + 1 < search->count && search->heap[child + 1] < search->heap[child];
        if (search->heap[child] >= last)
            break;
        search->heap[hole] = search->heap[child];
    }
    search->heap[hole] = last;
    return least;
}

static int32_t entry_of(const Search *search, int stance)
{
    const int cell = stance / HEADINGS;
    const int columns = abs(cell % SIDE - search->goal % SIDE);
    const int rows = abs(cell / SIDE - search->goal / SIDE);
    const int least_to_go = search->goal == NO_CELL ? 0 : MOVE_STEPS * (columns > rows ? columns : rows);
    return (search->times[stance] + least_to_go) * STANCES + stance;
}

static void reach(Search *search, int stance, int parent, int time)
{
    if (time >= search->times[stance])
        return;
    search->times[stance] = (uint16_t)time;
    search->parents[stance] = (uint16_t)parent;
    push(search, entry_of(search, stance));
}

static void expand(Search *search, int stance, int direction)
{
    const int cell = stance / HEADINGS;
    const int heading = stance % HEADINGS;
    const int time = search->times[stance];
    for (int turn = -WIDEST_TURN; turn <= WIDEST_TURN; turn++)
        reach(search, cell * HEADINGS + (heading + turn + HEADINGS) % HEADINGS, stance, time + 1);
    const int east = direction * easts[heading];
    const int north = direction * norths[heading];
    const int next = grid_neighbour(search->grid, cell, east, north);
    if (next != NO_CELL && grid_neighbour(search->grid, cell, east, 0) != NO_CELL &&
        grid_neighbour(search->grid, cell, 0, north) != NO_CELL)
        reach(search, next * HEADINGS + heading, stance, time + MOVE_STEPS);
}

static void begin(Search *search, const Grid *grid, int goal)
{
    search->grid = grid;
    search->goal = goal;
    search->count = 0;
    memset(search->times, 0xFF, sizeof search->times);
}

/* Returns the stance in which the goal is reached first, or -1. */
static int run(Search *search, int direction)
{
    while (search->count > 0) {
        const int32_t entry = pop(search);
        const int stance = entry % STANCES;
        if (stance / HEADINGS == search->goal)
            return stance;
        if (entry == entry_of(search, stance))
            expand(search, stance, direction);
    }
    return -1;
}

void grid_times_to(const Grid *grid, int goal, uint16_t times[CELLS])
{
    Search search;
    begin(&search, grid, NO_CELL);
    for (int stance = goal * HEADINGS; stance < (goal + 1) * HEADINGS; stance++)
        reach(&search, stance, stance, 0);
    run(&search, BACKWARDS);
    memset(times, 0, CELLS * sizeof *times);
    for (int stance = 0; stance < STANCES; stance++)
        if (search.times[stance] > times[stance / HEADINGS])
            times[stance / HEADINGS] = search.times[stance];
}

bool grid_find_path(const Grid *grid, Stance start, int goal, Path *path)
{
    Search search;
    const int first = start.cell * HEADINGS + start.heading;
    begin(&search, grid, goal);
    reach(&search, first, first, 0);
    int stance = run(&search, FORWARDS);
    if (stance < 0 || search.times[stance] >= CELLS)
        return false;
    path->count = 1;
    for (int earlier = stance; earlier != first; earlier = search.parents[earlier])
        path->count++;
    for (int i = path->count - 1; i >= 0; i--, stance = search.parents[stance])
        path->stances[i] = (Stance){stance / HEADINGS, stance % HEADINGS};
    return true;
}

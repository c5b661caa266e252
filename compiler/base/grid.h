#ifndef CBSA_BASE_GRID_H
#define CBSA_BASE_GRID_H

#include "base/vec.h"

/* Rows of text, `columns` wide; the first row is the header and the first column has the names. */
typedef struct Grid {
    size_t columns;
    Strings cells;
} Grid;

#endif

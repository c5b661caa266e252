/* The plant and its baseline in the coordinates of a rest region. */
#ifndef CBSA_LOOKAHEAD_REST_FRAME_H
#define CBSA_LOOKAHEAD_REST_FRAME_H

#include "lookahead/tables.h"

/* Some numbers, each of which is its offset plus its slopes times the coordinates and the commands' distances
   from their centre. A row has those slopes, and then the offset. */
typedef struct Expansion {
    size_t rows;
    cbsa_formulas formulas;   /* the rows, and then the conditions at which a number jumps */
    const cbsa_span *offsets; /* bounded again, in fractions, which keep an end that is exactly 0 */
} Expansion;

/* Formulas are of the coordinates, the commands' distances, the disturbances and the readings' errors. */
struct RestFrame {
    const Recovery *recovery;
    Tables tables; /* with the centre and the axes */
    const Rational *axes, *inverse;
    Expansion rates, tolerances, laws, law_tolerances;
    cbsa_formulas *keeps; /* for each of the tables' `unlimited` */
    /* Where the assumptions keep each coordinate. */
    const cbsa_span *assumed;
};

#endif

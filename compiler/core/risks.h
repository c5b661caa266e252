/* Where running on doubles and 64-bit ints can part from the mathematics, and the same code on bounds. */
#ifndef CBSA_CORE_RISKS_H
#define CBSA_CORE_RISKS_H

#include "core/program.h"

enum {
    RISK_ROUNDS = 1,
    RISK_READS_REAL = 2, /* and so may read a NaN or an infinity */
    RISK_FAULTS = 4,
    RISK_LITERAL = 8,    /* a constant that is no double */
    RISK_CARRIED = 16,   /* it reads a cell whose bounds are kept beside it */
    RISK_PARAMETER = 32, /* it reads a procedure's parameter, of which nothing is known */
};

/* Sets `risks` of every procedure, and of every cell that needs its bounds kept. */
void assess_risks(Program *program);
unsigned risks_of(const Code *code);

/* Gives a shadow to each cell with risks that it reads. */
const Code *code_on_bounds(Arena *arena, Program *program, const Code *code);
/* The bounds kept for one leaf of a cell with risks. */
const Code *shadow_leaf(Arena *arena, Program *program, Cell *cell, size_t leaf);

#endif

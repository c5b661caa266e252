/* Where running on doubles and 64-bit ints can part from the mathematics, and the same code on bounds. */
#ifndef CBSA_ROUNDING_RISKS_H
#define CBSA_ROUNDING_RISKS_H

#include "rounding/rounding.h"
#include "rounding/shadows.h"

enum {
    RISK_ROUNDS = 1,
    RISK_READS_REAL = 2, /* and so may read a NaN or an infinity */
    RISK_FAULTS = 4,
    RISK_LITERAL = 8,    /* a constant that is no double */
    RISK_CARRIED = 16,   /* it reads a cell whose bounds are kept beside it */
    RISK_PARAMETER = 32, /* it reads a procedure's parameter, of which nothing is known */
};

/* Of one program. */
typedef struct Risks {
    Arena *arena;
    const CellUses *uses;
    Map found; /* for each procedure, and each cell that needs its bounds kept */
    Shadows bounds;
} Risks;

Risks *assess_risks(Arena *arena, Program *program, const CellUses *uses);
unsigned risks_of(const Risks *all, const Code *code);
/* Whether its value only stands in for the right one. */
bool is_unsure(const Risks *all, const Action *assignment);
/* None unless the cell needs its bounds kept. */
unsigned risks_in(const Risks *risks, const Cell *cell);

/* bounds.c. Each gives a shadow to the cells with risks that it reads; `context` is the Risks. */
const Code *code_on_bounds(void *context, const Code *code);
const Code *assigned_bounds(void *context, const Action *action, size_t leaf);

#endif

/* The passes that make core safe on doubles. Lowering leaves an OP_DOUBT wherever rounding or a fault could
   turn a decision, and one of these resolves them all. */
#ifndef CBSA_ROUNDING_ROUNDING_H
#define CBSA_ROUNDING_ROUNDING_H

#include "base/map.h"
#include "core/program.h"

/* What lowering knows of a cell that holds a subexpression. */
typedef enum CellUse {
    USE_UNDER_GUARD,  /* it is set only where a guard within its expression holds */
    USE_MONITOR_ONLY, /* no decision reads it */
} CellUse;

typedef struct CellUses {
    Map noted;
} CellUses;

void note_use(Arena *arena, CellUses *uses, const Cell *cell, CellUse use);
bool has_use(const CellUses *uses, const Cell *cell, CellUse use);

/* faults.c: for a proof. */
void account_for_faults(Arena *arena, Program *program, const CellUses *uses);
/* confirm.c: for execution. */
void account_for_rounding(Arena *arena, Program *program, const CellUses *uses);

typedef const Code *DoubtResolver(void *context, const Code *doubt);
const Code *resolve_doubt(Arena *arena, const Code *condition, DoubtResolver *resolve, void *context);

#endif

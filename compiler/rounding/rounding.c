#include "rounding/rounding.h"

#include "core/code.h"

void note_use(Arena *arena, CellUses *uses, const Cell *cell, CellUse use)
{
    map_put_pair(arena, &uses->noted, cell, use, cell);
}

bool has_use(const CellUses *uses, const Cell *cell, CellUse use)
{
    return map_get_pair(&uses->noted, cell, use) != NULL;
}

/* A doubt stands alone in a condition, or last in a conjunction. */
const Code *resolve_doubt(Arena *arena, const Code *condition, DoubtResolver *resolve, void *context)
{
    if (condition->op == OP_AND && condition->operands[1]->op == OP_DOUBT)
        return code_binary(arena, OP_AND, condition->operands[0], resolve(context, condition->operands[1]));
    return condition->op == OP_DOUBT ? resolve(context, condition) : condition;
}

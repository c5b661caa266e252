/* Cells that are kept from one instant to the next, and updated at the end of the part's slot. */
#ifndef CBSA_LOWER_MEMORY_H
#define CBSA_LOWER_MEMORY_H

#include "lower/lowering.h"

typedef struct Memory {
    Cell *cell;
    bool has_prologue;
} Memory;

/* `subject` is the cell that is remembered, the expression of an operator, or NULL for `first`. */
Memory *find_memory(const Lowerer *lowerer, const void *subject, bool is_operator);
Memory *new_memory(const Lowerer *lowerer, const void *subject, Cell shape);
Cell *first_instant(const Lowerer *lowerer);
/* A lowerer for what runs at every instant, outside any guard. */
Lowerer at_instant(const Lowerer *lowerer, Actions *out, Cells ghosts, unsigned lag);
void keep_update(const Lowerer *lowerer, Actions actions);
/* The actions give the memory its first value. */
void keep_prologue(const Lowerer *lowerer, Memory *memory, Actions actions);

#endif

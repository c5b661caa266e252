/* Making core, and taking places apart. */
#ifndef CBSA_CORE_CODE_H
#define CBSA_CORE_CODE_H

#include "core/program.h"

/* C compilers limit how deeply brackets nest. */
enum { DEEPEST_CODE = 24 };

Cell *cell_new(Arena *arena, Program *program, Cell shape);

/* Folds a choice on a constant. The operands are copied. */
const Code *code_make(Arena *arena, Code shape);
const Code *code_constant(Arena *arena, const Type *type, Rational value);
const Code *code_number(Arena *arena, const Type *type, int64_t value);
const Code *code_cell(Arena *arena, Cell *cell);
const Code *code_unary(Arena *arena, Op op, const Code *a);
const Code *code_binary(Arena *arena, Op op, const Code *a, const Code *b);
const Code *code_if(Arena *arena, const Code *condition, const Code *yes, const Code *no);
/* One or more operands, from left to right, in a balanced tree. */
const Code *code_combine(Arena *arena, Op op, const Code *const *operands, size_t count);
const Code *code_child(Arena *arena, const Code *place, size_t child);
const Code *code_leaf(Arena *arena, const Code *place, size_t leaf);
const Code *code_within(Arena *arena, const Code *value, const Type *range);
const Code *code_calm(Arena *arena);

/* What stands for a cell, or NULL if the cell stays. */
typedef const Code *Replacer(const void *context, const Cell *cell);
const Code *code_substitute(Arena *arena, const Code *code, Replacer *replace, const void *context);

bool code_is(const Code *code, bool truth);
/* Takes one from `*allowance` for each node of `code` as a tree. False once that has run out. */
bool code_fits(const Code *code, size_t *allowance);
bool code_is_place(const Code *code);
Cell *place_cell(const Code *place);
/* Whether all its indices are constants within bounds; if so, `*offset` is its first leaf within the cell. */
bool place_is_fixed(const Code *place, size_t *offset);

Action *action_add(Arena *arena, Actions *actions, Action action);
/* Adds a loop, with a new counter and an empty body. */
Action *action_add_loop(Arena *arena, Program *program, Actions *actions, const char *counter, int64_t first,
                        size_t count);
void actions_append(Arena *arena, Actions *actions, Actions more);
/* NULL unless it is an assignment. */
Cell *assigned_cell(const Action *action);

/* Each visits every action in order, inner ones first, and returns whether any visit returned true. */
typedef bool ActionVisitor(void *context, Action *action);
bool visit_actions(Actions actions, ActionVisitor *visit, void *context);
bool visit_program(const Program *program, ActionVisitor *visit, void *context);

#endif

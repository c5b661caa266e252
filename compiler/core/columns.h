/* How a trace names what comes into a system and what comes out. */
#ifndef CBSA_CORE_COLUMNS_H
#define CBSA_CORE_COLUMNS_H

#include "core/program.h"

/* A value is read from `own` if the trace has that column, else from `fallback`, which may be NULL. */
typedef struct ColumnNames {
    const char *own, *fallback;
} ColumnNames;

ColumnNames result_columns(Arena *arena, const Call *call, const Port *port, size_t leaf);
const char *fault_column(Arena *arena, const Call *call);
const char *forced_column(Arena *arena, const Instance *instance);
/* The variable's own column. One named `tick` or `violations` is written with the system's name before it. */
const char *variable_column(Arena *arena, const Cell *cell, size_t leaf);
const char *printed_column(Arena *arena, const Program *program, const Cell *cell, size_t leaf);

/* An input's value before the first tick, which a counterexample may rest on. */
const char *initial_column(Arena *arena, const Cell *input, size_t leaf);

/* A recording starts in mid-run: its first row has the tick, and every leaf that is kept between ticks. */
#define START_TICK_COLUMN "@tick"

typedef struct StartColumn {
    const char *name;
    const Cell *cell;
    size_t leaf;
    const char *field; /* of bounds: "low", "high" or "flags" */
} StartColumn;

typedef VEC(StartColumn) StartColumns;

/* Rings may have a great many leaves, and no input is among them. */
StartColumns start_columns(Arena *arena, const Program *program, bool with_rings);

#endif

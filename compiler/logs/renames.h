/* `--map`: the columns that a trace has in place of those that a system reads. */
#ifndef CBSA_LOGS_RENAMES_H
#define CBSA_LOGS_RENAMES_H

#include "base/diagnostics.h"

typedef struct Rename {
    const char *variable, *column;
    bool used;
} Rename;

typedef struct Renames {
    VEC(Rename) items;
    Strings asked;   /* the names given to `renamed` */
    Strings columns; /* what it changed them to */
} Renames;

/* Each is VARIABLE=COLUMN. */
bool renames_read(Diagnostics *diagnostics, Strings written, Renames *renames);
/* `p=pose` makes `pose.x` of `p.x`, unless `p.x` has a rename of its own. */
const char *renamed(Arena *arena, Renames *renames, const char *name);
/* Reports those that changed no name. */
bool renames_all_used(Diagnostics *diagnostics, const Renames *renames);

#endif

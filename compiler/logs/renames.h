/* `--map` and `--map-file`: the columns that a trace has in place of those that a system reads. */
#ifndef CBSA_LOGS_RENAMES_H
#define CBSA_LOGS_RENAMES_H

#include "logs/conversion.h"

enum { MAX_MAPPING_BYTES = 8192 };

typedef struct Rename {
    const char *variable;
    const char *written; /* all that follows the `=`. A column of just this name is read as it is */
    const char *column;
    const Conversion *conversion; /* or NULL */
    const char *place;            /* FILE:LINE, or NULL for an option */
    bool used;
} Rename;

typedef struct Renames {
    VEC(Rename) items;
    Strings asked; /* the names given to `rename_of` */
} Renames;

/* Each is VARIABLE=COLUMN. They come before any file, whose mappings of the same variables they replace. */
bool renames_read(Diagnostics *diagnostics, Strings written, Renames *renames);
bool renames_read_file(Diagnostics *diagnostics, const char *path, Renames *renames);
/* That of `p.x` is that of `p`, unless it has its own. NULL if there is none. */
const Rename *rename_of(Arena *arena, Renames *renames, const char *name);
/* Reports those that changed no name. */
bool renames_all_used(Diagnostics *diagnostics, const Renames *renames);
/* "--map", or the place in its file. */
const char *rename_origin(const Rename *rename);

#endif

/* Writes files so that a failure leaves none half written. */
#ifndef CBSA_BASE_OUTPUT_H
#define CBSA_BASE_OUTPUT_H

#include "base/diagnostics.h"
#include "base/map.h"

typedef struct OutputFile {
    const char *name, *content;
} OutputFile;

typedef VEC(OutputFile) OutputFiles;

/* Creates `folder`, and those in the files' names, if need be; with no `folder`, the names are paths. A file
   that already has its content is left untouched. */
bool write_files(Diagnostics *diagnostics, const char *folder, OutputFiles files);

/* A file that takes the place of `path` once it is whole. A device or a pipe is written directly. */
typedef struct Draft {
    const char *path, *target, *temporary;
    FILE *stream;
} Draft;

/* Each reports, and returns false, where it fails. */
bool draft_open(Diagnostics *diagnostics, const char *path, Draft *draft);
bool draft_commit(Diagnostics *diagnostics, Draft *draft);
void draft_discard(Draft *draft);

/* A name that any file system takes, and that differs from those in `taken` in more than letter case. */
const char *file_name_for(Arena *arena, Map *taken, const char *id, const char *extension);
/* Even as a link that leads nowhere. */
bool path_exists(const char *path);
/* With links followed; `path` itself where there is no such file. */
const char *resolved_path(Arena *arena, const char *path);
/* Whether `path` names the regular file that `stream` has open. */
bool is_file_of(FILE *stream, const char *path);

#endif

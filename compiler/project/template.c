#include "project/template.h"

#include "base/embedded.h"
#include "base/text.h"

extern const EmbeddedFile project_files[];

/* These are stored under names that mean nothing to git, make or CI in cbsa's own tree. */
static const char *name_in_project(const char *stored)
{
    return same(stored, "gitignore")    ? ".gitignore"
           : same(stored, "project.mk") ? "Makefile"
           : same(stored, "ci.yml")     ? ".github/workflows/ci.yml"
                                        : stored;
}

OutputFiles template_files(Arena *arena)
{
    OutputFiles files = {0};
    for (const EmbeddedFile *file = project_files; file->name; file++)
        PUSH(arena, files, ((OutputFile){name_in_project(file->name), (const char *)file->bytes}));
    return files;
}

#include "base/output.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool make_folder(Arena *arena, const char *folder)
{
    char *path = arena_format(arena, "%s/", folder);
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, 0777) != 0 && errno != EEXIST)
            return false;
        *slash = '/';
    }
    return true;
}

static bool has_content(Arena *arena, const char *path, const char *content)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    const size_t length = strlen(content);
    char *found = arena_alloc(arena, length + 1, 1);
    const bool equal = fread(found, 1, length + 1, file) == length && memcmp(found, content, length) == 0;
    fclose(file);
    return equal;
}

static bool write_draft(const char *path, const char *draft, const char *content)
{
    struct stat existing;
    if (stat(path, &existing) == 0 && S_ISDIR(existing.st_mode)) {
        errno = EISDIR;
        return false;
    }
    FILE *file = fopen(draft, "wb");
    if (!file)
        return false;
    const bool written = fputs(content, file) >= 0;
    return fclose(file) == 0 && written;
}

bool write_files(Diagnostics *diagnostics, const char *folder, OutputFiles files)
{
    Arena *arena = diagnostics->arena;
    const char *failed = make_folder(arena, folder) ? NULL : folder;
    Strings paths = {0};
    Strings drafts = {0};
    for (size_t i = 0; i < files.count && !failed; i++) {
        const char *path = arena_format(arena, "%s/%s", folder, files.at[i].name);
        if (has_content(arena, path, files.at[i].content))
            continue;
        PUSH(arena, paths, path);
        PUSH(arena, drafts, arena_format(arena, "%s/.cbsa-%ld-%zu", folder, (long)getpid(), i));
        const char *parent = arena_string(arena, path, (size_t)(base_name(path) - path));
        if (!make_folder(arena, parent) || !write_draft(path, LAST(drafts), files.at[i].content))
            failed = path;
    }
    for (size_t i = 0; i < drafts.count && !failed; i++)
        if (rename(drafts.at[i], paths.at[i]) != 0)
            failed = paths.at[i];
    if (!failed)
        return true;
    error_at(diagnostics, (Span){0}, "cannot write '%s': %s", failed, strerror(errno));
    EACH (i, drafts)
        unlink(drafts.at[i]);
    return false;
}

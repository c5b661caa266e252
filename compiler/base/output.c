#include "base/output.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_DRAFT_NAMES = 1000, LONGEST_FILE_STEM = 200 };

const char *file_name_for(Arena *arena, Map *taken, const char *id, const char *extension)
{
    char *stem = arena_format(arena, "%.*s", LONGEST_FILE_STEM, id);
    char *folded = arena_format(arena, "%s", stem);
    for (size_t i = 0; stem[i]; i++) {
        /* CI artifact stores refuse a colon. */
        if (strchr(":'/", stem[i]))
            stem[i] = '-';
        folded[i] = (char)tolower((unsigned char)stem[i]);
    }
    size_t *uses = map_get(taken, folded);
    if (!uses)
        map_put(arena, taken, folded, NEW(arena, size_t));
    return uses ? arena_format(arena, "%s+%zu.%s", stem, ++*uses, extension)
                : arena_format(arena, "%s.%s", stem, extension);
}

bool path_exists(const char *path)
{
    struct stat file;
    return lstat(path, &file) == 0;
}

const char *resolved_path(Arena *arena, const char *path)
{
    char *resolved = realpath(path, NULL);
    const char *copy = resolved ? arena_format(arena, "%s", resolved) : path;
    free(resolved);
    return copy;
}

bool is_file_of(FILE *stream, const char *path)
{
    struct stat open, named;
    return fstat(fileno(stream), &open) == 0 && stat(path, &named) == 0 && S_ISREG(open.st_mode) &&
           open.st_dev == named.st_dev && open.st_ino == named.st_ino;
}

static bool make_parents(Arena *arena, const char *file)
{
    char *path = arena_format(arena, "%s", file);
    for (char *slash = strchr(path + (*path == '/'), '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, 0777) != 0 && errno != EEXIST)
            return false;
        *slash = '/';
    }
    return true;
}

static bool has_content(Arena *arena, const char *path, const char *content)
{
    struct stat existing;
    FILE *file = stat(path, &existing) == 0 && S_ISREG(existing.st_mode) ? fopen(path, "rb") : NULL;
    if (!file)
        return false;
    const size_t length = strlen(content);
    char *found = arena_alloc(arena, length + 1, 1);
    const bool equal = fread(found, 1, length + 1, file) == length && memcmp(found, content, length) == 0;
    fclose(file);
    return equal;
}

void draft_discard(Draft *draft)
{
    if (draft->stream)
        fclose(draft->stream);
    if (draft->temporary)
        unlink(draft->temporary);
    draft->stream = NULL;
    draft->temporary = NULL;
}

static bool give_up(Diagnostics *diagnostics, Draft *draft)
{
    error_at(diagnostics, (Span){0}, "cannot write '%s': %s", draft->path, strerror(errno));
    draft_discard(draft);
    return false;
}

/* Beside the target, as a rename cannot leave its file system. */
static void open_temporary(Arena *arena, Draft *draft)
{
    const char *name = base_name(draft->target);
    for (int attempt = 0; !draft->stream && attempt < MOST_DRAFT_NAMES; attempt++) {
        const char *path =
            arena_format(arena, "%.*s.cbsa-%ld-%llx-%d", (int)(name - draft->target), draft->target,
                         (long)getpid(), (unsigned long long)hash_bytes(name, strlen(name)), attempt);
        draft->stream = fopen(path, "wbx");
        if (draft->stream)
            draft->temporary = path;
        else if (errno != EEXIST)
            return;
    }
}

bool draft_open(Diagnostics *diagnostics, const char *path, Draft *draft)
{
    Arena *arena = diagnostics->arena;
    *draft = (Draft){.path = path, .target = resolved_path(arena, path)};
    struct stat existing;
    const bool exists = stat(path, &existing) == 0;
    if (exists && !S_ISREG(existing.st_mode))
        draft->stream = fopen(path, "wb");
    else if (make_parents(arena, path))
        open_temporary(arena, draft);
    if (draft->temporary && exists)
        fchmod(fileno(draft->stream), existing.st_mode & 0777);
    return draft->stream || give_up(diagnostics, draft);
}

static bool close_draft(Diagnostics *diagnostics, Draft *draft)
{
    const bool written = !ferror(draft->stream);
    const bool closed = fclose(draft->stream) == 0;
    draft->stream = NULL;
    return (written && closed) || give_up(diagnostics, draft);
}

bool draft_commit(Diagnostics *diagnostics, Draft *draft)
{
    if (draft->stream && !close_draft(diagnostics, draft))
        return false;
    if (draft->temporary && rename(draft->temporary, draft->target) != 0)
        return give_up(diagnostics, draft);
    draft->temporary = NULL;
    return true;
}

static bool write_draft(Diagnostics *diagnostics, const char *path, const char *content, Draft *draft)
{
    if (!draft_open(diagnostics, path, draft))
        return false;
    fputs(content, draft->stream);
    return close_draft(diagnostics, draft);
}

bool write_files(Diagnostics *diagnostics, const char *folder, OutputFiles files)
{
    Arena *arena = diagnostics->arena;
    Draft *drafts = NEW_ARRAY(arena, Draft, files.count);
    bool sound = !folder || make_parents(arena, arena_format(arena, "%s/", folder)) ||
                 give_up(diagnostics, &(Draft){.path = folder});
    for (size_t i = 0; i < files.count && sound; i++) {
        const OutputFile file = files.at[i];
        const char *path = folder ? arena_format(arena, "%s/%s", folder, file.name) : file.name;
        sound = has_content(arena, path, file.content) ||
                write_draft(diagnostics, path, file.content, &drafts[i]);
    }
    EACH (i, files) {
        sound = sound && draft_commit(diagnostics, &drafts[i]);
        draft_discard(&drafts[i]);
    }
    return sound;
}

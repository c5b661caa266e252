#include "syntax/parse.h"

#include "base/output.h"
#include "base/text.h"

#include <sys/stat.h>

typedef struct Visit {
    const char *path;
    bool started, finished;
    const struct Visit *importer;
} Visit;

typedef struct Loader {
    Diagnostics *diagnostics;
    const Map *unsaved;
    Map visits; /* by device and inode, so that two paths to one file read it once */
    size_t bytes;
    AstItems items;
} Loader;

static Visit *visit_of(Loader *loader, const char *path)
{
    Arena *arena = loader->diagnostics->arena;
    struct stat file;
    Visit *fresh = arena_copy(arena, &(Visit){.path = path}, sizeof(Visit));
    if (stat(path, &file) != 0)
        return fresh;
    const uint64_t key[] = {file.st_dev, file.st_ino};
    if (!map_get_bytes(&loader->visits, key, sizeof key))
        map_put_bytes(arena, &loader->visits, key, sizeof key, fresh);
    return map_get_bytes(&loader->visits, key, sizeof key);
}

static const char *import_path(Arena *arena, Name import)
{
    const char *importer = import.at.source->path;
    const int folder_length = import.text[0] == '/' ? 0 : (int)(base_name(importer) - importer);
    return arena_format(arena, "%.*s%s", folder_length, importer, import.text);
}

static void report_cycle(Diagnostics *diagnostics, Name import, const Visit *start, const Visit *importer)
{
    const char *chain = base_name(start->path);
    for (const Visit *visit = importer; visit != start; visit = visit->importer)
        chain = arena_format(diagnostics->arena, "%s -> %s", base_name(visit->path), chain);
    error_at(diagnostics, import.at,
             "this import closes a cycle, %s -> %s; move what the files share into one of its own",
             base_name(start->path), chain);
}

static const Source *read_file(const Loader *loader, const char *path, const char **problem)
{
    Arena *arena = loader->diagnostics->arena;
    const Source *unsaved = loader->unsaved ? map_get(loader->unsaved, resolved_path(arena, path)) : NULL;
    struct stat file;
    if (unsaved) {
        Source *copy = arena_copy(arena, unsaved, sizeof *unsaved);
        copy->path = path;
        return copy;
    }
    if (stat(path, &file) != 0 || S_ISREG(file.st_mode))
        return source_read(arena, path, problem);
    *problem = "it is not a regular file";
    return NULL;
}

static const Source *read_import(Loader *loader, Name import, const char *path, unsigned depth)
{
    Arena *arena = loader->diagnostics->arena;
    const char *problem = NULL;
    const Source *source = depth < MAX_IMPORT_DEPTH ? read_file(loader, path, &problem) : NULL;
    loader->bytes += source ? source->length : 0;
    if (depth >= MAX_IMPORT_DEPTH)
        problem = arena_format(arena, "imports nest more than %d deep", MAX_IMPORT_DEPTH);
    else if (loader->bytes > MAX_SOURCE_BYTES)
        problem = arena_format(arena, "with it the spec is larger than %d MiB", MAX_SOURCE_BYTES >> 20);
    if (problem)
        error_at(loader->diagnostics, import.at, "cannot import '%s': %s", import.text, problem);
    return problem ? NULL : source;
}

static bool is_too_large(const Loader *loader)
{
    return loader->bytes > MAX_SOURCE_BYTES || loader->diagnostics->tokens > MAX_TOKENS;
}

static void load(Loader *loader, const Source *source, Visit *visit, unsigned depth)
{
    Arena *arena = loader->diagnostics->arena;
    const AstItems items = parse_source(loader->diagnostics, source);
    visit->started = true;
    for (size_t i = 0; i < items.count && !is_too_large(loader); i++) {
        if (items.at[i]->kind != AST_IMPORT) {
            PUSH(arena, loader->items, items.at[i]);
            continue;
        }
        const Name import = items.at[i]->name;
        Visit *next = visit_of(loader, import_path(arena, import));
        if (next->started && !next->finished)
            report_cycle(loader->diagnostics, import, next, visit);
        if (next->started)
            continue;
        next->importer = visit;
        const Source *imported = read_import(loader, import, next->path, depth);
        if (imported)
            load(loader, imported, next, depth + 1);
        next->started = next->finished = true;
    }
}

AstItems parse_with_unsaved(Diagnostics *diagnostics, const Source *source, const Map *unsaved)
{
    Loader loader = {.diagnostics = diagnostics, .unsaved = unsaved, .bytes = source->length};
    load(&loader, source, visit_of(&loader, source->path), 0);
    return loader.items;
}

AstItems parse_with_imports(Diagnostics *diagnostics, const Source *source)
{
    return parse_with_unsaved(diagnostics, source, NULL);
}

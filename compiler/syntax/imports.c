#include "syntax/parse.h"

#include <sys/stat.h>

typedef struct Loader {
    Diagnostics *diagnostics;
    Map seen; /* by device and inode, so that two paths to one file read it once */
    AstItems items;
} Loader;

static bool first_visit(Loader *loader, const char *path)
{
    struct stat file;
    if (stat(path, &file) != 0)
        return true;
    const uint64_t key[] = {file.st_dev, file.st_ino};
    if (map_get_bytes(&loader->seen, key, sizeof key))
        return false;
    map_put_bytes(loader->diagnostics->arena, &loader->seen, key, sizeof key, path);
    return true;
}

static const Source *read_import(Loader *loader, Name import, unsigned depth)
{
    Arena *arena = loader->diagnostics->arena;
    const char *importer = import.at.source->path;
    const int folder_length = import.text[0] == '/' ? 0 : (int)(base_name(importer) - importer);
    const char *path = arena_format(arena, "%.*s%s", folder_length, importer, import.text);
    if (!first_visit(loader, path))
        return NULL;
    struct stat file;
    const char *problem = NULL;
    const Source *source = NULL;
    if (depth >= MAX_IMPORT_DEPTH)
        problem = arena_format(arena, "imports nest more than %d deep", MAX_IMPORT_DEPTH);
    else if (stat(path, &file) == 0 && !S_ISREG(file.st_mode))
        problem = "it is not a regular file";
    else
        source = source_read(arena, path, &problem);
    if (!source)
        error_at(loader->diagnostics, import.at, "cannot import '%s': %s", import.text, problem);
    return source;
}

static void load(Loader *loader, const Source *source, unsigned depth)
{
    const AstItems items = parse_source(loader->diagnostics, source);
    EACH (i, items) {
        if (items.at[i]->kind != AST_IMPORT) {
            PUSH(loader->diagnostics->arena, loader->items, items.at[i]);
            continue;
        }
        const Source *imported = read_import(loader, items.at[i]->name, depth);
        if (imported)
            load(loader, imported, depth + 1);
    }
}

AstItems parse_with_imports(Diagnostics *diagnostics, const Source *source)
{
    Loader loader = {.diagnostics = diagnostics};
    first_visit(&loader, source->path);
    load(&loader, source, 0);
    return loader.items;
}

#include "logs/renames.h"

#include "base/suggest.h"
#include "logs/lines.h"

#include <errno.h>
#include <string.h>

const char *rename_origin(const Rename *rename)
{
    return rename->place ? rename->place : "--map";
}

static void report(Diagnostics *diagnostics, const char *place, const char *message)
{
    if (place)
        error_in(diagnostics, place, arena_format(diagnostics->arena, "a mapping %s", message));
    else
        error_at(diagnostics, (Span){0}, "--map %s", message);
}

static bool add_rename(Diagnostics *diagnostics, const char *text, const char *place, Renames *renames)
{
    Arena *arena = diagnostics->arena;
    const size_t sign = strcspn(text, "=");
    const char *column = text + sign + (text[sign] != '\0');
    Rename rename = {.variable = trimmed(arena, text, sign),
                     .written = trimmed(arena, column, strlen(column)),
                     .place = place};
    if (!*rename.variable || !*rename.written || strlen(text) > MAX_MAPPING_BYTES) {
        report(diagnostics, place,
               strlen(text) > MAX_MAPPING_BYTES
                   ? arena_format(arena, "has at most %d bytes", MAX_MAPPING_BYTES)
                   : arena_format(arena, "takes VARIABLE=COLUMN, not '%s'", text));
        return false;
    }
    EACH (i, renames->items) {
        if (!same(renames->items.at[i].variable, rename.variable))
            continue;
        if (!place || renames->items.at[i].place)
            report(diagnostics, place, arena_format(arena, "gives '%s' two columns", rename.variable));
        return diagnostics->errors == 0;
    }
    rename.conversion = conversion_parse(arena, rename.written, &rename.column);
    PUSH(arena, renames->items, rename);
    return true;
}

bool renames_read(Diagnostics *diagnostics, Strings written, Renames *renames)
{
    EACH (i, written)
        if (!add_rename(diagnostics, written.at[i], NULL, renames))
            return false;
    return true;
}

/* Within a line a comment has a space on each side of its mark, since `#3` names a column. */
static const char *without_comment(Arena *arena, const char *line)
{
    line += strspn(line, " \t");
    size_t length = 0;
    for (; line[length]; length++) {
        const size_t mark = line[length] == '#' ? 1 : starts_with(line + length, "//") ? 2 : 0;
        if (mark > 0 &&
            (length == 0 || (strchr(" \t", line[length - 1]) && strchr(" \t", line[length + mark]))))
            break;
    }
    return trimmed(arena, line, length);
}

bool renames_read_file(Diagnostics *diagnostics, const char *path, Renames *renames)
{
    Arena *arena = diagnostics->arena;
    FILE *file = fopen(path, "rb");
    const char *problem = file ? NULL : strerror(errno);
    LineReader *lines = file ? lines_open(arena, file, "", 0) : NULL;
    for (Line line; lines && diagnostics->errors == 0 && lines_next(lines, &line, &problem);) {
        const char *text = without_comment(arena, line_as_utf8(arena, line));
        if (*text)
            add_rename(diagnostics, text, arena_format(arena, "%s:%zu", path, line.number), renames);
    }
    if (problem)
        error_at(diagnostics, (Span){0}, "cannot read '%s': %s", path, problem);
    if (file)
        fclose(file);
    return diagnostics->errors == 0;
}

static bool covers(const char *variable, const char *name)
{
    return starts_with(name, variable) && strchr(".[", name[strlen(variable)]) != NULL;
}

const Rename *rename_of(Arena *arena, Renames *renames, const char *name)
{
    Rename *best = NULL;
    PUSH(arena, renames->asked, name);
    EACH (i, renames->items) {
        Rename *rename = &renames->items.at[i];
        if (covers(rename->variable, name) && (!best || strlen(rename->variable) > strlen(best->variable)))
            best = rename;
    }
    if (best)
        best->used = true;
    return best;
}

bool renames_all_used(Diagnostics *diagnostics, const Renames *renames)
{
    EACH (i, renames->items) {
        const Rename *rename = &renames->items.at[i];
        if (rename->used)
            continue;
        Suggestion near = {.written = rename->variable};
        suggest_all(&near, renames->asked);
        report(diagnostics, rename->place,
               arena_format(diagnostics->arena,
                            "takes VARIABLE=COLUMN, and no variable '%s' is read from the trace%s",
                            rename->variable, suggestion_text(diagnostics->arena, &near)));
        return false;
    }
    return true;
}

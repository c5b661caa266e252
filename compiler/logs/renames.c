#include "logs/renames.h"

#include "base/suggest.h"
#include "base/text.h"

#include <string.h>

bool renames_read(Diagnostics *diagnostics, Strings written, Renames *renames)
{
    Arena *arena = diagnostics->arena;
    Map seen = {0};
    EACH (i, written) {
        const char *sign = strchr(written.at[i], '=');
        if (!sign || sign == written.at[i] || !sign[1]) {
            error_at(diagnostics, (Span){0}, "--map takes VARIABLE=COLUMN, not '%s'", written.at[i]);
            return false;
        }
        const char *variable = arena_string(arena, written.at[i], (size_t)(sign - written.at[i]));
        if (map_get(&seen, variable)) {
            error_at(diagnostics, (Span){0}, "--map gives '%s' two columns", variable);
            return false;
        }
        map_put(arena, &seen, variable, variable);
        PUSH(arena, renames->items, ((Rename){.variable = variable, .column = sign + 1}));
    }
    return true;
}

static bool covers(const char *variable, const char *name)
{
    return starts_with(name, variable) && strchr(".[", name[strlen(variable)]) != NULL;
}

const char *renamed(Arena *arena, Renames *renames, const char *name)
{
    Rename *best = NULL;
    PUSH(arena, renames->asked, name);
    EACH (i, renames->items) {
        Rename *rename = &renames->items.at[i];
        if (covers(rename->variable, name) && (!best || strlen(rename->variable) > strlen(best->variable)))
            best = rename;
    }
    if (!best)
        return name;
    best->used = true;
    PUSH(arena, renames->columns, arena_format(arena, "%s%s", best->column, name + strlen(best->variable)));
    return LAST(renames->columns);
}

bool renames_all_used(Diagnostics *diagnostics, const Renames *renames)
{
    EACH (i, renames->items) {
        const Rename *rename = &renames->items.at[i];
        if (rename->used)
            continue;
        Suggestion near = {.written = rename->variable};
        suggest_all(&near, renames->asked);
        error_at(diagnostics, (Span){0},
                 "--map takes VARIABLE=COLUMN, and no variable '%s' is read from the trace%s",
                 rename->variable, suggestion_text(diagnostics->arena, &near));
        return false;
    }
    return true;
}

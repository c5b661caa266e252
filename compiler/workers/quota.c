#include "workers/quota.h"

#include "base/source.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *content_of(Arena *arena, const char *folder, const char *name)
{
    const char *problem = NULL;
    const Source *file = source_read(arena, arena_format(arena, "%s/%s", folder, name), &problem);
    return file ? file->text : "";
}

static Strings split(Arena *arena, const char *text, const char *separator)
{
    Strings pieces = {0};
    for (const char *end = NULL; (end = strstr(text, separator)); text = end + strlen(separator))
        PUSH(arena, pieces, arena_string(arena, text, (size_t)(end - text)));
    PUSH(arena, pieces, text);
    return pieces;
}

static bool lists_cpu(Arena *arena, const char *list)
{
    return strstr(arena_format(arena, ",%s,", list), ",cpu,") != NULL;
}

/* mountinfo writes a space as \040. */
static const char *unescaped(Arena *arena, const char *path)
{
    Text text = {.arena = arena};
    for (; *path; path++) {
        char byte = *path;
        if (byte == '\\' && strspn(path + 1, "01234567") >= 3) {
            byte = (char)strtol(arena_string(arena, path + 1, 3), NULL, 8);
            path += 3;
        }
        text_add_bytes(&text, &byte, 1);
    }
    return text_string(&text);
}

/* Each line is ID:CONTROLLERS:GROUP. Version 2 names no controllers. */
static const char *own_group(Arena *arena, Strings memberships, bool is_version_2)
{
    EACH (i, memberships) {
        const Strings fields = split(arena, memberships.at[i], ":");
        if (fields.count >= 3 && (is_version_2 ? !*fields.at[1] : lists_cpu(arena, fields.at[1])))
            return memberships.at[i] + strlen(fields.at[0]) + strlen(fields.at[1]) + 2;
    }
    return NULL;
}

/* No limit is written as "max" in version 2, and as -1 in version 1. */
static double quota_in(Arena *arena, const char *folder, bool is_version_2)
{
    char *rest = NULL;
    const double time =
        strtod(content_of(arena, folder, is_version_2 ? "cpu.max" : "cpu.cfs_quota_us"), &rest);
    const double period = strtod(is_version_2 ? rest : content_of(arena, folder, "cpu.cfs_period_us"), NULL);
    return time > 0 && period > 0 ? time / period : INFINITY;
}

/* A container often has only its own group mounted. NULL if `group` is outside what is. */
static const char *below(const char *mounted, const char *group)
{
    const size_t length = same(mounted, "/") ? 0 : strlen(mounted);
    const bool is_inside = strncmp(group, mounted, length) == 0 && (!group[length] || group[length] == '/');
    return is_inside && !starts_with(group + length, "/..") ? group + length : NULL;
}

static double quota_of_mount(Arena *arena, const char *line, Strings memberships)
{
    enum { ROOT = 3, MOUNT_POINT = 4, TYPE = 0, OPTIONS = 2 };
    const Strings halves = split(arena, line, " - ");
    const Strings place = split(arena, halves.at[0], " ");
    const Strings kind = split(arena, LAST(halves), " ");
    if (place.count <= MOUNT_POINT || kind.count <= OPTIONS)
        return INFINITY;
    const bool is_version_2 = same(kind.at[TYPE], "cgroup2");
    if (!is_version_2 && !(same(kind.at[TYPE], "cgroup") && lists_cpu(arena, kind.at[OPTIONS])))
        return INFINITY;
    const char *group = own_group(arena, memberships, is_version_2);
    const char *path = group ? below(unescaped(arena, place.at[ROOT]), group) : NULL;
    const Strings steps = path ? split(arena, path, "/") : (Strings){0};
    const char *folder = unescaped(arena, place.at[MOUNT_POINT]);
    double least = INFINITY;
    /* Each group on the way down limits all that are in it. */
    EACH (i, steps) {
        folder = arena_format(arena, "%s/%s", folder, steps.at[i]);
        least = fmin(least, quota_in(arena, folder, is_version_2));
    }
    return least;
}

size_t cores_in_quota(const char *process_folder)
{
    Arena arena = {0};
    const Strings memberships = split(&arena, content_of(&arena, process_folder, "cgroup"), "\n");
    const Strings mounts = split(&arena, content_of(&arena, process_folder, "mountinfo"), "\n");
    double least = INFINITY;
    EACH (i, mounts)
        least = fmin(least, quota_of_mount(&arena, mounts.at[i], memberships));
    arena_release(&arena);
    return least < UINT32_MAX ? (size_t)fmax(ceil(least), 1) : SIZE_MAX;
}

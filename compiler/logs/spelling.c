#include "logs/spelling.h"

#include "base/suggest.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_COMPARED = 64, MOST_COMPARED = 10000, SHORTEST_PART = 3, PART_DISTANCE = 3, FAR = 1000 };

/* Where the bracket before a unit stands, or the name's length. */
static size_t unit_start(const char *name)
{
    const size_t length = strlen(name);
    if (length < 3 || !strchr(")]", name[length - 1]))
        return length;
    const char *open = strrchr(name, name[length - 1] == ')' ? '(' : '[');
    const bool is_index = open && open[-(open > name)] != ' ' && !open[2 + strspn(open + 1, "0123456789")];
    return !open || open == name || is_index ? length : (size_t)(open - name);
}

const char *unit_in_name(Arena *arena, const char *name)
{
    const char *open = name + unit_start(name);
    return *open ? arena_string(arena, open + 1, strlen(open) - 2) : NULL;
}

const char *spelling_key(Arena *arena, const char *name)
{
    char *const key = arena_alloc(arena, strlen(name) + 1, 1);
    char *out = key;
    bool parted = false;
    for (const unsigned char *in = (const unsigned char *)name; *in; in++) {
        const bool separates = strchr("./_[]() ", *in) != NULL;
        if (!separates && parted && isdigit(*in) && out > key && isdigit((unsigned char)out[-1]))
            *out++ = '.';
        if (!separates)
            *out++ = (char)tolower(*in);
        parted = separates;
    }
    return key;
}

const char *column_key(Arena *arena, const char *name)
{
    return spelling_key(arena, arena_string(arena, name, unit_start(name)));
}

NearNames near_names(Arena *arena, const char *written)
{
    return (NearNames){.arena = arena, .written = written, .key = column_key(arena, written)};
}

static const char *tail_of(const char *name)
{
    const size_t length = strlen(name);
    return name + (length > LONGEST_COMPARED ? length - LONGEST_COMPARED : 0);
}

/* A name with a part left out, such as its topic, is as near as one with a few slips. */
static size_t distance_to(NearNames *near, const char *name)
{
    Arena scratch = {0};
    const char *key = column_key(&scratch, name);
    const bool is_alike = same(key, near->key);
    const bool has_it = strlen(near->key) >= SHORTEST_PART && strstr(key, near->key);
    arena_release(&scratch);
    Suggestion slip = {.written = tail_of(near->written)};
    if (near->compared++ < MOST_COMPARED)
        suggest(&slip, tail_of(name));
    const size_t distance = slip.nearest ? slip.distance : FAR;
    return is_alike ? 0 : has_it && distance > PART_DISTANCE ? PART_DISTANCE : distance;
}

void consider_name(NearNames *near, const char *name)
{
    const size_t distance = distance_to(near, name);
    size_t rank = 0;
    for (; rank < near->count && near->distances[rank] <= distance; rank++)
        if (same(near->names[rank], name))
            return;
    if (distance == FAR || rank == MOST_NEAR_NAMES)
        return;
    near->count += near->count < MOST_NEAR_NAMES;
    for (size_t i = near->count - 1; i > rank; i--) {
        near->names[i] = near->names[i - 1];
        near->distances[i] = near->distances[i - 1];
    }
    near->names[rank] = arena_format(near->arena, "%s", name);
    near->distances[rank] = distance;
}

const char *near_names_text(const NearNames *near)
{
    Strings quoted = {0};
    for (size_t i = 0; i < near->count && near->distances[i] <= near->distances[0] + 2; i++)
        PUSH(near->arena, quoted, arena_format(near->arena, "'%s'", near->names[i]));
    return quoted.count == 0
               ? ""
               : arena_format(near->arena, "; did you mean %s?", join_words(near->arena, quoted, "or"));
}

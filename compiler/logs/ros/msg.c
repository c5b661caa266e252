/* The language of .msg files. */
#include "logs/ros/types.h"

#include <string.h>

#define SPACE " \t\r"

static const char *type_named(Arena *arena, const char *written, const char *owner)
{
    static const char *const aliases[][2] = {{"byte", "uint8"},
                                             {"char", "uint8"},
                                             {"time", "builtin_interfaces/Time"},
                                             {"duration", "builtin_interfaces/Duration"}};
    for (size_t i = 0; i < COUNT_OF(aliases); i++)
        if (same(written, aliases[i][0]))
            return aliases[i][1];
    if (same(written, "Header"))
        return ros_type_name(arena, EITHER_HEADER, owner);
    return shape_scalar(written) ? written : ros_type_name(arena, written, owner);
}

static const char *past_bound(const char *text)
{
    return starts_with(text, "<=") ? text + 2 + strspn(text + 2, "0123456789") : text;
}

/* `[3]`, `[]` or `[<=3]`; 0 if none of them is there. */
static size_t read_length(const char **text)
{
    if (**text != '[' || *past_bound(*text + 1) != ']')
        return read_array_length(text);
    *text = past_bound(*text + 1) + 1;
    return ANY_LENGTH;
}

/* `float64[3] name`, perhaps with a default after it; or a constant, which takes no room in a message. */
static void read_member(Definitions *definitions, Definition *definition, const char *line)
{
    Arena *arena = definitions->arena;
    const size_t type_length = strcspn(line, "[<#\n" SPACE);
    const char *rest = past_bound(line + type_length);
    const size_t elements = read_length(&rest);
    const char *name = rest + strspn(rest, SPACE);
    const size_t name_length = strcspn(name, "=#\n" SPACE);
    if (name[name_length + strspn(name + name_length, SPACE)] == '=')
        return;
    if (name == rest || name_length == 0 || type_length > MAX_NAME_BYTES) {
        refuse_member(definitions, definition, line, strcspn(line, "\r\n"));
        return;
    }
    const char *written = arena_string(arena, line, type_length);
    Declaration member = {.name = arena_string(arena, name, name_length),
                          .type = type_named(arena, written, definition->name)};
    if (elements > 0)
        PUSH(arena, member.lengths, elements);
    if (same(written, "wstring"))
        definition->problem = "it has a wstring, whose layout depends on the middleware";
    declare(definitions, definition, member);
}

static Definition *start_type(Definitions *definitions, const char *text)
{
    Arena *arena = definitions->arena;
    text += strspn(text, SPACE);
    const size_t length = strcspn(text, "\n" SPACE);
    const char *written = arena_string(arena, text, length < MAX_NAME_BYTES ? length : MAX_NAME_BYTES);
    return define(definitions, ros_type_name(arena, written, ""));
}

void read_msg(Definitions *definitions, const char *name, const char *text)
{
    Definition *definition = define(definitions, name);
    for (; *text; text += strcspn(text, "\n"), text += *text == '\n') {
        text += strspn(text, SPACE);
        if (starts_with(text, "MSG:"))
            definition = start_type(definitions, text + strlen("MSG:"));
        else if (!strchr("#=\n", *text) && !definition->problem)
            read_member(definitions, definition, text);
    }
}

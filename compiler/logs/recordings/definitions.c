#include "logs/recordings/definitions.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_DECLARATIONS = 1 << 16, MOST_LENGTH_DIGITS = 9, LONGEST_QUOTED = 60 };

Definition *define(Definitions *definitions, const char *name)
{
    Definition *definition = NEW(definitions->arena, Definition);
    definition->name = name;
    if (!map_get(&definitions->by_name, name))
        map_put(definitions->arena, &definitions->by_name, name, definition);
    return definition;
}

void declare(Definitions *definitions, Definition *definition, Declaration member)
{
    if (++definitions->declarations > MOST_DECLARATIONS)
        definition->problem = "its definitions have more than 65536 fields";
    else if (strlen(member.name) > MAX_NAME_BYTES || strchr(member.name, '[') ||
             member.lengths.count > MAX_SHAPE_DEPTH)
        refuse_member(definitions, definition, member.name, strlen(member.name));
    else
        PUSH(definitions->arena, definition->members, member);
}

void refuse_member(Definitions *definitions, Definition *definition, const char *text, size_t length)
{
    if (!definition->problem)
        definition->problem =
            arena_format(definitions->arena, "'%.*s' in the definition of '%s' is no field",
                         length < LONGEST_QUOTED ? (int)length : LONGEST_QUOTED, text, definition->name);
}

size_t read_array_length(const char **text)
{
    const size_t digits = **text == '[' ? strspn(*text + 1, "0123456789") : 0;
    if (digits == 0 || digits > MOST_LENGTH_DIGITS || (*text)[1 + digits] != ']')
        return 0;
    const size_t length = strtoul(*text + 1, NULL, 10);
    *text += length > 0 ? digits + 2 : 0;
    return length;
}

static const Shape *resolve(Definitions *definitions, const char *name, unsigned depth, const char **problem);

static void build(Definitions *definitions, Definition *definition, unsigned depth)
{
    Arena *arena = definitions->arena;
    Shape *record = NEW(arena, Shape);
    const Shape *shape = record;
    record->kind = SHAPE_RECORD;
    EACH (i, definition->members) {
        const Declaration *member = &definition->members.at[i];
        shape = resolve(definitions, member->type, depth + 1, &definition->problem);
        if (!shape)
            return;
        EACH (j, member->lengths)
            shape = shape_array(arena, shape, member->lengths.at[j]);
        shape_add_member(arena, record, member->name, shape);
    }
    /* CDR gives an empty message one byte. */
    if (definition->members.count == 0)
        shape_add_member(arena, record, "", shape_scalar("uint8"));
    if (record->depth > MAX_SHAPE_DEPTH)
        definition->problem =
            arena_format(arena, "'%s' nests more than %d deep", definition->name, MAX_SHAPE_DEPTH);
    else if (record->columns > MAX_MESSAGE_COLUMNS)
        definition->problem =
            arena_format(arena, "'%s' has more than %d columns", definition->name, MAX_MESSAGE_COLUMNS);
    else
        definition->shape = definition->is_alias ? shape : record;
}

static const Shape *resolve(Definitions *definitions, const char *name, unsigned depth, const char **problem)
{
    const Shape *scalar = depth > 0 ? shape_scalar(name) : NULL;
    if (scalar)
        return scalar;
    if (!map_get(&definitions->by_name, name) && definitions->look_up)
        definitions->look_up(definitions, name);
    Definition *definition = map_get(&definitions->by_name, name);
    if (!definition || depth > MAX_SHAPE_DEPTH) {
        *problem = arena_format(
            definitions->arena,
            definition ? "'%s' contains itself, or nests too deep" : "'%s' has no definition", name);
        return NULL;
    }
    if (!definition->shape && !definition->problem)
        build(definitions, definition, depth);
    if (!definition->shape)
        *problem = definition->problem;
    return definition->shape;
}

const Shape *defined_shape(Definitions *definitions, const char *name, const char **problem)
{
    return resolve(definitions, name, 0, problem);
}

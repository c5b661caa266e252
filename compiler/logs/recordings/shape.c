#include "logs/recordings/shape.h"

#include "logs/spelling.h"

#include <stdlib.h>
#include <string.h>

enum { LARGEST_SIZE = 1 << 30, MOST_INDEX_DIGITS = 9, MOST_FOUND = 2 };

#define SCALAR(its_kind, its_name, bytes)                                     \
    {                                                                         \
        .kind = (its_kind), .name = (its_name), .size = (bytes), .columns = 1 \
    }

static const Shape scalars[] = {SCALAR(SHAPE_BOOL, "bool", 1),       SCALAR(SHAPE_CHAR, "char", 1),
                                SCALAR(SHAPE_STRING, "string", 4),   SCALAR(SHAPE_SIGNED, "int8", 1),
                                SCALAR(SHAPE_SIGNED, "int16", 2),    SCALAR(SHAPE_SIGNED, "int32", 4),
                                SCALAR(SHAPE_SIGNED, "int64", 8),    SCALAR(SHAPE_UNSIGNED, "uint8", 1),
                                SCALAR(SHAPE_UNSIGNED, "uint16", 2), SCALAR(SHAPE_UNSIGNED, "uint32", 4),
                                SCALAR(SHAPE_UNSIGNED, "uint64", 8), SCALAR(SHAPE_FLOAT, "float32", 4),
                                SCALAR(SHAPE_FLOAT, "float64", 8)};

const Shape *shape_scalar(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(scalars); i++)
        if (same(scalars[i].name, name))
            return &scalars[i];
    return NULL;
}

static size_t capped(uint64_t size)
{
    return size < LARGEST_SIZE ? (size_t)size : LARGEST_SIZE;
}

const Shape *shape_array(Arena *arena, const Shape *element, size_t length)
{
    const size_t listed = length <= LONGEST_LISTED_ARRAY && element->kind != SHAPE_CHAR ? length : 1;
    const Shape array = {.kind = SHAPE_ARRAY,
                         .depth = element->depth + 1,
                         .size = capped((uint64_t)capped(length) * element->size),
                         .columns = capped((uint64_t)listed * element->columns),
                         .element = element,
                         .length = length};
    return arena_copy(arena, &array, sizeof array);
}

void shape_add_member(Arena *arena, Shape *record, const char *name, const Shape *shape)
{
    PUSH(arena, record->members, ((Member){name, spelling_key(arena, name), shape, record->size}));
    record->size = capped(record->size + shape->size);
    record->columns = capped(record->columns + shape->columns);
    record->depth = shape->depth < record->depth ? record->depth : shape->depth + 1;
}

bool shape_is_text(const Shape *shape)
{
    return shape->kind == SHAPE_STRING || (shape->kind == SHAPE_ARRAY && shape->element->kind == SHAPE_CHAR);
}

static double real_of(uint64_t bits, size_t size)
{
    const uint32_t half = (uint32_t)bits;
    float narrow = 0;
    double wide = 0;
    memcpy(&narrow, &half, sizeof narrow);
    memcpy(&wide, &bits, sizeof wide);
    return size == sizeof narrow ? (double)narrow : wide;
}

Datum shape_datum(const Shape *scalar, uint64_t bits)
{
    const uint64_t sign = UINT64_C(1) << (8 * scalar->size - 1);
    switch (scalar->kind) {
    case SHAPE_BOOL: return (Datum){.kind = DATUM_WHOLE, .whole = bits != 0};
    case SHAPE_FLOAT: return (Datum){.kind = DATUM_REAL, .real = real_of(bits, scalar->size)};
    case SHAPE_UNSIGNED: return (Datum){.kind = bits > INT64_MAX ? DATUM_HUGE : DATUM_WHOLE, .huge = bits};
    default: return (Datum){.kind = DATUM_WHOLE, .huge = (bits ^ sign) - sign};
    }
}

typedef struct Search {
    Arena *arena;
    const Shape *root;
    const char *prefix;
    bool loose;
    Indices path;
    Picks found;
} Search;

static void add_pick(Search *search)
{
    Pick pick = {.shape = search->root};
    Text name = {.arena = search->arena};
    text_add(&name, search->prefix);
    EACH (i, search->path) {
        const size_t step = search->path.at[i];
        const Member *member = pick.shape->kind == SHAPE_RECORD ? &pick.shape->members.at[step] : NULL;
        if (member)
            text_format(&name, ".%s", member->name);
        else
            text_format(&name, "[%zu]", step);
        pick.offset += member ? member->offset : step * pick.shape->element->size;
        pick.shape = member ? member->shape : pick.shape->element;
        PUSH(search->arena, pick.path, step);
    }
    pick.name = text_string(&name);
    PUSH(search->arena, search->found, pick);
}

static void search_in(Search *search, const Shape *shape, const char *rest);

static void search_child(Search *search, const Shape *child, size_t step, const char *rest)
{
    PUSH(search->arena, search->path, step);
    search_in(search, child, rest);
    search->path.count--;
}

static void search_elements(Search *search, const Shape *array, const char *rest)
{
    const char *digits = rest + (*rest == (search->loose ? '.' : '['));
    const size_t count = strspn(digits, "0123456789");
    if (count == 0 || count > MOST_INDEX_DIGITS || (!search->loose && (*rest != '[' || digits[count] != ']')))
        return;
    const size_t index = strtoul(digits, NULL, 10);
    if (index < array->length)
        search_child(search, array->element, index, digits + count + !search->loose);
}

static void search_in(Search *search, const Shape *shape, const char *rest)
{
    if (search->found.count >= MOST_FOUND)
        return;
    if (!*rest && (shape->kind < SHAPE_RECORD || shape_is_text(shape)))
        add_pick(search);
    if (shape->kind == SHAPE_ARRAY)
        search_elements(search, shape, rest);
    if (!search->loose && *rest != '.')
        return;
    rest += *rest == '.';
    EACH (i, shape->members) {
        const Member *member = &shape->members.at[i];
        const char *name = search->loose ? member->key : member->name;
        if (*name && starts_with(rest, name))
            search_child(search, member->shape, i, rest + strlen(name));
    }
}

void shape_find(Arena *arena, const Shape *shape, const char *prefix, const char *rest, bool loose,
                Picks *found)
{
    Search search = {.arena = arena, .root = shape, .prefix = prefix, .loose = loose};
    search_in(&search, shape, rest);
    EACH (i, search.found)
        PUSH(arena, *found, search.found.at[i]);
}

static void list_child(const Shape *child, Text *name, const char *step, ColumnVisitor *visit, void *context)
{
    const size_t length = name->length;
    text_add(name, step);
    shape_list(child, name, visit, context);
    name->length = length;
}

static void list_elements(const Shape *array, Text *name, ColumnVisitor *visit, void *context)
{
    char step[32] = "[]";
    if (array->length > LONGEST_LISTED_ARRAY) {
        if (array->length != ANY_LENGTH)
            snprintf(step, sizeof step, "[0..%zu]", array->length - 1);
        list_child(array->element, name, step, visit, context);
        return;
    }
    for (size_t i = 0; i < array->length; i++) {
        snprintf(step, sizeof step, "[%zu]", i);
        list_child(array->element, name, step, visit, context);
    }
}

void shape_list(const Shape *shape, Text *name, ColumnVisitor *visit, void *context)
{
    if (shape_is_text(shape)) {
        visit(context, text_string(name), shape_scalar("string"));
    } else if (shape->kind == SHAPE_ARRAY) {
        list_elements(shape, name, visit, context);
    } else if (shape->kind == SHAPE_RECORD) {
        text_add(name, ".");
        EACH (i, shape->members)
            if (*shape->members.at[i].name)
                list_child(shape->members.at[i].shape, name, shape->members.at[i].name, visit, context);
        name->length--;
    } else {
        visit(context, text_string(name), shape);
    }
}

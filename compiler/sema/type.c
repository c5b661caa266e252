#include "sema/type.h"

#include "base/text.h"

static const char *const controller_members[] = {[MEMBER_AC] = "AC", [MEMBER_BC] = "BC"};

const Type type_bool = {.kind = TYPE_BOOL, .name = "bool", .leaves = 1};
const Type type_int = {.kind = TYPE_INT, .name = "int", .leaves = 1};
const Type type_real = {.kind = TYPE_REAL, .name = "real", .leaves = 1, .has_real = true};
const Type type_bounds = {.kind = TYPE_BOUNDS, .name = "bounds", .leaves = 1};
const Type type_controller = {.kind = TYPE_ENUM,
                              .name = "controller",
                              .leaves = 1,
                              .has_enum = true,
                              .members = {(const char **)controller_members, 2, 2}};

static void include(Type *whole, const Type *part)
{
    whole->has_range |= part->has_range;
    whole->has_exact_end |= part->has_exact_end;
    whole->has_real |= part->has_real;
    whole->has_enum |= part->has_enum;
    if (whole->depth <= part->depth)
        whole->depth = part->depth + 1;
}

const Type *type_array(Arena *arena, const Type *element, size_t length)
{
    Type *type = NEW(arena, Type);
    *type =
        (Type){.kind = TYPE_ARRAY, .leaves = element->leaves * length, .element = element, .length = length};
    include(type, element);
    return type;
}

const Type *type_ranged(Arena *arena, const Type *number, Rational low, Rational high)
{
    Type *type = arena_copy(arena, number, sizeof *number);
    type->has_range = true;
    type->low = low;
    type->high = high;
    type->nearest_low = rational_to_double(low);
    type->nearest_high = rational_to_double(high);
    type->exact_low = type->exact_high = NULL;
    type->has_exact_end = false;
    return type;
}

void type_add_field(Arena *arena, Type *record, const char *name, const Type *type)
{
    PUSH(arena, record->fields, ((Field){name, type, record->leaves}));
    record->leaves += type->leaves;
    include(record, type);
}

const Type *type_plain(const Type *type)
{
    return type->kind == TYPE_INT ? &type_int : type->kind == TYPE_REAL ? &type_real : type;
}

bool type_is_number(const Type *type)
{
    return type->kind == TYPE_INT || type->kind == TYPE_REAL;
}

bool type_is_scalar(const Type *type)
{
    return type->kind != TYPE_RECORD && type->kind != TYPE_ARRAY;
}

bool type_has_unranged_real(const Type *type)
{
    EACH (i, type->fields)
        if (type->fields.at[i].type->has_real && type_has_unranged_real(type->fields.at[i].type))
            return true;
    return type->kind == TYPE_ARRAY ? type_has_unranged_real(type->element)
                                    : type->kind == TYPE_REAL && !type->low;
}

bool type_matches(const Type *a, const Type *b)
{
    if (a->kind == TYPE_ARRAY && b->kind == TYPE_ARRAY)
        return a->length == b->length && type_matches(a->element, b->element);
    return type_plain(a) == type_plain(b);
}

size_t type_child_count(const Type *type)
{
    return type->kind == TYPE_ARRAY ? type->length : type->fields.count;
}

const Type *type_child(const Type *type, size_t child)
{
    return type->kind == TYPE_ARRAY ? type->element : type->fields.at[child].type;
}

size_t type_child_offset(const Type *type, size_t child)
{
    return type->kind == TYPE_ARRAY ? child * type->element->leaves : type->fields.at[child].offset;
}

size_t type_child_at(const Type *type, size_t leaf)
{
    if (type->kind == TYPE_ARRAY)
        return leaf / type->element->leaves;
    size_t low = 0;
    for (size_t high = type->fields.count; high - low > 1;) {
        const size_t middle = (low + high) / 2;
        if (type->fields.at[middle].offset <= leaf)
            low = middle;
        else
            high = middle;
    }
    return low;
}

const Type *type_leaf(const Type *type, size_t leaf)
{
    if (type_is_scalar(type))
        return type;
    const size_t child = type_child_at(type, leaf);
    return type_leaf(type_child(type, child), leaf - type_child_offset(type, child));
}

const char *type_leaf_name(Arena *arena, const char *name, const Type *type, size_t leaf)
{
    if (type_is_scalar(type))
        return name;
    const size_t child = type_child_at(type, leaf);
    const char *longer = type->kind == TYPE_ARRAY ? arena_format(arena, "%s[%zu]", name, child)
                                                  : dotted(arena, name, type->fields.at[child].name);
    return type_leaf_name(arena, longer, type_child(type, child), leaf - type_child_offset(type, child));
}

bool type_admits(const Type *scalar, Rational value)
{
    return !scalar->low || (mpq_cmp(scalar->low, value) <= 0 && mpq_cmp(value, scalar->high) <= 0);
}

const char *type_text(Arena *arena, const Type *type)
{
    Text lengths = {.arena = arena};
    for (; type->kind == TYPE_ARRAY; type = type->element)
        text_format(&lengths, "[%zu]", type->length);
    return arena_format(arena, "%s%s", type->name, text_string(&lengths));
}

const char *type_range_text(Arena *arena, const Type *number)
{
    return arena_format(arena, "[%s, %s]", rational_text(arena, number->low),
                        rational_text(arena, number->high));
}

const char *type_value_text(Arena *arena, const Type *scalar, Rational value)
{
    if (scalar->kind == TYPE_BOOL)
        return mpq_sgn(value) != 0 ? "true" : "false";
    int64_t member = 0;
    if (rational_to_int64(value, &member) && member >= 0 && (uint64_t)member < scalar->members.count)
        return scalar->members.at[member];
    return rational_text(arena, value);
}

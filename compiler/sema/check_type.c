#include "sema/checker.h"

bool check_type_size(Checker *checker, const Type *type, Span at)
{
    if (type->leaves > MAX_LEAVES)
        ERROR(checker, at, "a value holds at most %d numbers", MAX_LEAVES);
    else if (type->depth > MAX_TYPE_DEPTH)
        ERROR(checker, at, "records and arrays nest at most %d deep", MAX_TYPE_DEPTH);
    return type->leaves <= MAX_LEAVES && type->depth <= MAX_TYPE_DEPTH;
}

size_t find_child(Checker *checker, const Type *type, const char *name)
{
    Map *positions = index_of(checker, type);
    const size_t count = positions->count == 0 ? type->fields.count + type->members.count : 0;
    for (size_t i = 0; i < count; i++)
        map_put(checker->arena, positions,
                type->kind == TYPE_ENUM ? type->members.at[i] : type->fields.at[i].name,
                arena_copy(checker->arena, &i, sizeof i));
    const size_t *position = map_get(positions, name);
    return position ? *position : SIZE_MAX;
}

static const Type *named_type(Checker *checker, Name name)
{
    const Definition *definition = find_definition(checker, &checker->types, name);
    if (definition && definition->item && definition->item->kind == AST_FUN)
        ERROR(checker, name.at, "'%s' is a function, not a type", name.text);
    if (definition)
        return definition->type;
    Suggestion near = {.written = name.text};
    suggest_all(&near, checker->types.names);
    if (same(name.text, "double") || same(name.text, "float"))
        near.nearest = "real";
    if (same(name.text, "integer") || same(name.text, "boolean"))
        near.nearest = name.text[0] == 'i' ? "int" : "bool";
    ERROR(checker, name.at, "unknown type '%s'%s", name.text, suggestion_text(checker->arena, &near));
    return NULL;
}

static const Type *check_range(const Context *context, const Type *type, const AstType *ast)
{
    Checker *checker = context->checker;
    if (!type_is_number(type)) {
        ERROR(checker, ast->name.at, "only an int or a real has a range, and '%s' is neither",
              ast->name.text);
        return NULL;
    }
    const Expr *low = check_stored_constant(context, ast->low, type, "the start of a range", DOWNWARD);
    const Expr *high = check_stored_constant(context, ast->high, type, "the end of a range", UPWARD);
    if (!low || !high)
        return NULL;
    type = with_exact_ends(checker->arena, type_ranged(checker->arena, type, low->value, high->value),
                           low->unrounded, high->unrounded);
    if (mpq_cmp(low->value, high->value) <= 0)
        return type;
    ERROR(checker, ast->low->at, "the range %s is empty", type_range_text(checker->arena, type));
    return NULL;
}

/* As in C, `int[2][3]` is two rows of three. */
static const Type *check_lengths(const Context *context, const Type *type, AstExprs lengths)
{
    for (size_t i = lengths.count; i-- > 0;) {
        int64_t length = 0;
        if (!check_whole(context, lengths.at[i], "the length of an array", &length))
            return NULL;
        if (length < 1 || length > MAX_LEAVES) {
            ERROR(context->checker, lengths.at[i]->at, "an array has from 1 to %d elements, not %lld",
                  MAX_LEAVES, (long long)length);
            return NULL;
        }
        type = type_array(context->checker->arena, type, (size_t)length);
        if (!check_type_size(context->checker, type, lengths.at[i]->at))
            return NULL;
    }
    return type;
}

const Type *check_type(const Context *context, const AstType *ast)
{
    const Type *type = named_type(context->checker, ast->name);
    if (type && ast->low)
        type = check_range(context, type, ast);
    return type ? check_lengths(context, type, ast->lengths) : NULL;
}

const Type *check_record(Checker *checker, const AstItem *item)
{
    const Context context = {.checker = checker, .setting = IN_CONSTANT};
    Type *record = NEW(checker->arena, Type);
    *record = (Type){.kind = TYPE_RECORD, .name = item->name.text};
    Map seen = {0};
    bool sound = item->fields.count > 0;
    if (!sound)
        ERROR(checker, item->name.at, "the record '%s' needs at least one field", item->name.text);
    EACH (i, item->fields) {
        const AstDeclaration *field = &item->fields.at[i];
        const Type *type = check_type(&context, field->type);
        EACH (j, field->names) {
            const Name *name = &field->names.at[j];
            const Name *earlier = map_get(&seen, name->text);
            if (earlier)
                report_redefinition(checker, *name, *earlier);
            map_put(checker->arena, &seen, name->text, name);
            if (type)
                type_add_field(checker->arena, record, name->text, type);
            sound = sound && type && !earlier;
        }
    }
    PUSH(checker->arena, checker->spec->types, record);
    return sound && check_type_size(checker, record, item->name.at) ? record : NULL;
}

/* The names of a spec: where each is defined, and checking a definition when it is first needed. */
#include "sema/checker.h"

bool is_builtin_value(const char *name)
{
    return same(name, "first") || same(name, "dt") || same(name, "AC") || same(name, "BC");
}

void report_redefinition(Checker *checker, Name again, Name first)
{
    ERROR(checker, again.at, "'%s' is already defined, at %s", again.text,
          span_place(checker->arena, first.at));
}

static Definition *define(Checker *checker, Namespace *space, Name name, const AstItem *item)
{
    Definition *definition = NEW(checker->arena, Definition);
    *definition = (Definition){.name = name, .item = item, .progress = item ? NOT_STARTED : FINISHED};
    const Definition *earlier = map_get(&space->by_name, name.text);
    const bool builtin = (earlier && !earlier->item) ||
                         (space == &checker->values && is_builtin_value(name.text)) ||
                         (space == &checker->types && is_builtin_function(name.text));
    if (item && builtin) {
        ERROR(checker, name.at, "'%s' is built in; choose another name", name.text);
    } else if (earlier) {
        report_redefinition(checker, name, earlier->name);
    } else {
        map_put(checker->arena, &space->by_name, name.text, definition);
        PUSH(checker->arena, space->names, name.text);
    }
    return definition;
}

static void define_members(Checker *checker, const Type *type, const AstItem *item)
{
    EACH (i, type->members) {
        const Name name = item ? item->enumerators.at[i] : (Name){.text = type->members.at[i]};
        Definition *member = define(checker, &checker->values, name, item);
        member->progress = FINISHED;
        member->value = expr_constant(checker->arena, type, rational_of(checker->arena, (int64_t)i), name.at);
    }
}

static void define_enum(Checker *checker, const AstItem *item)
{
    Type *type = NEW(checker->arena, Type);
    *type = (Type){.kind = TYPE_ENUM, .name = item->name.text, .leaves = 1, .has_enum = true};
    EACH (i, item->enumerators)
        PUSH(checker->arena, type->members, item->enumerators.at[i].text);
    Definition *definition = define(checker, &checker->types, item->name, item);
    definition->progress = FINISHED;
    definition->type = type;
    define_members(checker, type, item);
    PUSH(checker->arena, checker->spec->types, type);
}

static void define_builtins(Checker *checker)
{
    const Type *const types[] = {&type_bool, &type_int, &type_real, &type_controller};
    for (size_t i = 0; i < COUNT_OF(types); i++)
        define(checker, &checker->types, (Name){.text = types[i]->name}, NULL)->type = types[i];
    define_members(checker, &type_controller, NULL);
    Definition *dt = define(checker, &checker->values, (Name){.text = "dt"}, NULL);
    if (checker->spec->tick) {
        Expr *value = (Expr *)expr_constant(checker->arena, &type_real, checker->spec->tick, (Span){0});
        value->seconds = 1;
        value->name = "dt";
        dt->value = value;
        PUSH(checker->arena, checker->spec->constants, value);
    }
}

void declare_definitions(Checker *checker, AstItems items)
{
    define_builtins(checker);
    EACH (i, items) {
        const AstItem *item = items.at[i];
        switch (item->kind) {
        case AST_CONST: define(checker, &checker->values, item->name, item); break;
        case AST_ENUM: define_enum(checker, item); break;
        case AST_ALIAS:
        case AST_RECORD:
        case AST_LOOKAHEAD:
        case AST_FUN: define(checker, &checker->types, item->name, item); break;
        case AST_COMPONENT:
        case AST_SYSTEM: define(checker, &checker->units, item->name, item); break;
        default: break;
        }
    }
}

static const Expr *check_const(Checker *checker, const AstItem *item)
{
    const Context context = {.checker = checker, .setting = IN_CONSTANT};
    const Type *type = item->type ? check_type(&context, item->type) : NULL;
    const char *what = arena_format(checker->arena, "the constant '%s'", item->name.text);
    const Expr *value = check_closed(&context, item->value, type, what);
    if (!value || !value->constant)
        return value;
    Expr *named = arena_copy(checker->arena, value, sizeof *value);
    named->name = item->name.text;
    named->computed = false;
    if (named->op == OP_CONSTANT)
        PUSH(checker->arena, checker->spec->constants, named);
    return named;
}

void check_definition(Checker *checker, Definition *definition, Span use)
{
    const AstItem *item = definition->item;
    if (definition->progress == STARTED)
        ERROR(checker, use,
              item->kind == AST_FUN ? "'%s' calls itself; a function cannot be recursive"
                                    : "'%s' is defined in terms of itself",
              item->name.text);
    if (definition->progress != NOT_STARTED)
        return;
    if (checker->depth > MAX_DEFINITION_DEPTH) {
        ERROR(checker, use, "'%s' ends too long a chain of definitions; define names before their uses",
              item->name.text);
        return;
    }
    definition->progress = STARTED;
    checker->depth++;
    const Context context = {.checker = checker, .setting = IN_CONSTANT};
    switch (item->kind) {
    case AST_CONST: definition->value = check_const(checker, item); break;
    case AST_ALIAS: definition->type = check_type(&context, item->type); break;
    case AST_RECORD: definition->type = check_record(checker, item); break;
    case AST_LOOKAHEAD: definition->function = declare_lookahead(checker, item); break;
    default: definition->function = check_function(checker, item); break;
    }
    checker->depth--;
    definition->progress = FINISHED;
}

Definition *find_definition(Checker *checker, Namespace *space, Name name)
{
    Definition *definition = map_get(&space->by_name, name.text);
    if (definition && space != &checker->units)
        check_definition(checker, definition, name.at);
    if (definition)
        note_reference(checker, (Reference){.use = name.at,
                                            .definition = definition->name.at,
                                            .type = definition->type,
                                            .value = definition->value});
    return definition;
}

Map *index_of(Checker *checker, const void *owner)
{
    if (!map_get_pair(&checker->indices, owner, 0))
        map_put_pair(checker->arena, &checker->indices, owner, 0, NEW(checker->arena, Map));
    return map_get_pair(&checker->indices, owner, 0);
}

Symbol *find_symbol(const Context *context, const char *name)
{
    return context->symbols ? map_get(&context->symbols->by_name, name) : NULL;
}

Symbol *declare_symbol(const Context *context, Name name)
{
    Checker *checker = context->checker;
    const Symbol *earlier = find_symbol(context, name.text);
    if (is_builtin_value(name.text)) {
        ERROR(checker, name.at, "'%s' is built in; choose another name", name.text);
        return NULL;
    }
    if (earlier) {
        report_redefinition(checker, name, earlier->name);
        return NULL;
    }
    Symbol *symbol = NEW(checker->arena, Symbol);
    symbol->name = name;
    map_put(checker->arena, &context->symbols->by_name, name.text, symbol);
    PUSH(checker->arena, context->symbols->names, name.text);
    return symbol;
}

void forget_symbol(const Context *context, const char *name)
{
    map_put(context->checker->arena, &context->symbols->by_name, name, NULL);
}

/* Everything written `name(...)`: built-in functions, records, and the spec's functions.
 */
#include "sema/checker.h"
#include "sema/loops.h"

#include <limits.h>

typedef struct Builtin {
    const char *name;
    Op op;
    size_t fewest, most;
    const Type *takes, *gives;
} Builtin;

static const Builtin builtins[] = {
    {"abs", OP_ABS, 1, 1, NULL, NULL},
    {"min", OP_MIN, 1, SIZE_MAX, NULL, NULL},
    {"max", OP_MAX, 1, SIZE_MAX, NULL, NULL},
    {"sqrt", OP_SQRT, 1, 1, &type_real, &type_real},
    {"sin", OP_SIN, 1, 1, &type_real, &type_real},
    {"cos", OP_COS, 1, 1, &type_real, &type_real},
    {"real", OP_TO_REAL, 1, 1, &type_int, &type_real},
    {"floor", OP_FLOOR, 1, 1, &type_real, &type_int},
    {"pre", OP_PRE, 1, 2, NULL, NULL},
    {"once", OP_ONCE, 1, 3, &type_bool, &type_bool},
    {"historically", OP_ONCE, 1, 3, &type_bool, &type_bool},
    {"since", OP_SINCE, 2, 4, &type_bool, &type_bool},
    {"responds", OP_RESPONDS, 3, 3, &type_bool, &type_bool},
};

static const Builtin *find_builtin(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(builtins); i++)
        if (same(builtins[i].name, name))
            return &builtins[i];
    return NULL;
}

bool is_builtin_function(const char *name)
{
    return find_builtin(name) != NULL;
}

bool is_past_operator(const char *name)
{
    const Builtin *builtin = find_builtin(name);
    return builtin && op_is_past(builtin->op);
}

static bool check_arity(Checker *checker, const AstExpr *ast, size_t fewest, size_t most)
{
    const size_t given = ast->operands.count;
    if (given >= fewest && given <= most)
        return true;
    const char *bound = fewest == most ? "" : given < fewest ? "at least " : "at most ";
    const size_t wanted = given < fewest ? fewest : most;
    ERROR(checker, ast->name.at, "'%s' takes %s%zu argument%s, not %zu", ast->name.text, bound, wanted,
          plural(wanted), given);
    return false;
}

static const char *argument_of(Checker *checker, const AstExpr *ast)
{
    return arena_format(checker->arena, "this argument of '%s'", ast->name.text);
}

const Expr *check_argument(const Context *context, const AstExpr *ast, size_t i, const Type *type)
{
    const Expr *argument = check_expr(context, ast->operands.at[i]);
    return type ? expect_type(context->checker, argument, ast->operands.at[i]->at, type,
                              argument_of(context->checker, ast))
                : argument;
}

static const Expr *check_extreme(const Context *context, const AstExpr *ast, Op op)
{
    Checker *checker = context->checker;
    Arena *arena = checker->arena;
    const size_t count = ast->operands.count;
    const Expr **items = NEW_ARRAY(arena, const Expr *, count);
    EACH (i, ast->operands) {
        items[i] = check_argument(context, ast, i, NULL);
        const bool is_list = count == 1 && items[i] && items[i]->type->kind == TYPE_ARRAY;
        if (is_list && type_is_number(items[i]->type->element))
            return items[i]->has_loop ? extreme_in_loop(checker, ast->name.at, op, items[i])
                                      : expr_combine_elements(arena, op, ast->name.at, items[i]);
        if (!expect_number(checker, items[i], ast->operands.at[i]->at, argument_of(checker, ast)))
            items[i] = NULL;
    }
    if (!unify(checker, items, ast->operands.at, count, argument_of(checker, ast)))
        return NULL;
    if (count > 1)
        return expr_combine(arena, op, ast->name.at, items, count);
    ERROR(checker, ast->name.at, "'%s' takes several numbers or one array", ast->name.text);
    return NULL;
}

static const Expr *check_builtin(const Context *context, const AstExpr *ast, const Builtin *builtin)
{
    Checker *checker = context->checker;
    if (!check_arity(checker, ast, builtin->fewest, builtin->most))
        return NULL;
    if (op_is_past(builtin->op))
        return check_past(context, ast, builtin->op);
    if (builtin->op == OP_MIN || builtin->op == OP_MAX)
        return check_extreme(context, ast, builtin->op);
    const bool converts = builtin->op == OP_TO_REAL || builtin->op == OP_FLOOR;
    const Expr *argument = check_argument(context, ast, 0, converts ? NULL : builtin->takes);
    if (!expect_number(checker, argument, ast->operands.at[0]->at, argument_of(checker, ast)))
        return NULL;
    const Type *type = builtin->gives ? builtin->gives : type_plain(argument->type);
    if (converts && type_matches(argument->type, type))
        return argument;
    return expr_unary(checker->arena, builtin->op, type, ast->name.at, argument);
}

static const Expr *check_record_value(const Context *context, const AstExpr *ast, const Type *record)
{
    const size_t count = record->fields.count;
    if (!check_arity(context->checker, ast, count, count))
        return NULL;
    const Expr **fields = NEW_ARRAY(context->checker->arena, const Expr *, count);
    bool sound = true;
    for (size_t i = 0; i < count; i++)
        sound = (fields[i] = check_argument(context, ast, i, record->fields.at[i].type)) && sound;
    const Expr shape = {
        .op = OP_AGGREGATE, .type = record, .at = ast->name.at, .operands = fields, .count = count};
    return sound ? expr_make(context->checker->arena, shape) : NULL;
}

static const Expr *check_application(const Context *context, const AstExpr *ast, const Definition *definition)
{
    Checker *checker = context->checker;
    const Function *function = definition->function;
    const size_t count = function->parameters.count;
    if (!check_arity(checker, ast, count, count))
        return NULL;
    const Expr **arguments = NEW_ARRAY(checker->arena, const Expr *, count);
    bool sound = true;
    bool constant = !function->looks_back;
    for (size_t i = 0; i < count; i++) {
        sound = (arguments[i] = check_argument(context, ast, i, function->parameters.at[i]->type)) && sound;
        constant = constant && sound && arguments[i]->constant;
    }
    if (!sound || (function->looks_back && !may_look_back(context, ast->name)))
        return NULL;
    if (function->looks_back && !context->looks_back)
        return write_out_call(context, ast, definition, arguments);
    const Expr *call = expr_make(checker->arena, (Expr){.op = OP_CALL,
                                                        .type = function->result->type,
                                                        .at = ast->name.at,
                                                        .operands = arguments,
                                                        .count = count,
                                                        .function = function});
    if (constant && !spend(checker, call->size + call->repeats, ast->name.at))
        return NULL;
    checker->quantified += constant ? call->size / 8 : 0;
    const Expr *folded = constant && checker->quantified <= MAX_EXPANSION
                             ? expr_fold_call(checker->arena, function, arguments)
                             : NULL;
    if (folded || context->setting != IN_CONSTANT || !expr_reaches_extern(call))
        return folded ? folded : call;
    ERROR(checker, ast->name.at, "'%s' is computed in C, and a constant is needed here", function->name);
    return NULL;
}

static const Expr *check_maths_call(const Context *context, const AstExpr *ast, const MathsFunction *function)
{
    if (!check_arity(context->checker, ast, function->arity, function->arity))
        return NULL;
    const Expr **arguments = NEW_ARRAY(context->checker->arena, const Expr *, function->arity);
    bool sound = true;
    for (size_t i = 0; i < function->arity; i++)
        sound = (arguments[i] = check_argument(context, ast, i, NULL)) && sound;
    return sound ? check_maths(context->checker, ast, function, arguments) : NULL;
}

static bool spec_defines_callable(const Checker *checker, const char *name)
{
    const Definition *own = map_get(&checker->types.by_name, name);
    return own && own->item && own->item->kind != AST_ENUM;
}

const Expr *check_call(const Context *context, const AstExpr *ast)
{
    Checker *checker = context->checker;
    const Builtin *builtin = find_builtin(ast->name.text);
    if (builtin)
        return check_builtin(context, ast, builtin);
    const MathsFunction *maths = find_maths_function(ast->name.text);
    if (maths && !spec_defines_callable(checker, ast->name.text))
        return check_maths_call(context, ast, maths);
    const Definition *definition = find_definition(checker, &checker->types, ast->name);
    if (definition && definition->function)
        return check_application(context, ast, definition);
    if (definition && definition->type && definition->type->kind == TYPE_RECORD)
        return check_record_value(context, ast, definition->type);
    if (definition && definition->type)
        ERROR(checker, ast->name.at, "'%s' is a type that cannot be called%s", ast->name.text,
              definition->type->kind == TYPE_INT ? "; floor(x) makes an int of a real" : "");
    if (definition)
        return NULL;
    Suggestion near = {.written = ast->name.text};
    suggest_all(&near, checker->types.names);
    for (size_t i = 0; i < COUNT_OF(builtins); i++)
        suggest(&near, builtins[i].name);
    suggest_maths_functions(&near);
    ERROR(checker, ast->name.at, "unknown function '%s'%s", ast->name.text,
          suggestion_text(checker->arena, &near));
    return NULL;
}

static Variable *local_variable(const Context *context, Name name, const AstType *type, size_t index)
{
    Variable *variable = NEW(context->checker->arena, Variable);
    *variable = (Variable){
        .kind = VARIABLE_LOCAL, .name = name.text, .at = name.at, .index = index, .past_depth = UINT_MAX};
    variable->type = check_type(context, type);
    return variable;
}

static bool bring_into_scope(const Context *context, Variable *variable)
{
    Symbol *symbol = declare_symbol(context, (Name){variable->name, variable->at});
    if (symbol)
        symbol->variable = variable;
    return symbol && variable->type;
}

const Function *check_function(Checker *checker, const AstItem *item)
{
    Namespace symbols = {0};
    Function *function = NEW(checker->arena, Function);
    const Context context = {.checker = checker,
                             .symbols = &symbols,
                             .setting = IN_FUNCTION,
                             .looks_back = item->is_extern ? NULL : &function->looks_back};
    *function = (Function){.name = item->name.text, .at = item->name.at, .is_extern = item->is_extern};
    bool sound = true;
    EACH (i, item->fields) {
        Variable *parameter =
            local_variable(&context, item->fields.at[i].names.at[0], item->fields.at[i].type, i);
        sound = bring_into_scope(&context, parameter) && sound;
        PUSH(checker->arena, function->parameters, parameter);
    }
    Variable *result =
        local_variable(&context, (Name){"result", item->type->name.at}, item->type, item->fields.count);
    function->result = result;
    sound = (item->is_extern ? bring_into_scope(&context, result) : result->type != NULL) && sound;
    if (!item->value)
        return sound ? function : NULL;
    const char *what = arena_format(checker->arena, "the %s of '%s'",
                                    item->is_extern ? "'ensures'" : "result", item->name.text);
    function->body_at = item->value->at;
    function->body =
        check_whole_expr(&context, item->value, item->is_extern ? &type_bool : result->type, what);
    return sound && function->body ? function : NULL;
}

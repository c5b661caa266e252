/* A fun that looks back means its body, written out where it is called. So the body is checked anew for each
   call, with the arguments for the parameters, and each call gets memories of its own. */
#include "sema/checker.h"

typedef struct Bound {
    const Expr *binder;
    const struct Bound *outer;
} Bound;

static bool is_bound(const Bound *bound, const Variable *variable)
{
    return bound && (bound->binder->variable == variable || bound->binder->carried == variable ||
                     is_bound(bound->outer, variable));
}

/* The outermost `let` that the expression names and does not make itself, or NULL. */
static const Variable *let_named_by(const Expr *expr, const Bound *bound)
{
    if (expr->op == OP_VARIABLE)
        return expr->variable->kind == VARIABLE_LOCAL && !is_bound(bound, expr->variable) ? expr->variable
                                                                                          : NULL;
    const Bound inner = {expr, bound};
    const Variable *found = NULL;
    for (size_t i = 0; i < expr->count && !expr->constant; i++) {
        const Variable *own = let_named_by(expr->operands[i], expr->variable ? &inner : bound);
        found = own && (!found || own->past_depth < found->past_depth) ? own : found;
    }
    return found;
}

/* A range stays an obligation, as that of a function which only hands the value on. */
static const Expr *within_range(Arena *arena, const Function *function, const Variable *variable,
                                const Expr *value, Span at)
{
    if (!value || !variable->type->has_range)
        return value;
    Variable *plain = arena_copy(arena, variable, sizeof *variable);
    plain->type = type_plain(variable->type);
    const bool is_result = variable == function->result;
    Function *identity = NEW(arena, Function);
    *identity =
        (Function){.name = function->name, .at = function->at, .result = is_result ? variable : plain};
    PUSH(arena, identity->parameters, is_result ? plain : arena_copy(arena, variable, sizeof *variable));
    identity->body = expr_variable(arena, identity->parameters.at[0], at);
    const Expr *folded = expr_fold_call(arena, identity, &value);
    return folded ? folded
                  : expr_make(arena, (Expr){.op = OP_CALL,
                                            .type = identity->result->type,
                                            .at = at,
                                            .operands = &value,
                                            .count = 1,
                                            .function = identity});
}

const Expr *write_out_call(const Context *context, const AstExpr *ast, const Definition *definition,
                           const Expr *const *arguments)
{
    Checker *checker = context->checker;
    const Function *function = definition->function;
    if (checker->depth > MAX_DEFINITION_DEPTH) {
        ERROR(checker, ast->name.at, "'%s' ends too long a chain of calls", function->name);
        return NULL;
    }
    Namespace symbols = {0};
    Context inner = *context;
    inner.symbols = &symbols;
    size_t size = (function->body_at.end - function->body_at.start) / 2;
    EACH (i, function->parameters)
        size += arguments[i]->size;
    if (!spend(checker, size, ast->name.at))
        return NULL;
    EACH (i, function->parameters) {
        const Variable *parameter = function->parameters.at[i];
        Symbol *symbol = declare_symbol(&inner, (Name){parameter->name, parameter->at});
        symbol->value = within_range(checker->arena, function, parameter, arguments[i], ast->name.at);
        symbol->argument = ast->operands.at[i];
        symbol->let = let_named_by(arguments[i], NULL);
    }
    const Expr *body = expect_type(checker, check_expr(&inner, definition->item->value), function->body_at,
                                   function->result->type, "the result");
    return within_range(checker->arena, function, function->result, body, ast->name.at);
}

bool may_name_argument(const Context *context, const Symbol *symbol)
{
    Checker *checker = context->checker;
    const Span at = symbol->argument->at;
    if (context->setting == IN_CONSTANT && !symbol->value->constant)
        ERROR(checker, at, "'%s' must be a constant, since the fun uses '%s' as one",
              span_text(checker->arena, at), symbol->name.text);
    else if (symbol->let && context->past_depth > symbol->let->past_depth)
        ERROR(checker, at, "'%s' is a 'let', and the fun puts this argument in '%s', which may not name one",
              symbol->let->name, context->past);
    else
        return true;
    return false;
}

bool names_what_looks_back(Checker *checker, Name name)
{
    Definition *definition = map_get(&checker->types.by_name, name.text);
    if (definition && definition->progress == NOT_STARTED)
        check_definition(checker, definition, name.at);
    return is_past_operator(name.text) ||
           (definition && definition->function && definition->function->looks_back);
}

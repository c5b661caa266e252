/* What a name in an expression stands for, and whether it may be named there. */
#include "sema/checker.h"

#include <string.h>

static void report_unknown(const Context *context, Name name)
{
    Checker *checker = context->checker;
    if (checker->diagnostics->errors >= MAX_ERRORS)
        return;
    Suggestion near = {.written = name.text};
    const char *labelled = NULL;
    for (size_t i = 0; context->symbols && i < context->symbols->names.count; i++) {
        const char *candidate = context->symbols->names.at[i];
        const char *dot = strrchr(candidate, '.');
        if (find_symbol(context, candidate))
            suggest(&near, candidate);
        if (dot && !labelled && same(dot + 1, name.text))
            labelled = candidate;
    }
    suggest_all(&near, checker->values.names);
    const char *const literals[] = {"true", "false", "first"};
    for (size_t i = 0; i < COUNT_OF(literals); i++)
        suggest(&near, literals[i]);
    near.nearest = labelled ? labelled : near.nearest;
    if (map_get(&checker->units.by_name, name.text))
        ERROR(checker, name.at,
              "'%s' is a component or a system, not a value; only the outputs of a labelled part "
              "have a prefix",
              name.text);
    else if (map_get(&checker->types.by_name, name.text))
        ERROR(checker, name.at, "'%s' is a type or a function, not a value", name.text);
    else
        ERROR(checker, name.at, "unknown name '%s'%s", name.text, suggestion_text(checker->arena, &near));
}

static bool may_name(const Context *context, const Variable *variable, Name name)
{
    const char *problem = NULL;
    if (context->setting == IN_CONSTANT)
        problem = "is a variable, and a constant is needed here";
    else if (variable->kind == VARIABLE_STATE &&
             (context->setting == IN_CONTRACT || context->setting == IN_THROUGHOUT))
        problem =
            "is private state, and a contract may name only inputs and outputs; use an invariant, or make it "
            "an output";
    else if (variable->is_disturbance && context->setting != IN_RATE)
        problem = "is a disturbance, which only the rates of an 'ode' may name";
    else if (variable->ghost && context->setting == IN_STEP)
        problem = "is a ghost, which only clauses and 'ensures' may name";
    else if (variable->kind == VARIABLE_LOCAL && context->past_depth > variable->past_depth)
        problem = arena_format(context->checker->arena,
                               "is a 'let', and the operand of '%s' may not name one", context->past);
    if (problem)
        ERROR(context->checker, name.at, "'%s' %s", name.text, problem);
    return !problem;
}

void check_parameter(const Context *context, Symbol *symbol)
{
    Checker *checker = context->checker;
    if (symbol->progress == STARTED)
        ERROR(checker, symbol->name.at, "'%s' is defined in terms of itself", symbol->name.text);
    if (symbol->progress != NOT_STARTED)
        return;
    if (checker->depth > MAX_DEFINITION_DEPTH) {
        ERROR(checker, symbol->name.at, "'%s' ends too long a chain of definitions", symbol->name.text);
        return;
    }
    symbol->progress = STARTED;
    checker->depth++;
    const Type *type = check_type(context, symbol->parameter->type);
    const char *what = arena_format(checker->arena, "the parameter '%s'", symbol->name.text);
    if (type && symbol->bound)
        symbol->value = fit_closed(checker, symbol->bound, symbol->bound->at, type, what);
    else if (type && !symbol->is_bound && symbol->parameter->value)
        symbol->value = check_closed(context, symbol->parameter->value, type, what);
    if (symbol->value && symbol->value->computed) {
        Expr *settled = arena_copy(checker->arena, symbol->value, sizeof(Expr));
        settled->computed = false;
        symbol->value = settled;
    }
    checker->depth--;
    symbol->progress = FINISHED;
}

/* The value of a parameter or a quantifier's variable differs from one check to the next, so it is not kept.
 */
static void note_symbol(Checker *checker, Name use, const Symbol *symbol)
{
    const Variable *variable = symbol->variable;
    note_reference(checker, (Reference){.use = use.at,
                                        .definition = variable ? variable->at : symbol->name.at,
                                        .type = variable ? variable->type : NULL});
}

static const Expr *check_symbol(const Context *context, Symbol *symbol, Name name)
{
    if (symbol->is_label) {
        ERROR(context->checker, name.at, "'%s' is a part; name one of its outputs, as in '%s.x'", name.text,
              name.text);
        return NULL;
    }
    if (symbol->argument)
        return may_name_argument(context, symbol) ? symbol->value : NULL;
    if (symbol->parameter)
        check_parameter(context, symbol);
    const Variable *variable = symbol->variable;
    note_symbol(context->checker, name, symbol);
    if (symbol->value && (!variable || context->setting == IN_CONSTANT))
        return symbol->value;
    if (!variable || !may_name(context, variable, name) || !variable->type)
        return NULL;
    return symbol->value ? symbol->value : expr_variable(context->checker->arena, variable, name.at);
}

const Expr *check_name(const Context *context, Name name)
{
    Checker *checker = context->checker;
    Symbol *symbol = find_symbol(context, name.text);
    if (symbol)
        return check_symbol(context, symbol, name);
    if (same(name.text, "first"))
        return may_look_back(context, name)
                   ? expr_make(checker->arena, (Expr){.op = OP_FIRST, .type = &type_bool, .at = name.at})
                   : NULL;
    const Definition *definition = find_definition(checker, &checker->values, name);
    if (!definition && same(name.text, "pi")) {
        note_reference(checker, (Reference){.use = name.at, .type = &type_real});
        return expr_make(checker->arena, (Expr){.op = OP_PI, .type = &type_real, .at = name.at});
    }
    if (!definition)
        report_unknown(context, name);
    return definition ? definition->value : NULL;
}

Name labelled_name(const Context *context, const AstExpr *ast)
{
    if (ast->kind != AST_FIELD)
        return (Name){0};
    const AstExpr *owner = ast->operands.at[0];
    const Name prefix = owner->kind == AST_NAME ? owner->name : labelled_name(context, owner);
    const Symbol *label = prefix.text ? find_symbol(context, prefix.text) : NULL;
    if (!label || !label->is_label)
        return (Name){0};
    return (Name){dotted(context->checker->arena, prefix.text, ast->name.text), ast->at};
}

const Variable *check_variable(const Context *context, Name name)
{
    const Symbol *symbol = find_symbol(context, name.text);
    if (symbol)
        note_symbol(context->checker, name, symbol);
    if (symbol && symbol->variable)
        return may_name(context, symbol->variable, name) && symbol->variable->type ? symbol->variable : NULL;
    if (symbol || same(name.text, "first") || map_get(&context->checker->values.by_name, name.text))
        ERROR(context->checker, name.at, "'%s' is not a variable", name.text);
    else
        report_unknown(context, name);
    return NULL;
}

/* Literals, and expressions whose value must be known when the spec is compiled. */
#include "sema/checker.h"

#include <math.h>
#include <string.h>

#define LONGEST_WINDOW INT64_C(1000000000000000)

const Expr *check_number(Checker *checker, const AstExpr *ast)
{
    Arena *arena = checker->arena;
    Rational value = rational_parse_decimal(arena, ast->name.text);
    if (!value) {
        ERROR(checker, ast->name.at, "a number has at most %d digits and an exponent of at most %d",
              MAX_LITERAL_DIGITS, MAX_LITERAL_EXPONENT);
        return NULL;
    }
    if (ast->kind == AST_NUMBER)
        return expr_constant(arena, strpbrk(ast->name.text, ".eE") ? &type_real : &type_int, value, ast->at);
    if (same(ast->unit.text, "Hz") && mpq_sgn(value) == 0) {
        ERROR(checker, ast->at, "the rate must be above 0");
        return NULL;
    }
    const int64_t per_second = same(ast->unit.text, "s") ? 1 : same(ast->unit.text, "ms") ? 1000 : 1000000;
    value = same(ast->unit.text, "Hz") ? op_evaluate(arena, OP_DIVIDE, rational_of(arena, 1), value)
                                       : op_evaluate(arena, OP_DIVIDE, value, rational_of(arena, per_second));
    Expr *duration = (Expr *)expr_constant(arena, &type_real, value, ast->at);
    duration->seconds = 1;
    return duration;
}

bool check_representable(Checker *checker, const Expr *expr, Span at)
{
    int64_t whole = 0;
    for (size_t i = 0; i < expr->count; i++)
        if (!expr->operands[i]->name && (i == 0 || expr->operands[i] != expr->operands[i - 1]) &&
            !check_representable(checker, expr->operands[i], at))
            return false;
    if (expr->op != OP_CONSTANT)
        return true;
    const bool is_real = expr->type->kind == TYPE_REAL;
    if (is_real ? isfinite(rational_to_double(expr->value)) : rational_to_int64(expr->value, &whole))
        return true;
    ERROR(checker, expr->at.source ? expr->at : at, "this constant is too large for %s",
          is_real ? "a double" : "a 64-bit int");
    return false;
}

/* Says why an operation on constants has no value. False if there is nothing to say: it is irrational. */
static bool report_undefined(Checker *checker, const Expr *expr, const char *what)
{
    const bool guards = expr->op == OP_IF || expr->op == OP_AND || expr->op == OP_OR;
    bool on_constants = true;
    for (size_t i = 0; i < (guards ? 1 : expr->count); i++) {
        if (!expr->operands[i]->constant && report_undefined(checker, expr->operands[i], what))
            return true;
        on_constants = on_constants && expr->operands[i]->constant;
    }
    const char *problem = NULL;
    if (op_is_division(expr->op) && expr->operands[1]->constant && mpq_sgn(expr->operands[1]->value) == 0)
        problem = "divides by zero";
    else if (on_constants && expr->op == OP_SQRT && mpq_sgn(expr->operands[0]->value) < 0)
        problem = "takes the root of a negative number";
    else if ((expr->op == OP_LOG || expr->op == OP_POW) && expr->operands[0]->constant &&
             mpq_sgn(expr->operands[0]->value) <= 0)
        problem = expr->op == OP_LOG ? "takes the logarithm of a number that is not above 0"
                                     : "needs a whole exponent, or a base above 0";
    else if (on_constants && expr->op == OP_INDEX)
        problem = "has an index out of bounds";
    else if (on_constants && expr->op >= OP_ADD && expr->op <= OP_MOD)
        problem = "has too many digits";
    if (problem)
        ERROR(checker, expr->at, "%s %s", what, problem);
    return problem != NULL;
}

static const Expr *fill(Arena *arena, const Expr *value, const Type *type)
{
    const Expr *converted = expr_convert(arena, value, type);
    if (converted || type->kind != TYPE_ARRAY)
        return converted;
    const Expr *element = value->type->kind == TYPE_ARRAY ? NULL : fill(arena, value, type->element);
    if (!element)
        return NULL;
    const Expr **elements = NEW_ARRAY(arena, const Expr *, type->length);
    for (size_t i = 0; i < type->length; i++)
        elements[i] = element;
    return expr_make(
        arena,
        (Expr){
            .op = OP_AGGREGATE, .type = type, .at = value->at, .operands = elements, .count = type->length});
}

static bool require_exact(Checker *checker, const Expr *value, Span at, const char *what)
{
    if (!value->constant)
        ERROR(checker, at, "%s must be an exact constant, and '%s' has no exact value; write it as a decimal",
              what, span_text(checker->arena, at));
    return value->constant;
}

const Expr *fit_closed(Checker *checker, const Expr *value, Span at, const Type *type, const char *what)
{
    Arena *arena = checker->arena;
    if (!spend(checker, value->size + value->repeats + type->leaves, at))
        return NULL;
    const Expr *filled = fill(arena, value, type);
    if (!filled)
        return expect_type(checker, value, at, type, what);
    if ((type->has_range && !require_exact(checker, filled, at, what)) ||
        !check_representable(checker, filled, at))
        return NULL;
    const size_t leaf = expr_leaf_outside(arena, filled, type);
    if (leaf == SIZE_MAX)
        return filled;
    ERROR(checker, at, "%s is %s, outside the range %s", what, rational_text(arena, expr_leaf(filled, leaf)),
          type_range_text(arena, type_leaf(type, leaf)));
    return NULL;
}

static const Expr *check_defined(const Context *context, const AstExpr *ast, const char *what)
{
    Checker *checker = context->checker;
    const Context closed = {.checker = checker, .symbols = context->symbols, .setting = IN_CONSTANT};
    const Expr *value = check_expr(&closed, ast);
    return !value || (!value->constant && report_undefined(checker, value, what)) ? NULL : value;
}

const Expr *check_closed(const Context *context, const AstExpr *ast, const Type *type, const char *what)
{
    const Expr *value = check_defined(context, ast, what);
    return value ? fit_closed(context->checker, value, ast->at, type ? type : type_plain(value->type), what)
                 : NULL;
}

const Expr *check_stored_constant(const Context *context, const AstExpr *ast, const Type *type,
                                  const char *what, Direction direction)
{
    Checker *checker = context->checker;
    const Expr *value = check_defined(context, ast, what);
    if (!value)
        return NULL;
    value = with_pi_rounded(checker->arena, value, direction);
    value = fit_closed(checker, value, ast->at, type ? type : type_plain(value->type), what);
    return value && require_exact(checker, value, ast->at, what) ? value : NULL;
}

const Expr *check_constant(const Context *context, const AstExpr *ast, const Type *type, const char *what)
{
    const Expr *value = check_closed(context, ast, type, what);
    return value && require_exact(context->checker, value, ast->at, what) ? value : NULL;
}

bool check_whole(const Context *context, const AstExpr *ast, const char *what, int64_t *result)
{
    const Expr *value = check_constant(context, ast, &type_int, what);
    return value && rational_to_int64(value->value, result);
}

bool check_span_of_time(const Context *context, const AstExpr *ast, uint32_t period, const char *what,
                        int64_t *result)
{
    Checker *checker = context->checker;
    Arena *arena = checker->arena;
    const Expr *value = check_closed(context, ast, NULL, arena_format(arena, "a %s", what));
    if (!value || !expect_number(checker, value, ast->at, what) ||
        !require_exact(checker, value, ast->at, what))
        return false;
    const char *written = span_text(arena, ast->at);
    Rational count = value->value;
    if (value->type->kind == TYPE_REAL) {
        if (value->seconds != 1) {
            ERROR(checker, ast->at,
                  "the %s '%s' is neither a count nor a duration; write an int, or give it a unit: "
                  "s, ms or us",
                  what, written);
            return false;
        }
        if (!checker->spec->tick || period == 0)
            return false;
        const Rational step =
            op_evaluate(arena, OP_MULTIPLY, checker->spec->tick, rational_of(arena, period));
        count = op_evaluate(arena, OP_DIVIDE, count, step);
        if (!rational_is_whole(count)) {
            ERROR(checker, ast->at, "the %s '%s' is %s steps of %s s; it must be a whole number of them",
                  what, written, rational_text(arena, count), rational_text(arena, step));
            return false;
        }
    }
    if (rational_to_int64(count, result) && *result >= 0 && *result <= LONGEST_WINDOW)
        return true;
    ERROR(checker, ast->at, "the %s '%s' is %s", what, written, mpq_sgn(count) < 0 ? "negative" : "too long");
    return false;
}

uint32_t check_period(const Context *context, const AstExpr *ast)
{
    int64_t ticks = 0;
    if (!check_span_of_time(context, ast, 1, "period", &ticks))
        return 0;
    if (ticks >= 1 && ticks <= MAX_PERIOD)
        return (uint32_t)ticks;
    ERROR(context->checker, ast->at, "a period is from 1 to %d ticks, and '%s' is %lld", MAX_PERIOD,
          span_text(context->checker->arena, ast->at), (long long)ticks);
    return 0;
}

/* The past-time operators. A window with a lower bound is the plain operator, delayed. */
#include "sema/checker.h"

#include <inttypes.h>

/* A proof has a cell for each value that a delay holds. */
enum { MOST_DELAYED_VALUES = 100000, OPERATIONS_FOR_A_VALUE = 4 };

typedef struct Window {
    int64_t from, to; /* instants ago; `to` may be NO_WINDOW */
} Window;

bool may_look_back(const Context *context, Name name)
{
    if (context->setting >= IN_RATE) {
        ERROR(context->checker, name.at, "'%s' looks back to earlier ticks, and so has no meaning in %s",
              name.text,
              context->setting == IN_THROUGHOUT  ? "a guarantee that holds between ticks"
              : context->setting == IN_LOOKAHEAD ? "this line of a 'lookahead'"
                                                 : "an 'ode'");
        return false;
    }
    if (context->looks_back)
        *context->looks_back = true;
    else if (context->setting == IN_CONSTANT || context->setting == IN_FUNCTION)
        ERROR(context->checker, name.at,
              "'%s' has a meaning only in a clause or a step, or in a fun that they call", name.text);
    return context->looks_back || (context->setting != IN_CONSTANT && context->setting != IN_FUNCTION);
}

static const Expr *past_of(Arena *arena, Op op, Span at, const Expr *a, const Expr *b, int64_t number)
{
    const Expr *const operands[] = {a, b};
    return expr_make(
        arena,
        (Expr){
            .op = op, .type = a->type, .at = at, .operands = operands, .count = b ? 2 : 1, .number = number});
}

static const Expr *negation(Arena *arena, Span at, const Expr *p)
{
    return expr_unary(arena, OP_NOT, &type_bool, at, p);
}

/* False until so many instants have passed. */
static const Expr *delayed(Arena *arena, Span at, const Expr *p, int64_t instants)
{
    const Expr *no = expr_constant(arena, &type_bool, rational_of(arena, 0), at);
    return instants == 0 ? p : past_of(arena, OP_PRE, at, p, no, instants);
}

static const Expr *once_in(Arena *arena, Span at, const Expr *p, Window window)
{
    if (window.from == 0)
        return past_of(arena, OP_ONCE, at, p, NULL, window.to);
    const int64_t width = window.to - window.from;
    return delayed(arena, at, width == 0 ? p : past_of(arena, OP_ONCE, at, p, NULL, width), window.from);
}

/* If any q in the window will do, the latest will. */
static const Expr *since_in(Arena *arena, Span at, const Expr *p, const Expr *q, Window window)
{
    const Expr *ever = past_of(arena, OP_SINCE, at, p, q, NO_WINDOW);
    if (window.to == NO_WINDOW)
        return ever;
    const Expr *lately = expr_binary(arena, OP_AND, &type_bool, at, ever,
                                     past_of(arena, OP_ONCE, at, q, NULL, window.to - window.from));
    if (window.from == 0)
        return lately;
    const Expr *lapsed = past_of(arena, OP_ONCE, at, negation(arena, at, p), NULL, window.from - 1);
    return expr_binary(arena, OP_AND, &type_bool, at, negation(arena, at, lapsed),
                       delayed(arena, at, lately, window.from));
}

/* `pre` remembers the variables and the operators' memories under it, and not its operand's value. */
static size_t values_read(const Expr *expr)
{
    size_t count = expr->op == OP_VARIABLE ? expr->type->leaves : op_is_past(expr->op);
    for (size_t i = 0; i < expr->count && !expr->constant && count <= MOST_DELAYED_VALUES; i++)
        count += values_read(expr->operands[i]);
    return count;
}

static bool may_delay(Checker *checker, const AstExpr *ast, int64_t instants, size_t values)
{
    if (instants <= 1 || values == 0)
        return true;
    if (instants <= (int64_t)(MOST_DELAYED_VALUES / values))
        return spend(checker, OPERATIONS_FOR_A_VALUE * values * (size_t)instants, ast->name.at);
    ERROR(checker, ast->name.at,
          "this '%s' must keep %zu value%s for %" PRId64 " instants, and at most %d can be kept",
          ast->name.text, values, plural(values), instants, MOST_DELAYED_VALUES);
    return false;
}

/* In a fun, a length may be a parameter or a duration, and so is known only where the fun is called. */
static bool check_length(const Context *context, const AstExpr *ast, int64_t *instants)
{
    if (!context->looks_back)
        return check_span_of_time(context, ast, context->period, "window", instants);
    *instants = 1;
    return expect_number(context->checker, check_expr(context, ast), ast->at, "a window");
}

static bool check_window(const Context *context, const AstExpr *ast, size_t operands, Window *window)
{
    const size_t given = ast->operands.count - operands;
    if (given == 1 && same(ast->name.text, "since")) {
        ERROR(context->checker, ast->name.at,
              "'since' takes a window by both its ends, as in since(p, q, 0, 10)");
        return false;
    }
    const bool has_start = given < 2 || check_length(context, ast->operands.at[operands], &window->from);
    if ((given > 0 && !check_length(context, LAST(ast->operands), &window->to)) || !has_start)
        return false;
    if (given < 2 || window->from <= window->to)
        return true;
    ERROR(context->checker, ast->operands.at[operands]->at,
          "this window is empty: it goes from %" PRId64 " to %" PRId64
          " instants ago; write the smaller first",
          window->from, window->to);
    return false;
}

const Expr *check_past(const Context *context, const AstExpr *ast, Op op)
{
    Checker *checker = context->checker;
    Arena *arena = checker->arena;
    const Span at = ast->name.at;
    if (!may_look_back(context, ast->name))
        return NULL;
    Context inner = *context;
    inner.past = ast->name.text;
    inner.past_depth++;
    const Expr *x[2] = {NULL, NULL};
    const size_t count = op == OP_SINCE || op == OP_RESPONDS ? 2 : 1;
    bool sound = true;
    for (size_t i = 0; i < count; i++)
        sound = (x[i] = check_argument(&inner, ast, i, op == OP_PRE ? NULL : &type_bool)) && sound;
    Window window = {0, op == OP_PRE ? 1 : NO_WINDOW};
    if (!check_window(context, ast, count, &window) || !sound ||
        !(op == OP_PRE ? may_delay(checker, ast, window.to, window.to > 1 ? values_read(x[0]) : 0)
                       : may_delay(checker, ast, window.from, 1)))
        return NULL;
    if (op == OP_PRE && (x[0]->constant || window.to == 0))
        return x[0];
    if (op == OP_PRE || op == OP_RESPONDS)
        return past_of(arena, op, at, x[0], x[1], window.to);
    if (op == OP_SINCE)
        return since_in(arena, at, x[0], x[1], window);
    return same(ast->name.text, "historically")
               ? negation(arena, at, once_in(arena, at, negation(arena, at, x[0]), window))
               : once_in(arena, at, x[0], window);
}

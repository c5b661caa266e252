#include "sim/expr_text.h"

#include "base/text.h"

enum { DEEPEST = 8 };

/* With a rank, it stands between its operands, and a higher one binds tighter. */
static const struct {
    const char *word;
    int rank;
} spellings[] = {
    [OP_OR] = {"or", 1},     [OP_AND] = {"and", 2},    [OP_EQ] = {"==", 3},        [OP_NE] = {"!=", 3},
    [OP_LT] = {"<", 3},      [OP_LE] = {"<=", 3},      [OP_GT] = {">", 3},         [OP_GE] = {">=", 3},
    [OP_ADD] = {"+", 4},     [OP_SUBTRACT] = {"-", 4}, [OP_MULTIPLY] = {"*", 5},   [OP_DIVIDE] = {"/", 5},
    [OP_DIV] = {"div", 5},   [OP_MOD] = {"mod", 5},    [OP_NOT] = {"not", 0},      [OP_NEGATE] = {"-", 0},
    [OP_ABS] = {"abs", 0},   [OP_MIN] = {"min", 0},    [OP_MAX] = {"max", 0},      [OP_SQRT] = {"sqrt", 0},
    [OP_SIN] = {"sin", 0},   [OP_COS] = {"cos", 0},    [OP_TO_REAL] = {"real", 0}, [OP_FLOOR] = {"floor", 0},
    [OP_PRE] = {"pre", 0},   [OP_EXP] = {"exp", 0},    [OP_LOG] = {"log", 0},      [OP_ATAN] = {"atan", 0},
    [OP_TANH] = {"tanh", 0}, [OP_TAN] = {"tan", 0},    [OP_ATAN2] = {"atan2", 0},  [OP_POW] = {"pow", 0},
};

static const char *text_at(Arena *arena, const Expr *expr, int outer_rank, unsigned depth);

static const char *call_text(Arena *arena, const char *name, const Expr *expr, unsigned depth)
{
    Strings arguments = {0};
    for (size_t i = 0; i < expr->count; i++)
        PUSH(arena, arguments, text_at(arena, expr->operands[i], 0, depth + 1));
    return arena_format(arena, "%s(%s)", name, join(arena, arguments, ", "));
}

static const char *text_at(Arena *arena, const Expr *expr, int outer_rank, unsigned depth)
{
    const Expr *const *x = expr->operands;
    if (expr->name || expr->op == OP_VARIABLE)
        return expr->name ? expr->name : expr->variable->name;
    if (expr->op == OP_CONSTANT || expr->op == OP_PI)
        return expr->value ? type_value_text(arena, expr->type, expr->value) : "pi";
    if (depth == DEEPEST)
        return "...";
    if (expr->op == OP_FIELD)
        return dotted(arena, text_at(arena, x[0], 0, depth), x[0]->type->fields.at[expr->number].name);
    if (expr->op == OP_INDEX)
        return arena_format(arena, "%s[%s]", text_at(arena, x[0], 0, depth),
                            text_at(arena, x[1], 0, depth + 1));
    if (expr->op == OP_CALL)
        return call_text(arena, expr->function->name, expr, depth);
    if (expr->op >= COUNT_OF(spellings) || !spellings[expr->op].word)
        return "...";
    if (expr->op == OP_OR && x[0]->op == OP_NOT)
        return arena_format(arena, "(%s implies %s)", text_at(arena, x[0]->operands[0], 0, depth + 1),
                            text_at(arena, x[1], 0, depth + 1));
    const int rank = spellings[expr->op].rank;
    if (rank == 0 || expr->count != 2)
        return call_text(arena, spellings[expr->op].word, expr, depth);
    return arena_format(arena, rank < outer_rank ? "(%s %s %s)" : "%s %s %s",
                        text_at(arena, x[0], rank, depth + 1), spellings[expr->op].word,
                        text_at(arena, x[1], rank + 1, depth + 1));
}

const char *expr_text(Arena *arena, const Expr *expr)
{
    return text_at(arena, expr, 0, 0);
}

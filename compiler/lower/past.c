/* `first`, `pre` and the past-time operators, each as one cell of memory updated at the end of the slot.

   `pre(a - b)` is `pre(a) - pre(b)`: only variables are remembered, so no rounding error is stored and every
   clause shares them. An operand that may be undefined is evaluated at each instant and stored instead. */
#include "lower/memory.h"

static Cell operator_cell(const Lowerer *lowerer, const Expr *expr, const char *word, const Type *type,
                          Cells ghosts)
{
    return (Cell){.name = arena_format(lowerer->arena, "%s_at_%zu", word, span_line(expr->at)),
                  .type = type,
                  .ghost = ghosts.count > 0,
                  .past_operator = expr,
                  .is_subexpression = true};
}

static Cell *stored_operand(const Lowerer *lowerer, const Expr *expr)
{
    Memory *memory = find_memory(lowerer, expr, true);
    if (memory)
        return memory->cell;
    const Cells ghosts = ghosts_of(lowerer, expr);
    memory = new_memory(lowerer, expr, operator_cell(lowerer, expr, "pre", type_plain(expr->type), ghosts));
    Actions actions[2] = {{0}, {0}};
    const bool starts_false = expr->count == 2;
    for (unsigned lag = 0; lag < (starts_false ? 1U : 2U); lag++) {
        const Lowerer inner = at_instant(lowerer, &actions[lag], ghosts, lag);
        add_assign(&inner, code_cell(lowerer->arena, memory->cell), lower_expr(&inner, expr->operands[0]));
    }
    if (!starts_false)
        keep_prologue(lowerer, memory, actions[1]);
    keep_update(lowerer, actions[0]);
    return memory->cell;
}

/* The operands, and the memory as the last instant left it. */
typedef struct Now {
    const Code *p, *q, *memory;
} Now;

static const Code *count(Arena *arena, int64_t value)
{
    return code_number(arena, &type_int, value);
}

static const Code *is_running(Arena *arena, Now now)
{
    return code_binary(arena, OP_OR, now.p, code_binary(arena, OP_GT, now.memory, count(arena, 0)));
}

/* `once` with a window counts down the instants for which it still holds. `responds` counts up those for
   which the oldest unanswered request has waited. */
static const Code *holds_now(Arena *arena, const Expr *expr, Now now)
{
    if (expr->op == OP_SINCE)
        return code_binary(arena, OP_OR, now.q, code_binary(arena, OP_AND, now.p, now.memory));
    if (expr->op == OP_ONCE)
        return expr->number == NO_WINDOW ? code_binary(arena, OP_OR, now.p, now.memory)
                                         : is_running(arena, now);
    const Code *waiting =
        code_binary(arena, OP_AND, is_running(arena, now), code_unary(arena, OP_NOT, now.q));
    const Code *late = code_binary(arena, OP_GE, now.memory, count(arena, expr->number));
    return code_unary(arena, OP_NOT, code_binary(arena, OP_AND, waiting, late));
}

static const Code *next_memory(Arena *arena, const Expr *expr, Now now)
{
    if (expr->number == NO_WINDOW)
        return holds_now(arena, expr, now);
    if (expr->op == OP_ONCE) {
        const Code *less = code_binary(arena, OP_SUBTRACT, now.memory, count(arena, 1));
        return code_if(arena, now.p, count(arena, expr->number),
                       code_binary(arena, OP_MAX, less, count(arena, 0)));
    }
    const Code *waiting =
        code_binary(arena, OP_AND, is_running(arena, now), code_unary(arena, OP_NOT, now.q));
    const Code *more = code_binary(arena, OP_ADD, now.memory, count(arena, 1));
    const Code *capped = code_binary(arena, OP_MIN, more, count(arena, expr->number > 0 ? expr->number : 1));
    return code_if(arena, waiting, capped, count(arena, 0));
}

/* Nothing guards an operand, not even the other one. */
static Now lower_now(const Lowerer *lowerer, const Expr *expr, const Code *memory)
{
    const Code *operands[2] = {NULL, NULL};
    lower_operands(lowerer, expr, operands);
    for (size_t i = 0; expr->count == 2 && i < 2; i++)
        operands[i] = operands[i]->has_checks ? settle(lowerer, operands[i]) : operands[i];
    return (Now){operands[0], operands[1], memory};
}

static Cell *operator_memory(const Lowerer *lowerer, const Expr *expr)
{
    Arena *arena = lowerer->arena;
    const Memory *memory = find_memory(lowerer, expr, true);
    if (memory)
        return memory->cell;
    const Cells ghosts = ghosts_of(lowerer, expr);
    const char *word = expr->op == OP_ONCE ? "once" : expr->op == OP_SINCE ? "since" : "responds";
    const Type *type = &type_bool;
    if (expr->number != NO_WINDOW)
        type = type_ranged(arena, &type_int, rational_of(arena, 0),
                           rational_of(arena, expr->number > 0 ? expr->number : 1));
    memory = new_memory(lowerer, expr, operator_cell(lowerer, expr, word, type, ghosts));
    Actions update = {0};
    const Lowerer inner = at_instant(lowerer, &update, ghosts, 0);
    const Now now = lower_now(&inner, expr, code_cell(arena, memory->cell));
    /* The clause may not get as far as the operands at this instant, and so miss a NaN. */
    for (size_t i = 0; lowerer->monitor && lowerer->guarded && i < expr->count; i++)
        add_check(&inner, lowerer->monitor, i == 0 ? now.p : now.q, CBSA_CAUSE_NOT_FINITE)->only_reads = true;
    add_assign(&inner, now.memory, next_memory(arena, expr, now));
    keep_update(lowerer, update);
    return memory->cell;
}

const Code *lower_past(const Lowerer *lowerer, const Expr *expr)
{
    if (expr->op == OP_FIRST)
        return read_lagged(lowerer, first_instant(lowerer));
    if (expr->op != OP_PRE) {
        const Code *memory = read_lagged(lowerer, operator_memory(lowerer, expr));
        return holds_now(lowerer->arena, expr, lower_now(lowerer, expr, memory));
    }
    const bool is_stored = expr->count == 2 || may_be_undefined(expr->operands[0]);
    Lowerer earlier = *lowerer;
    earlier.lag += (unsigned)expr->number - is_stored;
    return is_stored ? read_lagged(&earlier, stored_operand(lowerer, expr))
                     : lower_expr(&earlier, expr->operands[0]);
}

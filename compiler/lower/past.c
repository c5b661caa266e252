/* `first`, `pre` and the past-time operators, each as one cell of memory updated at the end of the slot.

   `pre(a - b)` is `pre(a) - pre(b)`: only variables are remembered, so no rounding error is stored and every
   clause shares them. An operand that may be undefined is evaluated at each instant and stored instead. */
#include "lower/lowering.h"

typedef struct Memory {
    Cell *cell;
    bool has_prologue;
} Memory;

static uint64_t key_of(const Lowerer *lowerer, bool is_operator)
{
    return 4 * (uint64_t)lowerer->period + (is_operator ? lowerer->arithmetic : 0);
}

/* `subject` is the cell that is remembered, the expression of an operator, or NULL for `first`. */
static Memory *find_memory(const Lowerer *lowerer, const void *subject, bool is_operator)
{
    return map_get_pair(&lowerer->occurrence->memories, subject, key_of(lowerer, is_operator));
}

static Memory *new_memory(const Lowerer *lowerer, const void *subject, Cell shape)
{
    Occurrence *occurrence = lowerer->occurrence;
    shape.kind = CELL_MEMORY;
    shape.scope = occurrence->scope;
    Memory *memory = NEW(lowerer->arena, Memory);
    memory->cell = cell_new(lowerer->arena, lowerer->whole->program, shape);
    if (shape.past_operator && lowerer->in_monitor)
        note_use(lowerer->arena, &lowerer->whole->uses, memory->cell, USE_MONITOR_ONLY);
    map_put_pair(lowerer->arena, &occurrence->memories, subject, key_of(lowerer, subject && !shape.origin),
                 memory);
    map_put_pair(lowerer->arena, &occurrence->memories, memory->cell, 0, memory);
    return memory;
}

/* A lowerer for what runs at every instant, outside any guard. */
static Lowerer at_instant(const Lowerer *lowerer, Actions *out, Cells ghosts, unsigned lag)
{
    Lowerer inner = into(lowerer, out);
    inner.lag = lag;
    inner.guarded = false;
    inner.exact_constants = false;
    return open_ghostly(&inner, ghosts);
}

static void keep_update(const Lowerer *lowerer, Actions actions)
{
    PUSH(lowerer->arena, lowerer->occurrence->updates, ((Update){lowerer->period, actions}));
}

static Cell *first_instant(const Lowerer *lowerer)
{
    Arena *arena = lowerer->arena;
    const Memory *memory = find_memory(lowerer, NULL, false);
    if (memory)
        return memory->cell;
    const Expr *yes = expr_constant(arena, &type_bool, rational_of(arena, 1), (Span){0});
    memory = new_memory(lowerer, NULL, (Cell){.name = "first", .type = &type_bool, .initial = yes});
    Actions update = {0};
    const Lowerer inner = into(lowerer, &update);
    add_assign(&inner, code_cell(arena, memory->cell), code_number(arena, &type_bool, false));
    keep_update(lowerer, update);
    return memory->cell;
}

static void keep_prologue(const Lowerer *lowerer, Memory *memory, Actions actions)
{
    const Action start = {
        .kind = ACTION_IF, .value = code_cell(lowerer->arena, first_instant(lowerer)), .body = actions};
    action_add(lowerer->arena, &lowerer->occurrence->prologue, start);
    memory->has_prologue = true;
}

static Cell *previous(const Lowerer *lowerer, Cell *cell)
{
    Arena *arena = lowerer->arena;
    Memory *memory = find_memory(lowerer, cell, false);
    if (memory)
        return memory->cell;
    memory = new_memory(lowerer, cell,
                        (Cell){.name = arena_format(arena, "pre_%s", cell->name),
                               .type = cell->type,
                               .ghost = cell->ghost,
                               .origin = cell,
                               .is_subexpression = cell->is_subexpression});
    const Cells ghosts = if_ghost(arena, cell);
    Actions update = {0};
    const Lowerer inner = at_instant(lowerer, &update, ghosts, 0);
    add_assign(&inner, code_cell(arena, memory->cell), code_cell(arena, cell));
    keep_update(lowerer, update);
    const Memory *source = map_get_pair(&lowerer->occurrence->memories, cell, 0);
    if (source && source->has_prologue) {
        Actions start = {0};
        const Lowerer starter = at_instant(lowerer, &start, ghosts, 0);
        add_assign(&starter, code_cell(arena, memory->cell), code_cell(arena, cell));
        keep_prologue(lowerer, memory, start);
    }
    return memory->cell;
}

const Code *read_lagged(const Lowerer *lowerer, Cell *cell)
{
    for (unsigned i = 0; i < lowerer->lag; i++)
        cell = previous(lowerer, cell);
    return code_cell(lowerer->arena, cell);
}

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
    for (unsigned lag = 0; lag < 2; lag++) {
        const Lowerer inner = at_instant(lowerer, &actions[lag], ghosts, lag);
        add_assign(&inner, code_cell(lowerer->arena, memory->cell), lower_expr(&inner, expr->operands[0]));
    }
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
static Now lower_now(const Lowerer *lowerer, const Expr *expr, Cell *memory)
{
    const Code *operands[2] = {NULL, NULL};
    lower_operands(lowerer, expr, operands);
    for (size_t i = 0; expr->count == 2 && i < 2; i++)
        operands[i] = operands[i]->has_checks ? settle(lowerer, operands[i]) : operands[i];
    return (Now){operands[0], operands[1], code_cell(lowerer->arena, memory)};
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
    const Now now = lower_now(&inner, expr, memory->cell);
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
        Cell *memory = read_lagged(lowerer, operator_memory(lowerer, expr))->cell;
        return holds_now(lowerer->arena, expr, lower_now(lowerer, expr, memory));
    }
    if (may_be_undefined(expr->operands[0]))
        return read_lagged(lowerer, stored_operand(lowerer, expr));
    Lowerer earlier = *lowerer;
    earlier.lag++;
    return lower_expr(&earlier, expr->operands[0]);
}

void add_updates(const Lowerer *lowerer)
{
    const Occurrence *occurrence = lowerer->occurrence;
    Periods periods = {0};
    EACH (i, occurrence->updates)
        add_period(lowerer->arena, &periods, occurrence->updates.at[i].period);
    if (periods.count > 0)
        add_comment(lowerer, "Remember this instant.", (Span){0});
    EACH (i, periods) {
        const Lowerer inner = open_if(lowerer, due(lowerer, periods.at[i]), NULL);
        for (size_t j = occurrence->updates.count; j-- > 0;)
            if (occurrence->updates.at[j].period == periods.at[i])
                actions_append(lowerer->arena, inner.out, occurrence->updates.at[j].actions);
    }
}

/* Loops, and the lets that hold their operands. For a proof a loop is written out, round by round. So is one
   that calls C, since a recording keeps one answer for each call in the code. */
#include "lower/lowering.h"

static bool is_written_out(const Lowerer *lowerer, const Variable *counter, bool calls_c)
{
    return lowerer->whole->for_proof || calls_c || counter->count == 1;
}

void lower_rounds(const Lowerer *lowerer, const Variable *counter, bool calls_c, RoundLowerer *lower_round,
                  void *context)
{
    Arena *arena = lowerer->arena;
    Program *program = lowerer->whole->program;
    Lowerer inner = *lowerer;
    inner.exact_constants = false;
    if (is_written_out(lowerer, counter, calls_c)) {
        inner.written_out = true;
        for (size_t i = 0; i < counter->count; i++) {
            const Code *value = code_number(arena, &type_int, counter->first + (int64_t)i);
            bind_both_ways(&inner, counter, value);
            lower_round(&inner, value, context);
        }
        return;
    }
    Action *action =
        action_add_loop(arena, program, lowerer->out, counter->name, counter->first, counter->count);
    Loop *loop = action->loop;
    const Code *value = code_cell(arena, loop->counter);
    inner.out = &action->body;
    bind_both_ways(&inner, counter, value);
    lower_round(&inner, value, context);
    for (size_t i = loop->counter->index + 1; i < program->cells.count; i++)
        if (program->cells.at[i]->kind == CELL_LOCAL)
            PUSH(arena, loop->locals, program->cells.at[i]);
}

/* Nothing is written within an expression, so a place that reports nothing needs no copy. */
static void bind_value(const Lowerer *lowerer, const Expr *let)
{
    Lowerer inner = *lowerer;
    inner.exact_constants = false;
    const Code *value = lower_expr(&inner, let->operands[0]);
    if (value->op != OP_CONSTANT && (!code_is_place(value) || value->has_checks)) {
        const Code *local = new_temporary(lowerer, let->variable->name, value->type);
        add_assign(lowerer, local, value);
        value = local;
    }
    bind_local(lowerer, let->variable, value);
}

const Code *lower_let_in(const Lowerer *lowerer, const Expr *expr)
{
    const Lowerer running = as_it_runs(lowerer);
    /* C is given doubles, even by a clause. */
    if (running.arithmetic != lowerer->arithmetic && expr_reaches_extern(expr->operands[1]))
        bind_value(&running, expr);
    bind_value(lowerer, expr);
    return lower_expr(lowerer, expr->operands[1]);
}

typedef struct Filling {
    const Expr *loop;
    const Code *place;
} Filling;

static void fill_element(const Lowerer *lowerer, const Code *counter, void *context)
{
    Arena *arena = lowerer->arena;
    const Filling *filling = context;
    const int64_t first = filling->loop->variable->first;
    const Code *position =
        counter->op == OP_CONSTANT ? code_number(arena, &type_int, counter->number - first)
        : first == 0               ? counter
                     : code_binary(arena, OP_SUBTRACT, counter, code_number(arena, &type_int, first));
    Filling element = {filling->loop->operands[0], code_binary(arena, OP_INDEX, filling->place, position)};
    if (element.loop->op == OP_TABULATE)
        lower_rounds(lowerer, element.loop->variable, expr_reaches_extern(element.loop), fill_element,
                     &element);
    else
        add_assign(lowerer, element.place, lower_expr(lowerer, element.loop));
}

const Code *lower_tabulate(const Lowerer *lowerer, const Expr *expr)
{
    Filling filling = {expr, new_temporary(lowerer, "built", expr->type)};
    lower_rounds(lowerer, expr->variable, expr_reaches_extern(expr), fill_element, &filling);
    return filling.place;
}

typedef struct Folding {
    const Expr *loop;
    const Code *so_far;
} Folding;

static void fold_round(const Lowerer *lowerer, const Code *counter, void *context)
{
    Folding *folding = context;
    bind_local(lowerer, folding->loop->carried, folding->so_far);
    const Code *next = lower_expr(lowerer, folding->loop->operands[1]);
    if (counter->op != OP_CONSTANT)
        add_assign(lowerer, folding->so_far, next);
    else
        folding->so_far = next->has_checks ? settle(lowerer, next) : next;
}

const Code *lower_fold(const Lowerer *lowerer, const Expr *expr)
{
    Lowerer inner = *lowerer;
    inner.exact_constants = false;
    const bool calls_c = expr_reaches_extern(expr);
    Folding folding = {expr, lower_expr(&inner, expr->operands[0])};
    if (!is_written_out(lowerer, expr->variable, calls_c)) {
        const Code *carried = new_temporary(lowerer, expr->carried->name, expr->type);
        add_assign(lowerer, carried, folding.so_far);
        folding.so_far = carried;
    }
    lower_rounds(lowerer, expr->variable, calls_c, fold_round, &folding);
    return folding.so_far;
}

void assign_choice_in_loops(const Lowerer *lowerer, const Code *chosen, const Code *condition,
                            const Code *yes, const Code *no)
{
    Arena *arena = lowerer->arena;
    if (chosen->type->kind != TYPE_ARRAY) {
        for (size_t leaf = 0; leaf < chosen->type->leaves; leaf++)
            add_assign(lowerer, code_leaf(arena, chosen, leaf),
                       code_if(arena, condition, code_leaf(arena, yes, leaf), code_leaf(arena, no, leaf)));
        return;
    }
    Action *action =
        action_add_loop(arena, lowerer->whole->program, lowerer->out, "i", 0, chosen->type->length);
    const Lowerer inner = into(lowerer, &action->body);
    const Code *i = code_cell(arena, action->loop->counter);
    assign_choice_in_loops(&inner, code_binary(arena, OP_INDEX, chosen, i), condition,
                           code_binary(arena, OP_INDEX, yes, i), code_binary(arena, OP_INDEX, no, i));
}

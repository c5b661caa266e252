/* The small pieces that every part of lowering builds with. */
#include "lower/lowering.h"

Lowerer into(const Lowerer *lowerer, Actions *out)
{
    Lowerer inner = *lowerer;
    inner.out = out;
    return inner;
}

Lowerer open_if(const Lowerer *lowerer, const Code *condition, Lowerer *otherwise)
{
    if (code_is(condition, true) && !otherwise)
        return *lowerer;
    Action *action =
        action_add(lowerer->arena, lowerer->out, (Action){.kind = ACTION_IF, .value = condition});
    const Lowerer body = into(lowerer, &action->body);
    if (otherwise)
        *otherwise = into(lowerer, &action->otherwise);
    return body;
}

Lowerer open_ghostly(const Lowerer *lowerer, Cells ghosts)
{
    if (ghosts.count == 0)
        return *lowerer;
    return into(
        lowerer,
        &action_add(lowerer->arena, lowerer->out, (Action){.kind = ACTION_GHOSTLY, .ghosts = ghosts})->body);
}

static void collect_ghosts(const Lowerer *lowerer, const Expr *expr, Cells *ghosts)
{
    for (size_t i = 0; i < expr->count && !expr->constant; i++)
        collect_ghosts(lowerer, expr->operands[i], ghosts);
    if (expr->op != OP_VARIABLE || !expr->variable->ghost)
        return;
    Cell *cell = variable_cell(lowerer, expr->variable);
    EACH (i, *ghosts)
        if (ghosts->at[i] == cell)
            return;
    PUSH(lowerer->arena, *ghosts, cell);
}

Cells ghosts_of(const Lowerer *lowerer, const Expr *expr)
{
    Cells ghosts = {0};
    collect_ghosts(lowerer, expr, &ghosts);
    return ghosts;
}

Cells if_ghost(Arena *arena, Cell *cell)
{
    Cells ghosts = {0};
    if (cell->ghost)
        PUSH(arena, ghosts, cell);
    return ghosts;
}

void add_assign(const Lowerer *lowerer, const Code *target, const Code *value)
{
    action_add(lowerer->arena, lowerer->out,
               (Action){.kind = ACTION_ASSIGN, .target = target, .value = value});
}

void add_comment(const Lowerer *lowerer, const char *text, Span at)
{
    action_add(lowerer->arena, lowerer->out, (Action){.kind = ACTION_COMMENT, .text = text, .at = at});
}

Action *add_check(const Lowerer *lowerer, const Check *check, const Code *condition, cbsa_cause cause)
{
    return action_add(lowerer->arena, lowerer->out,
                      (Action){.kind = ACTION_CHECK,
                               .check = check,
                               .value = condition,
                               .cause = code_number(lowerer->arena, &type_cause, cause)});
}

void add_call(const Lowerer *lowerer, Call call, const Code **succeeded)
{
    Program *program = lowerer->whole->program;
    *succeeded = new_local(lowerer, "succeeded", &type_bool);
    call.scope = lowerer->occurrence->scope;
    call.succeeded = (*succeeded)->cell;
    call.index = program->calls.count;
    PUSH(lowerer->arena, program->calls, arena_copy(lowerer->arena, &call, sizeof call));
    action_add(lowerer->arena, lowerer->out, (Action){.kind = ACTION_CALL, .call = LAST(program->calls)});
}

const Check *find_check(const Lowerer *lowerer, Check shape)
{
    Arena *arena = lowerer->arena;
    Lowering *whole = lowerer->whole;
    shape.scope = lowerer->occurrence->scope;
    shape.id = dotted(arena, shape.scope->id, shape.id);
    shape.role = whole->for_proof ? shape.role : ROLE_MONITOR;
    if (whole->for_dead_ends && shape.kind != CHECK_MARKER)
        shape.role = ROLE_GIVEN;
    /* A call may have the name of a clause. A proof keeps them apart; a monitor reports them as one. */
    const char *key = whole->for_proof ? arena_format(arena, "%d%s", (int)shape.kind, shape.id) : shape.id;
    Check *check = map_get(&whole->checks, key);
    if (check)
        return check;
    shape.index = whole->program->checks.count;
    check = arena_copy(arena, &shape, sizeof shape);
    map_put(arena, &whole->checks, key, check);
    PUSH(arena, whole->program->checks, check);
    return check;
}

const Code *new_local(const Lowerer *lowerer, const char *name, const Type *type)
{
    const Cell shape = {
        .kind = CELL_LOCAL, .name = name, .type = type_plain(type), .scope = lowerer->occurrence->scope};
    return code_cell(lowerer->arena, cell_new(lowerer->arena, lowerer->whole->program, shape));
}

const Code *new_temporary(const Lowerer *lowerer, const char *name, const Type *type)
{
    const Code *temporary = new_local(lowerer, name, type);
    temporary->cell->is_subexpression = true;
    if (lowerer->guarded)
        note_use(lowerer->arena, &lowerer->whole->uses, temporary->cell, USE_UNDER_GUARD);
    return temporary;
}

const Code *settle(const Lowerer *lowerer, const Code *value)
{
    size_t offset = 0;
    if (value->op == OP_CONSTANT || place_is_fixed(value, &offset))
        return value;
    const Code *temporary = new_temporary(lowerer, "value", value->type);
    add_assign(lowerer, temporary, value);
    return temporary;
}

const Code *due(const Lowerer *lowerer, uint32_t period)
{
    if (period == 1)
        return code_number(lowerer->arena, &type_bool, true);
    add_period(lowerer->arena, &lowerer->whole->program->periods, period);
    return code_make(lowerer->arena, (Code){.op = OP_DUE, .type = &type_bool, .number = period});
}

/* It is made of pi, constants and + - * /, and no divisor is 0. */
static const Code *exact_end(Arena *arena, const Expr *end)
{
    if (end->op == OP_CONSTANT)
        return code_constant(arena, &type_real, end->value);
    if (end->op == OP_LET)
        return exact_end(arena, end->operands[1]);
    const Code *operands[2] = {NULL, NULL};
    for (size_t i = 0; i < end->count; i++)
        operands[i] = exact_end(arena, end->operands[i]);
    return code_make(arena,
                     (Code){.op = end->op, .type = &type_real, .operands = operands, .count = end->count});
}

static const Code *exactly_within(Arena *arena, const Code *number, const Type *type)
{
    if (!type->has_exact_end)
        return code_within(arena, number, type);
    const Code *low =
        type->exact_low ? exact_end(arena, type->exact_low) : code_constant(arena, &type_real, type->low);
    const Code *high =
        type->exact_high ? exact_end(arena, type->exact_high) : code_constant(arena, &type_real, type->high);
    return code_binary(arena, OP_AND, code_binary(arena, OP_LE, low, number),
                       code_binary(arena, OP_LE, number, high));
}

const Code *within(const Lowerer *lowerer, const Code *value, const Type *range)
{
    Arena *arena = lowerer->arena;
    if (!range->has_exact_end || !lowerer->whole->for_proof || lowerer->whole->on_doubles)
        return code_within(arena, value, type_as_stored(lowerer, range));
    Codes tests = {0};
    for (size_t leaf = 0; leaf < range->leaves; leaf++)
        PUSH(arena, tests, exactly_within(arena, code_leaf(arena, value, leaf), type_leaf(range, leaf)));
    return code_combine(arena, OP_AND, tests.at, tests.count);
}

const char *range_text(Arena *arena, const Variable *variable)
{
    const Type *type = variable->type;
    while (type->kind == TYPE_ARRAY)
        type = type->element;
    return arena_format(arena, "%s%s is in %s", type == variable->type ? "" : "each element of ",
                        variable->name, type->low ? type_range_text(arena, type) : type->name);
}

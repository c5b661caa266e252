#include "core/code.h"

#include "base/text.h"

#include <cbsa/cbsa.h>

#define CAUSE(name) [CBSA_CAUSE_##name] = "CAUSE_" #name

static const char *const causes[] = {
    CAUSE(NONE),         CAUSE(LEADER),        CAUSE(CONDITION),    CAUSE(WAITING),  CAUSE(DOUBT),
    CAUSE(ASSUMPTION),   CAUSE(FORCED),        CAUSE(REQUIRE),      CAUSE(FALSE),    CAUSE(CALL_FAILED),
    CAUSE(OUT_OF_RANGE), CAUSE(NOT_FINITE),    CAUSE(ZERO_DIVISOR), CAUSE(OVERFLOW), CAUSE(BAD_INDEX),
    CAUSE(SKIPPED),      CAUSE(NEGATIVE_ROOT), CAUSE(ARITHMETIC),   CAUSE(DOMAIN),
};

const Type type_cause = {.kind = TYPE_ENUM,
                         .name = "cause",
                         .leaves = 1,
                         .has_enum = true,
                         .members = {(const char **)causes, COUNT_OF(causes), COUNT_OF(causes)}};

Cell *cell_new(Arena *arena, Program *program, Cell shape)
{
    shape.index = program->cells.count;
    shape.offset = program->leaves;
    program->leaves += shape.type->leaves;
    program->features |= shape.type->has_real ? USES_REALS : 0;
    PUSH(arena, program->cells, arena_copy(arena, &shape, sizeof shape));
    return LAST(program->cells);
}

bool cell_is_variable(const Cell *cell)
{
    return cell->kind == CELL_INPUT || cell->kind == CELL_OUTPUT || cell->kind == CELL_STATE;
}

const char *cell_path(Arena *arena, const Cell *cell)
{
    return dotted(arena, cell->kind == CELL_STATE ? cell->scope->path : "", cell->name);
}

bool code_is(const Code *code, bool truth)
{
    return code->op == OP_CONSTANT && (mpq_sgn(code->value) != 0) == truth;
}

bool code_fits(const Code *code, size_t *allowance)
{
    if (*allowance == 0)
        return false;
    --*allowance;
    for (size_t i = 0; i < code->count; i++)
        if (!code_fits(code->operands[i], allowance))
            return false;
    return true;
}

static const Code *fold(Arena *arena, const Code *shape)
{
    const Code *const *operands = shape->operands;
    switch (shape->op) {
    case OP_IF: return operands[0]->op == OP_CONSTANT ? operands[code_is(operands[0], true) ? 1 : 2] : NULL;
    case OP_AND:
    case OP_OR: {
        const bool neutral = shape->op == OP_AND;
        if (code_is(operands[1], neutral) || code_is(operands[0], !neutral))
            return operands[0];
        if (code_is(operands[0], neutral) || (code_is(operands[1], !neutral) && !operands[0]->has_checks))
            return operands[1];
        return NULL;
    }
    case OP_NOT:
        if (operands[0]->op == OP_CONSTANT)
            return code_number(arena, &type_bool, code_is(operands[0], false));
        return operands[0]->op == OP_NOT ? operands[0]->operands[0] : NULL;
    default: return NULL;
    }
}

const Code *code_make(Arena *arena, Code shape)
{
    const Code *folded = fold(arena, &shape);
    if (folded)
        return folded;
    shape.has_checks = shape.check || (shape.procedure && shape.procedure->scope);
    shape.depth = 1;
    for (size_t i = 0; i < shape.count; i++) {
        shape.has_checks |= shape.operands[i]->has_checks;
        shape.depth = shape.operands[i]->depth >= shape.depth ? shape.operands[i]->depth + 1 : shape.depth;
    }
    shape.operands = arena_copy(arena, shape.operands, shape.count * sizeof(Code *));
    return arena_copy(arena, &shape, sizeof shape);
}

const Code *code_constant(Arena *arena, const Type *type, Rational value)
{
    Code shape = {.op = OP_CONSTANT, .type = type_plain(type), .value = value};
    if (type->kind == TYPE_REAL)
        shape.nearest = rational_to_double(value);
    else
        rational_to_int64(value, &shape.number);
    return code_make(arena, shape);
}

const Code *code_number(Arena *arena, const Type *type, int64_t value)
{
    return code_constant(arena, type, rational_of(arena, value));
}

const Code *code_cell(Arena *arena, Cell *cell)
{
    return code_make(arena, (Code){.op = OP_VARIABLE, .type = cell->type, .cell = cell});
}

const Code *code_unary(Arena *arena, Op op, const Code *a)
{
    const Type *type = op == OP_FINITE ? &type_bool : type_plain(a->type);
    return code_make(arena, (Code){.op = op, .type = type, .operands = &a, .count = 1});
}

const Code *code_binary(Arena *arena, Op op, const Code *a, const Code *b)
{
    const Code *const operands[] = {a, b};
    const Type *type = op_is_comparison(op) ? &type_bool
                       : op == OP_INDEX     ? a->type->element
                                            : type_plain(a->type);
    return code_make(arena, (Code){.op = op, .type = type, .operands = operands, .count = 2});
}

const Code *code_if(Arena *arena, const Code *condition, const Code *yes, const Code *no)
{
    const Code *const operands[] = {condition, yes, no};
    return code_make(arena,
                     (Code){.op = OP_IF, .type = type_plain(yes->type), .operands = operands, .count = 3});
}

const Code *code_within(Arena *arena, const Code *value, const Type *range)
{
    if (!range->has_range && !range->has_enum)
        return code_number(arena, &type_bool, true);
    return code_make(
        arena, (Code){.op = OP_WITHIN, .type = &type_bool, .operands = &value, .count = 1, .range = range});
}

const Code *code_calm(Arena *arena)
{
    return code_make(arena, (Code){.op = OP_CALM, .type = &type_bool});
}

const Code *code_substitute(Arena *arena, const Code *code, Replacer *replace, const void *context)
{
    const Code *replacement = code->op == OP_VARIABLE ? replace(context, code->cell) : NULL;
    if (replacement || code->count == 0)
        return replacement ? replacement : code;
    const Code **operands = NEW_ARRAY(arena, const Code *, code->count);
    for (size_t i = 0; i < code->count; i++)
        operands[i] = code_substitute(arena, code->operands[i], replace, context);
    Code shape = *code;
    shape.operands = operands;
    return code_make(arena, shape);
}

const Code *code_combine(Arena *arena, Op op, const Code *const *operands, size_t count)
{
    if (count == 1)
        return operands[0];
    const size_t half = (count + 1) / 2;
    const Code *left = code_combine(arena, op, operands, half);
    return code_binary(arena, op, left, code_combine(arena, op, operands + half, count - half));
}

const Code *code_child(Arena *arena, const Code *place, size_t child)
{
    if (place->type->kind == TYPE_ARRAY)
        return code_binary(arena, OP_INDEX, place, code_number(arena, &type_int, (int64_t)child));
    return code_make(arena, (Code){.op = OP_FIELD,
                                   .type = type_child(place->type, child),
                                   .operands = &place,
                                   .count = 1,
                                   .number = (int64_t)child});
}

const Code *code_leaf(Arena *arena, const Code *place, size_t leaf)
{
    if (type_is_scalar(place->type))
        return place;
    const size_t child = type_child_at(place->type, leaf);
    return code_leaf(arena, code_child(arena, place, child), leaf - type_child_offset(place->type, child));
}

bool code_is_place(const Code *code)
{
    return code->op == OP_VARIABLE || code->op == OP_FIELD || code->op == OP_INDEX;
}

Cell *place_cell(const Code *place)
{
    return place->op == OP_VARIABLE ? place->cell : place_cell(place->operands[0]);
}

bool place_is_fixed(const Code *place, size_t *offset)
{
    *offset = 0;
    if (place->op == OP_VARIABLE)
        return true;
    if (!code_is_place(place) || !place_is_fixed(place->operands[0], offset))
        return false;
    if (place->op == OP_INDEX && place->operands[1]->op != OP_CONSTANT)
        return false;
    const int64_t child = place->op == OP_INDEX ? place->operands[1]->number : place->number;
    *offset += type_child_offset(place->operands[0]->type, (size_t)child);
    return true;
}

Action *action_add(Arena *arena, Actions *actions, Action action)
{
    PUSH(arena, *actions, arena_copy(arena, &action, sizeof action));
    return LAST(*actions);
}

Action *action_add_loop(Arena *arena, Program *program, Actions *actions, const char *counter, int64_t first,
                        size_t count)
{
    Loop *loop = NEW(arena, Loop);
    *loop = (Loop){
        .counter = cell_new(arena, program, (Cell){.kind = CELL_LOCAL, .name = counter, .type = &type_int}),
        .first = first,
        .count = count};
    program->has_loops = true;
    return action_add(arena, actions, (Action){.kind = ACTION_LOOP, .loop = loop});
}

void actions_append(Arena *arena, Actions *actions, Actions more)
{
    EACH (i, more)
        PUSH(arena, *actions, more.at[i]);
}

bool cell_remembers(const Cell *cell)
{
    return cell->past_operator && cell->past_operator->op != OP_PRE;
}

bool visit_actions(Actions actions, ActionVisitor *visit, void *context)
{
    bool any = false;
    EACH (i, actions) {
        any |= visit_actions(actions.at[i]->body, visit, context);
        any |= visit_actions(actions.at[i]->otherwise, visit, context);
        any |= visit(context, actions.at[i]);
    }
    return any;
}

bool visit_program(const Program *program, ActionVisitor *visit, void *context)
{
    bool any = false;
    EACH (i, program->routines)
        any |= visit_actions(program->routines.at[i].body, visit, context);
    return any;
}

Cell *assigned_cell(const Action *action)
{
    return action->kind == ACTION_ASSIGN ? place_cell(action->target) : NULL;
}

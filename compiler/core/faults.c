/* Lets a proof know that a decision which meets a zero divisor, a bad index or a negative root runs the
   baseline. Only runs that break one of those obligations change, so no spec becomes wholly proved by this;
   it keeps one fault from refuting other clauses with runs that the C does not have.

   A fault travels as the flag of bounds.c does. Where it passes through a `let`, a temporary or a `pre`, a
   shadow cell says so. */
#include "core/lowering.h"

typedef struct Tracker {
    Arena *arena;
    Program *program;
    Map twins; /* of procedures: whether a call meets a fault */
} Tracker;

static const Code *meets_fault(Tracker *tracker, const Code *code);

static const Code *no_fault(Arena *arena)
{
    return code_number(arena, &type_bool, false);
}

/* The checks in `condition` are reached by the code that it was taken from, so it may be dropped. */
static const Code *only_if(Arena *arena, const Code *condition, const Code *fault)
{
    return code_is(fault, false) ? fault : code_binary(arena, OP_AND, condition, fault);
}

static Cell *new_shadow(const Tracker *tracker, const Cell *cell)
{
    Arena *arena = tracker->arena;
    return cell_new(arena, tracker->program,
                    (Cell){.kind = cell->kind,
                           .type = type_is_scalar(cell->type)
                                       ? &type_bool
                                       : type_array(arena, &type_bool, cell->type->leaves),
                           .scope = cell->scope,
                           .ghost = cell->ghost,
                           .name = arena_format(arena, "fault_in_%s", cell->name)});
}

/* Returns the position of the place's first leaf within its cell, and adds the faults of its indices. */
static const Code *position_of(Tracker *tracker, const Code *place, const Code **fault)
{
    Arena *arena = tracker->arena;
    size_t offset = 0;
    if (place_is_fixed(place, &offset))
        return code_number(arena, &type_int, (int64_t)offset);
    const Type *owner = place->operands[0]->type;
    const Code *start = position_of(tracker, place->operands[0], fault);
    if (place->op == OP_FIELD)
        return code_binary(
            arena, OP_ADD, start,
            code_number(arena, &type_int, (int64_t)type_child_offset(owner, (size_t)place->number)));
    const Code *index = place->operands[1];
    *fault = code_binary(arena, OP_OR, *fault, meets_fault(tracker, index));
    if (place->check) {
        const Code *below = code_binary(arena, OP_LT, index, code_number(arena, &type_int, 0));
        const Code *above =
            code_binary(arena, OP_GE, index, code_number(arena, &type_int, (int64_t)owner->length));
        *fault = code_binary(arena, OP_OR, *fault, code_binary(arena, OP_OR, below, above));
    }
    const Code *stride = code_number(arena, &type_int, (int64_t)place->type->leaves);
    return code_binary(arena, OP_ADD, start, code_binary(arena, OP_MULTIPLY, index, stride));
}

static const Code *place_meets_fault(Tracker *tracker, const Code *place)
{
    Arena *arena = tracker->arena;
    const Code *fault = no_fault(arena);
    const Code *position = position_of(tracker, place, &fault);
    Cell *shadow = place_cell(place)->shadow;
    if (!shadow)
        return fault;
    const Code *carried = code_cell(arena, shadow);
    return code_binary(arena, OP_OR, fault,
                       type_is_scalar(shadow->type) ? carried
                                                    : code_binary(arena, OP_INDEX, carried, position));
}

/* It takes the procedure's arguments, and then whether each scalar one met a fault. */
static Procedure *twin_of(Tracker *tracker, const Procedure *procedure)
{
    Arena *arena = tracker->arena;
    Procedure *twin = map_get_pair(&tracker->twins, procedure, 0);
    if (twin)
        return twin;
    twin = NEW(arena, Procedure);
    *twin = (Procedure){.name = procedure->name, .source = procedure->source};
    EACH (i, procedure->parameters)
        PUSH(arena, twin->parameters, procedure->parameters.at[i]);
    EACH (i, procedure->parameters) {
        Cell *parameter = procedure->parameters.at[i];
        if (type_is_scalar(parameter->type)) {
            parameter->shadow = new_shadow(tracker, parameter);
            PUSH(arena, twin->parameters, parameter->shadow);
        }
    }
    twin->result = new_shadow(tracker, procedure->result);
    twin->value = meets_fault(tracker, procedure->value);
    map_put_pair(arena, &tracker->twins, procedure, 0, twin);
    return twin;
}

static const Code *call_meets_fault(Tracker *tracker, const Code *call)
{
    Arena *arena = tracker->arena;
    Codes arguments = {0};
    bool possible = call->procedure->value->has_checks;
    for (size_t i = 0; i < call->count; i++)
        PUSH(arena, arguments, call->operands[i]);
    for (size_t i = 0; i < call->count; i++) {
        if (type_is_scalar(call->operands[i]->type)) {
            const Code *fault = meets_fault(tracker, call->operands[i]);
            possible |= !code_is(fault, false);
            PUSH(arena, arguments, fault);
        }
    }
    if (!possible)
        return no_fault(arena);
    return code_make(arena, (Code){.op = OP_CALL,
                                   .type = &type_bool,
                                   .operands = arguments.at,
                                   .count = arguments.count,
                                   .procedure = twin_of(tracker, call->procedure)});
}

static const Code *is_undefined(Arena *arena, const Code *code)
{
    if (!code->check)
        return no_fault(arena);
    const Code *operand = code->operands[code->count - 1];
    if (operand->op == OP_CONSTANT && mpq_sgn(operand->value) > 0)
        return no_fault(arena);
    return code_binary(arena, code->op == OP_SQRT ? OP_LT : OP_EQ, operand,
                       code_number(arena, operand->type, 0));
}

static const Code *meets_fault(Tracker *tracker, const Code *code)
{
    Arena *arena = tracker->arena;
    if (code_is_place(code))
        return place_meets_fault(tracker, code);
    if (code->op == OP_CALL)
        return call_meets_fault(tracker, code);
    const bool guards = code->op == OP_AND || code->op == OP_OR || code->op == OP_IF;
    const Code *fault = no_fault(arena);
    for (size_t i = 0; i < code->count; i++) {
        const Code *within_operand = meets_fault(tracker, code->operands[i]);
        if (guards && i > 0) {
            const Code *guard = code->operands[0];
            guard = code->op == OP_OR || i == 2 ? code_unary(arena, OP_NOT, guard) : guard;
            within_operand = only_if(arena, guard, within_operand);
        }
        fault = code_binary(arena, OP_OR, fault, within_operand);
    }
    return code_binary(arena, OP_OR, fault, is_undefined(arena, code));
}

static const Code *assigned_fault(Tracker *tracker, const Action *action, size_t leaf)
{
    Arena *arena = tracker->arena;
    Codes faults = {0};
    PUSH(arena, faults, meets_fault(tracker, code_leaf(arena, action->value, leaf)));
    EACH (i, action->arguments) {
        const Code *argument = action->arguments.at[i];
        const bool has_shadow = argument->op != OP_CONSTANT && place_cell(argument)->shadow;
        for (size_t j = 0; has_shadow && j < argument->type->leaves; j++)
            PUSH(arena, faults, meets_fault(tracker, code_leaf(arena, argument, j)));
    }
    return code_combine(arena, OP_OR, faults.at, faults.count);
}

static bool give_shadows(Tracker *tracker, Actions actions)
{
    bool added = false;
    EACH (i, actions) {
        const Action *action = actions.at[i];
        added |= give_shadows(tracker, action->body);
        added |= give_shadows(tracker, action->otherwise);
        Cell *cell = action->kind == ACTION_ASSIGN ? place_cell(action->target) : NULL;
        if (!cell || !cell->transparent || cell->remembers || cell->monitor_only)
            continue;
        for (size_t leaf = 0; !cell->shadow && leaf < action->value->type->leaves; leaf++) {
            if (!code_is(assigned_fault(tracker, action, leaf), false)) {
                cell->shadow = new_shadow(tracker, cell);
                added = true;
            }
        }
    }
    return added;
}

static void assign_shadow(Tracker *tracker, const Action *action, Actions *out)
{
    Arena *arena = tracker->arena;
    const Code *shadow = code_cell(arena, place_cell(action->target)->shadow);
    size_t offset = 0;
    place_is_fixed(action->target, &offset);
    for (size_t leaf = 0; leaf < action->target->type->leaves; leaf++)
        action_add(arena, out,
                   (Action){.kind = ACTION_ASSIGN,
                            .target = code_leaf(arena, shadow, offset + leaf),
                            .value = assigned_fault(tracker, action, leaf)});
}

static const Code *doubt_of(void *context, const Code *doubt)
{
    return meets_fault(context, doubt->operands[0]);
}

static void track(Tracker *tracker, Actions *actions)
{
    Actions all = {0};
    EACH (i, *actions) {
        Action *action = actions->at[i];
        track(tracker, &action->body);
        track(tracker, &action->otherwise);
        if (action->kind == ACTION_IF)
            action->value = resolve_doubt(tracker->arena, action->value, doubt_of, tracker);
        if (action->kind == ACTION_ASSIGN && place_cell(action->target)->shadow)
            assign_shadow(tracker, action, &all);
        PUSH(tracker->arena, all, action);
    }
    *actions = all;
}

void account_for_faults(Arena *arena, Program *program)
{
    if (program->instances.count == 0)
        return;
    Tracker tracker = {.arena = arena, .program = program};
    for (bool added = true; added;) {
        added = false;
        EACH (i, program->routines)
            added |= give_shadows(&tracker, program->routines.at[i].body);
    }
    EACH (i, program->routines)
        track(&tracker, &program->routines.at[i].body);
}

/* Lets a proof know that a decision which meets a zero divisor, a bad index or an argument outside its domain
   runs the baseline. Only runs that break one of those obligations change, so no spec becomes wholly proved
   by this; it keeps one fault from refuting other clauses with runs that the C does not have.

   A fault travels as the flag of bounds.c does. Where it passes through a `let`, a temporary or a `pre`, a
   shadow cell says so. */
#include "rounding/rounding.h"
#include "rounding/shadows.h"

typedef struct Tracker {
    Arena *arena;
    const CellUses *uses;
    Shadows shadows;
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

typedef struct IndexFaults {
    Tracker *tracker;
    const Code *any;
} IndexFaults;

static const Code *note_index_faults(void *context, const Code *element)
{
    IndexFaults *faults = context;
    Arena *arena = faults->tracker->arena;
    const Code *index = element->operands[1];
    faults->any = code_binary(arena, OP_OR, faults->any, meets_fault(faults->tracker, index));
    if (element->check) {
        const Code *length = code_number(arena, &type_int, (int64_t)element->operands[0]->type->length);
        const Code *below = code_binary(arena, OP_LT, index, code_number(arena, &type_int, 0));
        const Code *outside = code_binary(arena, OP_OR, below, code_binary(arena, OP_GE, index, length));
        faults->any = code_binary(arena, OP_OR, faults->any, outside);
    }
    return index;
}

static const Code *place_meets_fault(Tracker *tracker, const Code *place)
{
    IndexFaults faults = {tracker, no_fault(tracker->arena)};
    const Access access = access_of(tracker->arena, place, note_index_faults, &faults);
    if (!find_shadow(&tracker->shadows, place_cell(place)))
        return faults.any;
    return code_binary(tracker->arena, OP_OR, faults.any,
                       shadow_at(&tracker->shadows, place_cell(place), access.offset));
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
                                   .procedure = twin_of(&tracker->shadows, call->procedure)});
}

static const Code *is_undefined(Arena *arena, const Code *code)
{
    if (!code->check)
        return no_fault(arena);
    const Code *operand = code->operands[code->op == OP_POW ? 0 : code->count - 1];
    if (operand->op == OP_CONSTANT && mpq_sgn(operand->value) > 0)
        return no_fault(arena);
    const Op test = code->op == OP_SQRT ? OP_LT : code->op == OP_LOG || code->op == OP_POW ? OP_LE : OP_EQ;
    return code_binary(arena, test, code->op == OP_TAN ? code_unary(arena, OP_COS, operand) : operand,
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

static const Code *assigned_fault(void *context, const Action *action, size_t leaf)
{
    Tracker *tracker = context;
    Arena *arena = tracker->arena;
    Codes faults = {0};
    PUSH(arena, faults, meets_fault(tracker, code_leaf(arena, action->value, leaf)));
    EACH (i, action->arguments) {
        const Code *argument = action->arguments.at[i];
        const bool has_shadow =
            argument->op != OP_CONSTANT && find_shadow(&tracker->shadows, place_cell(argument));
        for (size_t j = 0; has_shadow && j < argument->type->leaves; j++)
            PUSH(arena, faults, meets_fault(tracker, code_leaf(arena, argument, j)));
    }
    return code_combine(arena, OP_OR, faults.at, faults.count);
}

static bool give_shadow(void *context, Action *action)
{
    Tracker *tracker = context;
    const Cell *cell = assigned_cell(action);
    if (!cell || !cell->is_subexpression || cell_remembers(cell) ||
        has_use(tracker->uses, cell, USE_MONITOR_ONLY))
        return false;
    for (size_t leaf = 0; !find_shadow(&tracker->shadows, cell) && leaf < action->value->type->leaves; leaf++)
        if (!code_is(assigned_fault(tracker, action, leaf), false))
            return shadow_of(&tracker->shadows, cell) != NULL;
    return false;
}

static const Code *fault_of(void *context, const Code *code)
{
    return meets_fault(context, code);
}

static const Code *doubt_of(void *context, const Code *doubt)
{
    return meets_fault(context, doubt->operands[0]);
}

static bool resolve(void *context, Action *action)
{
    Tracker *tracker = context;
    if (action->kind == ACTION_IF)
        action->value = resolve_doubt(tracker->arena, action->value, doubt_of, tracker);
    return false;
}

void account_for_faults(Arena *arena, Program *program, const CellUses *uses)
{
    if (program->instances.count == 0)
        return;
    Tracker tracker = {.arena = arena, .uses = uses};
    tracker.shadows = (Shadows){.arena = arena,
                                .program = program,
                                .kind = SHADOW_FAULT,
                                .of_code = fault_of,
                                .of_assignment = assigned_fault,
                                .context = &tracker};
    while (visit_program(program, give_shadow, &tracker))
        continue;
    visit_program(program, resolve, &tracker);
    assign_all_shadows(&tracker.shadows);
}

#include "replay/clause_signals.h"

typedef struct Origins {
    Codes codes;      /* all that a cell's value is made from */
    const Cell *copy; /* a variable that gets its value */
    size_t visitor;   /* the last check to come here, from 1 */
} Origins;

typedef struct Tracer {
    Arena *arena;
    Origins *cells;
    Codes *checks;     /* what each check evaluates */
    Codes conditions;  /* around the action at hand */
    size_t *signal_at; /* for each leaf, from 1; 0 where it is no signal */
    size_t most, check;
    Indices found;
} Tracer;

static void note_checks_in(Tracer *tracer, const Code *code)
{
    if (!code || !code->has_checks)
        return;
    if (code->check)
        PUSH(tracer->arena, tracer->checks[code->check->index], code);
    for (size_t i = 0; i < code->count; i++)
        note_checks_in(tracer, code->operands[i]);
}

static const Cell *root_of(const Code *place)
{
    while (place->op == OP_FIELD || place->op == OP_INDEX)
        place = place->operands[0];
    return place->op == OP_VARIABLE ? place->cell : NULL;
}

static void note_assignment(Tracer *tracer, const Action *action)
{
    const Cell *target = root_of(action->target);
    if (cell_is_variable(target)) {
        if (action->target->op == OP_VARIABLE && action->value->op == OP_VARIABLE)
            tracer->cells[action->value->cell->index].copy = target;
        return;
    }
    PUSH(tracer->arena, tracer->cells[target->index].codes, action->value);
    if (tracer->conditions.count > 0)
        PUSH(tracer->arena, tracer->cells[target->index].codes, LAST(tracer->conditions));
}

static void note_actions(Tracer *tracer, Actions actions)
{
    EACH (i, actions) {
        const Action *action = actions.at[i];
        note_checks_in(tracer, action->target);
        note_checks_in(tracer, action->value);
        if (action->kind == ACTION_ASSIGN)
            note_assignment(tracer, action);
        if (action->kind == ACTION_CHECK && action->check)
            PUSH(tracer->arena, tracer->checks[action->check->index], action->value);
        if (action->kind == ACTION_IF)
            PUSH(tracer->arena, tracer->conditions, action->value);
        note_actions(tracer, action->body);
        note_actions(tracer, action->otherwise);
        tracer->conditions.count -= action->kind == ACTION_IF;
    }
}

static void add_leaves(Tracer *tracer, const Cell *variable, size_t first, size_t count)
{
    for (size_t leaf = first; leaf < first + count && tracer->found.count < tracer->most; leaf++) {
        const size_t signal = leaf < variable->type->leaves ? tracer->signal_at[variable->offset + leaf] : 0;
        bool is_new = signal > 0;
        EACH (i, tracer->found)
            is_new &= tracer->found.at[i] != signal - 1;
        if (is_new)
            PUSH(tracer->arena, tracer->found, signal - 1);
    }
}

/* Narrows `*first` and `*count` to a place's leaves, as far as its indices are constants. */
static bool narrow(const Code *place, size_t *first, size_t *count)
{
    if (place->op == OP_VARIABLE)
        return true;
    const Code *index = place->op == OP_INDEX ? place->operands[1] : place;
    const Type *owner = place->operands[0]->type;
    if (!narrow(place->operands[0], first, count) || (index != place && index->op != OP_CONSTANT) ||
        (uint64_t)index->number >= type_child_count(owner))
        return false;
    *first += type_child_offset(owner, (size_t)index->number);
    *count = place->type->leaves;
    return true;
}

static void trace_code(Tracer *tracer, const Code *code);

static void trace_place(Tracer *tracer, const Code *place, const Cell *cell)
{
    size_t first = 0;
    size_t count = cell->type->leaves;
    narrow(place, &first, &count);
    while (cell->origin)
        cell = cell->origin;
    Origins *origins = &tracer->cells[cell->index];
    if (cell_is_variable(cell) || (origins->copy && cell->kind == CELL_LOCAL && !cell->is_subexpression)) {
        add_leaves(tracer, cell_is_variable(cell) ? cell : origins->copy, first, count);
    } else if (origins->visitor != tracer->check + 1) {
        origins->visitor = tracer->check + 1;
        EACH (i, origins->codes)
            trace_code(tracer, origins->codes.at[i]);
    }
}

static void trace_code(Tracer *tracer, const Code *code)
{
    if (!code || tracer->found.count == tracer->most)
        return;
    const Cell *cell = root_of(code);
    if (cell)
        trace_place(tracer, code, cell);
    for (; cell && code->op != OP_VARIABLE; code = code->operands[0])
        if (code->op == OP_INDEX)
            trace_code(tracer, code->operands[1]);
    for (size_t i = 0; !cell && i < code->count; i++)
        trace_code(tracer, code->operands[i]);
}

const Indices *clause_signals(Arena *arena, const Machine *machine, Signals signals, size_t most)
{
    const Program *program = machine->program;
    Tracer tracer = {.arena = arena,
                     .cells = NEW_ARRAY(arena, Origins, program->cells.count),
                     .checks = NEW_ARRAY(arena, Codes, program->checks.count),
                     .signal_at = NEW_ARRAY(arena, size_t, program->leaves),
                     .most = most};
    EACH (i, signals)
        tracer.signal_at[signals.at[i].value - machine->leaves] = i + 1;
    EACH (i, program->routines)
        note_actions(&tracer, program->routines.at[i].body);
    Indices *read = NEW_ARRAY(arena, Indices, program->checks.count);
    for (; tracer.check < program->checks.count; tracer.check++) {
        tracer.found = (Indices){0};
        EACH (i, tracer.checks[tracer.check])
            trace_code(&tracer, tracer.checks[tracer.check].at[i]);
        read[tracer.check] = tracer.found;
    }
    return read;
}

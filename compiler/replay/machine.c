#include "replay/machine.h"

#include "core/code.h"
#include "core/primitives.h"
#include "lookahead/tables.h"

#include <cbsa/arithmetic.h>
#include <string.h>

static Value evaluate(Machine *machine, const Code *code);
static void run_actions(Machine *machine, Actions actions);

static Value whole(int64_t value)
{
    return (Value){.whole = value};
}

static Value real(double value)
{
    return (Value){.real = value};
}

static bool holds(Machine *machine, const Code *code)
{
    return evaluate(machine, code).whole != 0;
}

Value *machine_cell(const Machine *machine, const Cell *cell)
{
    return &machine->leaves[cell->offset];
}

/* NULL where an index is out of bounds. */
static Value *locate(Machine *machine, const Code *place)
{
    if (place->op == OP_VARIABLE)
        return machine_cell(machine, place->cell);
    const Type *owner = place->operands[0]->type;
    Value *start = locate(machine, place->operands[0]);
    if (!start)
        return NULL;
    const int64_t child = place->op == OP_FIELD ? place->number : evaluate(machine, place->operands[1]).whole;
    if (place->check &&
        !cbsa_index(&machine->run, &machine->clauses[place->check->index], child, (int64_t)owner->length))
        return NULL;
    return start + type_child_offset(owner, (size_t)child);
}

static bool passes(Op test, const Value *leaves, const Type *type)
{
    for (size_t i = 0; !type_is_scalar(type) && i < type_child_count(type); i++)
        if (!passes(test, leaves + type_child_offset(type, i), type_child(type, i)))
            return false;
    if (test == OP_FINITE)
        return type->kind != TYPE_REAL || cbsa_finite(leaves->real);
    if (!type->low)
        return true;
    if (type->kind == TYPE_REAL)
        return leaves->real >= type->nearest_low && leaves->real <= type->nearest_high;
    int64_t low = 0;
    int64_t high = 0;
    rational_to_int64(type->low, &low);
    rational_to_int64(type->high, &high);
    return leaves->whole >= low && leaves->whole <= high;
}

static Value test_leaves(Machine *machine, const Code *code)
{
    const Code *operand = code->operands[0];
    const Type *type = code->op == OP_WITHIN ? code->range : operand->type;
    if (!type_is_scalar(operand->type))
        return whole(passes(code->op, locate(machine, operand), type));
    const Value value = evaluate(machine, operand);
    return whole(passes(code->op, &value, type));
}

static Value call_procedure(Machine *machine, const Code *code)
{
    const Procedure *procedure = code->procedure;
    /* An argument may call this same procedure, so none is stored until all are known. */
    Value scalars[code->count + 1];
    for (size_t i = 0; i < code->count; i++)
        if (type_is_scalar(code->operands[i]->type))
            scalars[i] = evaluate(machine, code->operands[i]);
    for (size_t i = 0; i < code->count; i++) {
        const Type *type = code->operands[i]->type;
        memmove(machine_cell(machine, procedure->parameters.at[i]),
                type_is_scalar(type) ? &scalars[i] : locate(machine, code->operands[i]),
                type->leaves * sizeof(Value));
    }
    run_actions(machine, procedure->before);
    const Value result = *machine_cell(machine, procedure->result) = evaluate(machine, procedure->value);
    run_actions(machine, procedure->after);
    return result;
}

static Value call_primitive(Primitive primitive, Value *x)
{
    cbsa_bounds *first = &x[0].bounds;
    switch (primitive) {
    case PRIMITIVE_OF_INT: cbsa_of_int(first, x[0].whole); break;
    case PRIMITIVE_OF_REAL: cbsa_of_real(first, x[0].real); break;
    case PRIMITIVE_OF_LITERAL: cbsa_of_literal(first, x[0].real); break;
    case PRIMITIVE_OF_ROUNDED: cbsa_of_rounded(first, x[0].real); break;
    case PRIMITIVE_ANY_INT: cbsa_any_int(first); break;
    case PRIMITIVE_ANY_REAL: cbsa_any_real(first); break;
    case PRIMITIVE_IF: cbsa_bounds_if(first, &x[1].bounds, &x[2].bounds); break;
    case PRIMITIVE_UNLESS_FINITE: cbsa_bounds_unless_finite(first, x[1].whole != 0); break;
    case PRIMITIVE_ELEMENT: cbsa_bounds_element(first, &x[1].bounds, x[2].whole); break;
    case PRIMITIVE_POSITION: return whole(cbsa_bounds_position(first, x[1].whole));
    case PRIMITIVE_DOUBT: return whole(cbsa_bounds_doubt(first, x[1].whole != 0));
    case PRIMITIVE_VERDICT: return whole(cbsa_bounds_verdict(first));
    case PRIMITIVE_FINITE: return whole(cbsa_bounds_finite(first));
    default:
        primitives[primitive].unary ? primitives[primitive].unary(first)
                                    : primitives[primitive].binary(first, &x[1].bounds);
    }
    return x[0];
}

static Value on_reals(cbsa_run *run, cbsa_clause *clause, Op op, double a, double b)
{
    switch (op) {
    case OP_EQ: return whole(a == b);
    case OP_NE: return whole(a != b);
    case OP_LT: return whole(a < b);
    case OP_LE: return whole(a <= b);
    case OP_GT: return whole(a > b);
    case OP_GE: return whole(a >= b);
    case OP_NEGATE: return real(-a);
    case OP_ADD: return real(a + b);
    case OP_SUBTRACT: return real(a - b);
    case OP_MULTIPLY: return real(a * b);
    case OP_DIVIDE: return real(clause ? cbsa_divide(run, clause, a, b) : a / b);
    case OP_ABS: return real(cbsa_fabs(a));
    case OP_MIN: return real(cbsa_fmin(a, b));
    case OP_MAX: return real(cbsa_fmax(a, b));
    case OP_SQRT: return real(clause ? cbsa_sqrt(run, clause, a) : cbsa_root(a));
    case OP_SIN: return real(cbsa_sin(a));
    case OP_COS: return real(cbsa_cos(a));
    case OP_EXP: return real(cbsa_exp(a));
    case OP_LOG: return real(cbsa_log(run, clause, a));
    case OP_ATAN: return real(cbsa_atan(a));
    case OP_TANH: return real(cbsa_tanh(a));
    case OP_TAN: return real(cbsa_tan(a));
    case OP_ATAN2: return real(cbsa_atan2(a, b));
    case OP_POW: return real(cbsa_pow(run, clause, a, b));
    default: return whole(cbsa_floor(run, clause, a));
    }
}

static Value on_wholes(cbsa_run *run, cbsa_clause *clause, Op op, int64_t a, int64_t b)
{
    switch (op) {
    case OP_NOT: return whole(a == 0);
    case OP_EQ: return whole(a == b);
    case OP_NE: return whole(a != b);
    case OP_LT: return whole(a < b);
    case OP_LE: return whole(a <= b);
    case OP_GT: return whole(a > b);
    case OP_GE: return whole(a >= b);
    case OP_NEGATE: return whole(cbsa_negate(run, clause, a));
    case OP_ADD: return whole(clause ? cbsa_add(run, clause, a, b) : a + b);
    case OP_SUBTRACT: return whole(clause ? cbsa_subtract(run, clause, a, b) : a - b);
    case OP_MULTIPLY: return whole(clause ? cbsa_multiply(run, clause, a, b) : a * b);
    case OP_DIV: return whole(cbsa_div(run, clause, a, b));
    case OP_MOD: return whole(cbsa_mod(run, clause, a, b));
    case OP_ABS: return whole(cbsa_abs(run, clause, a));
    case OP_MIN: return whole(cbsa_min(a, b));
    case OP_MAX: return whole(cbsa_max(a, b));
    default: return real((double)a);
    }
}

static Value evaluate_operation(Machine *machine, const Code *code)
{
    Value x[3] = {{0}, {0}, {0}};
    for (size_t i = 0; i < code->count; i++)
        x[i] = evaluate(machine, code->operands[i]);
    if (code->op == OP_PRIMITIVE)
        return call_primitive((Primitive)code->number, x);
    cbsa_clause *clause = code->check ? &machine->clauses[code->check->index] : NULL;
    return code->operands[0]->type->kind == TYPE_REAL
               ? on_reals(&machine->run, clause, code->op, x[0].real, x[1].real)
               : on_wholes(&machine->run, clause, code->op, x[0].whole, x[1].whole);
}

static Value evaluate(Machine *machine, const Code *code)
{
    const Code *const *operands = code->operands;
    switch (code->op) {
    case OP_CONSTANT: return code->type->kind == TYPE_REAL ? real(code->nearest) : whole(code->number);
    case OP_VARIABLE:
    case OP_FIELD:
    case OP_INDEX: {
        const Value *found = locate(machine, code);
        return found ? *found : whole(0);
    }
    case OP_IF: return evaluate(machine, operands[holds(machine, operands[0]) ? 1 : 2]);
    case OP_AND: return whole(holds(machine, operands[0]) && holds(machine, operands[1]));
    case OP_OR: return whole(holds(machine, operands[0]) || holds(machine, operands[1]));
    case OP_CALL: return call_procedure(machine, code);
    case OP_DUE: return whole(machine->run.tick % (uint64_t)code->number == 0);
    case OP_IEEE: return whole(true);
    case OP_CALM: return whole(machine->run.broken == 0);
    case OP_FORCED: return whole(machine->instances[code->instance->index].forced);
    case OP_WITHIN:
    case OP_FINITE: return test_leaves(machine, code);
    default: return evaluate_operation(machine, code);
    }
}

static void assign(Machine *machine, const Action *action)
{
    const Type *type = action->target->type;
    const Value scalar = type_is_scalar(type) ? evaluate(machine, action->value) : whole(0);
    const Value *source = type_is_scalar(type) ? &scalar : locate(machine, action->value);
    Value *target = locate(machine, action->target);
    if (type == &type_cause)
        machine->refused_at[action->target->cell->index] = action->at;
    if (target && source)
        memmove(target, source, type->leaves * sizeof(Value));
    else if (target)
        memset(target, 0, type->leaves * sizeof(Value));
}

static void check(Machine *machine, const Action *action)
{
    if (holds(machine, action->value))
        return;
    const cbsa_cause cause = (cbsa_cause)evaluate(machine, action->cause).whole;
    if (action->check)
        cbsa_report(&machine->run, &machine->clauses[action->check->index], cause);
    if (cause != CBSA_CAUSE_NONE && action->target)
        *locate(machine, action->target) = whole(true);
}

static void decide(Machine *machine, const Action *action)
{
    const cbsa_cause cause = (cbsa_cause)evaluate(machine, action->value).whole;
    cbsa_decided(&machine->run, &machine->instances[action->instance->index], cause);
    if (machine->on_decision && cause != CBSA_CAUSE_SKIPPED)
        machine->on_decision(machine->observer, (Decision){action->instance, cause,
                                                           machine->refused_at[action->value->cell->index]});
}

static bool all_known(const Machine *machine, Cells ghosts)
{
    EACH (i, ghosts) {
        const Cell *cell = ghosts.at[i];
        while (cell->origin)
            cell = cell->origin;
        if (cell->ghost && cell_is_variable(cell) && !machine->known[cell->index])
            return false;
    }
    return true;
}

static void clear(Machine *machine, Cells cells)
{
    EACH (i, cells)
        memset(machine_cell(machine, cells.at[i]), 0, cells.at[i]->type->leaves * sizeof(Value));
}

static bool accepts(const Machine *machine, const Call *call)
{
    Arena scratch = {0};
    const Cell *cell = call->reads.at[0].cell;
    double *arguments = NEW_ARRAY(&scratch, double, cell->type->leaves);
    for (size_t i = 0; i < cell->type->leaves; i++)
        arguments[i] = machine_cell(machine, cell)[i].real;
    const Workspace room = workspace_for(&scratch, &call->tables->guard);
    const size_t steps = steps_to_accept(&call->tables->guard, arguments, room);
    arena_release(&scratch);
    return steps > 0;
}

static void run_loop(Machine *machine, const Action *action)
{
    const Loop *loop = action->loop;
    for (size_t i = 0; i < loop->count; i++) {
        clear(machine, loop->locals);
        *machine_cell(machine, loop->counter) = whole(loop->first + (int64_t)i);
        run_actions(machine, action->body);
    }
}

static void run_actions(Machine *machine, Actions actions)
{
    EACH (i, actions) {
        const Action *action = actions.at[i];
        switch (action->kind) {
        case ACTION_COMMENT: break;
        case ACTION_ASSIGN: assign(machine, action); break;
        case ACTION_IF:
            run_actions(machine, holds(machine, action->value) ? action->body : action->otherwise);
            break;
        case ACTION_LOOP: run_loop(machine, action); break;
        case ACTION_CHECK: check(machine, action); break;
        case ACTION_CALL:
            *machine_cell(machine, action->call->succeeded) =
                whole(action->call->kind == CALL_LOOKAHEAD
                          ? accepts(machine, action->call)
                          : machine->answer(machine->context, machine, action->call));
            break;
        case ACTION_GHOSTLY:
            if (all_known(machine, action->ghosts))
                run_actions(machine, action->body);
            break;
        case ACTION_DECIDED: decide(machine, action); break;
        }
    }
}

static Value initial_leaf(const Machine *machine, const Cell *cell, size_t leaf)
{
    const Type *type = type_leaf(cell->type, leaf);
    if (type->kind == TYPE_BOUNDS && !cell->is_ring) {
        Value plain = machine_cell(machine, cell->origin)[leaf];
        const bool is_real = type_leaf(cell->origin->type, leaf)->kind == TYPE_REAL;
        return call_primitive(is_real ? PRIMITIVE_OF_REAL : PRIMITIVE_OF_INT, &plain);
    }
    if (cell->origin)
        return machine_cell(machine, cell->origin)[leaf];
    const Rational initial = expr_leaf(cell->initial, leaf);
    Value value = whole(0);
    if (initial && type->kind == TYPE_REAL)
        value.real = rational_to_double(initial);
    else if (initial)
        rational_to_int64(initial, &value.whole);
    return value;
}

Machine *machine_new(Arena *arena, const Program *program, Answer *answer, void *context)
{
    Machine *machine = NEW(arena, Machine);
    *machine = (Machine){.program = program,
                         .answer = answer,
                         .context = context,
                         .leaves = NEW_ARRAY(arena, Value, program->leaves),
                         .refused_at = NEW_ARRAY(arena, Span, program->cells.count),
                         .known = NEW_ARRAY(arena, bool, program->cells.count),
                         .clauses = NEW_ARRAY(arena, cbsa_clause, program->checks.count),
                         .instances = NEW_ARRAY(arena, cbsa_simplex, program->instances.count)};
    EACH (i, program->cells) {
        Cell *cell = program->cells.at[i];
        for (size_t leaf = 0; leaf < cell->type->leaves; leaf++)
            machine_cell(machine, cell)[leaf] = initial_leaf(machine, cell, leaf);
        if (cell->kind == CELL_LOCAL)
            PUSH(arena, machine->locals, cell);
    }
    EACH (i, program->checks)
        machine->clauses[i].id = program->checks.at[i]->id;
    EACH (i, program->instances) {
        const Instance *instance = program->instances.at[i];
        machine->instances[i] =
            (cbsa_simplex){.id = instance->id,
                           .can_be_forced = instance->can_be_forced,
                           .controller = (cbsa_controller)machine_cell(machine, instance->selector)->whole};
    }
    return machine;
}

void machine_copy_cells(Machine *to, const Machine *from, const Program *program)
{
    size_t start = 0;
    EACH (i, program->cells) {
        const Cell *cell = program->cells.at[i];
        if (!cell->is_ring)
            continue;
        memcpy(to->leaves + start, from->leaves + start, (cell->offset - start) * sizeof *to->leaves);
        start = cell->offset + cell->type->leaves;
    }
    memcpy(to->leaves + start, from->leaves + start, (program->leaves - start) * sizeof *to->leaves);
}

void machine_restart_memories(Machine *machine)
{
    EACH (i, machine->program->cells) {
        const Cell *cell = machine->program->cells.at[i];
        for (size_t leaf = 0; cell->origin && leaf < cell->type->leaves; leaf++)
            machine_cell(machine, cell)[leaf] = initial_leaf(machine, cell, leaf);
    }
}

unsigned machine_tick(Machine *machine)
{
    clear(machine, machine->locals);
    const Program *program = machine->program;
    const bool is_well =
        program->all_is_well && !machine->after_routine && holds(machine, program->all_is_well);
    if (is_well)
        run_actions(machine, program->when_well);
    for (size_t i = 0; !is_well && i < program->routines.count; i++) {
        run_actions(machine, program->routines.at[i].body);
        if (machine->after_routine)
            machine->after_routine(machine->context, &program->routines.at[i]);
    }
    return cbsa_end_tick(&machine->run);
}

int64_t instants_waited(const Machine *machine, const Cell *cell)
{
    return cell->past_operator && cell->past_operator->op == OP_RESPONDS ? machine_cell(machine, cell)->whole
                                                                         : 0;
}

/* Units: what happens in a slot and in which order, and who shows what.

   One walk serves both purposes. In a proof the outermost unit's assumptions are given and its guarantees are
   goals; for its parts it is the other way round, and their outputs are anything. */
#include "lower/lowering.h"

static bool is_outermost(const Lowerer *lowerer)
{
    return lowerer->occurrence->scope->part == NULL;
}

static const Unit *unit_of(const Lowerer *lowerer)
{
    return lowerer->occurrence->scope->unit;
}

static bool takes_parts_as_contracts(const Lowering *whole)
{
    return whole->for_proof && !whole->for_dead_ends;
}

static bool is_opaque(const Lowerer *lowerer)
{
    return unit_of(lowerer)->kind == UNIT_EXTERN ||
           (takes_parts_as_contracts(lowerer->whole) && !is_outermost(lowerer));
}

static Lowerer when_any_due(const Lowerer *lowerer, Periods periods)
{
    const Code *any = code_number(lowerer->arena, &type_bool, false);
    EACH (i, periods)
        any = code_binary(lowerer->arena, OP_OR, any, due(lowerer, periods.at[i]));
    return open_if(lowerer, any, NULL);
}

/* An `ode`, and what holds throughout, have their places in the plant's slot. Of a system that is known by
   its contract, such a guarantee still holds at the end if nothing that it names can have changed since. */
static bool is_checked_elsewhere(const Lowerer *lowerer, const Clause *clause)
{
    if (clause->ode || clause->watched.count == 0)
        return clause->ode != NULL;
    return unit_of(lowerer)->kind == UNIT_EXTERN ? !is_outermost(lowerer)
                                                 : !is_opaque(lowerer) || clause->names_held;
}

/* Neighbours of one period share an `if`. */
static void lower_clauses(const Lowerer *lowerer, bool assumptions, Role role)
{
    const Clauses clauses = unit_of(lowerer)->clauses;
    Lowerer inner = *lowerer;
    uint32_t open_period = 1;
    EACH (i, clauses) {
        const Clause *clause = clauses.at[i];
        if ((clause->kind == CLAUSE_ASSUME) != assumptions || is_checked_elsewhere(lowerer, clause) ||
            (clause->kind == CLAUSE_INVARIANT && is_opaque(lowerer)))
            continue;
        if (clause->period != open_period)
            inner = open_if(lowerer, due(lowerer, clause->period), NULL);
        open_period = clause->period;
        lower_clause(&inner, clause, role);
    }
}

/* C can hand over an enum that is no member; nothing in a spec can make one. */
static bool needs_range_check(const Lowerer *lowerer, const Variable *variable, bool comes_from_c)
{
    return variable->type->has_range ||
           (variable->type->has_enum && comes_from_c && !lowerer->whole->for_proof);
}

static void lower_assumptions(const Lowerer *lowerer)
{
    const Unit *unit = unit_of(lowerer);
    const Role role = is_outermost(lowerer) ? ROLE_GIVEN : ROLE_GOAL;
    EACH (i, unit->variables) {
        const Variable *variable = unit->variables.at[i];
        if (variable->kind == VARIABLE_INPUT && needs_range_check(lowerer, variable, is_outermost(lowerer)))
            lower_range(lowerer, variable, role);
        if (variable->kind == VARIABLE_INPUT && is_outermost(lowerer))
            lower_finite_input(lowerer, variable);
    }
    lower_clauses(lowerer, true, role);
}

static void lower_guarantees(const Lowerer *lowerer)
{
    const Unit *unit = unit_of(lowerer);
    const Role role = is_opaque(lowerer) ? ROLE_GIVEN : ROLE_GOAL;
    const bool own_variables = unit->kind != UNIT_SYSTEM || is_opaque(lowerer);
    for (size_t i = 0; own_variables && i < unit->variables.count; i++) {
        const Variable *variable = unit->variables.at[i];
        const bool hidden =
            variable->kind == VARIABLE_INPUT || (variable->kind == VARIABLE_STATE && is_opaque(lowerer));
        if (hidden || !needs_range_check(lowerer, variable, unit->kind == UNIT_EXTERN))
            continue;
        /* A value starts in its range and leaves it only by being written. */
        const Lowerer inner = lowerer->whole->for_proof ? when_any_due(lowerer, variable->periods) : *lowerer;
        lower_range(&inner, variable, role);
    }
    lower_clauses(lowerer, false, role);
    probe_modes(lowerer);
    add_updates(lowerer);
}

static Port port_of(const Lowerer *lowerer, const Variable *variable)
{
    return (Port){variable->name, variable_cell(lowerer, variable), variable->ghost};
}

static void write_anything(const Lowerer *lowerer)
{
    const Unit *unit = unit_of(lowerer);
    EACH (i, unit->variables) {
        const Variable *variable = unit->variables.at[i];
        if (variable->kind != VARIABLE_OUTPUT)
            continue;
        const Lowerer inner = when_any_due(lowerer, variable->periods);
        Call call = {.kind = CALL_STEP, .name = "step", .at = unit->at};
        PUSH(lowerer->arena, call.writes, port_of(lowerer, variable));
        follow_solution(&inner, variable, &call);
        const Code *succeeded = NULL;
        add_call(&inner, call, &succeeded);
    }
}

static void call_extern_step(const Lowerer *lowerer)
{
    const Unit *unit = unit_of(lowerer);
    Call call = {.kind = CALL_STEP, .name = "step", .at = unit->at};
    EACH (i, unit->variables) {
        Ports *ports = unit->variables.at[i]->kind == VARIABLE_INPUT ? &call.reads : &call.writes;
        PUSH(lowerer->arena, *ports, port_of(lowerer, unit->variables.at[i]));
    }
    const Lowerer inner = open_if(lowerer, due(lowerer, unit->period), NULL);
    add_comment(&inner, arena_format(lowerer->arena, "extern component %s", unit->name), unit->at);
    const Code *succeeded = NULL;
    add_call(&inner, call, &succeeded);
    const Check shape = {.kind = CHECK_CALL, .id = "step", .at = unit->at, .text = "the step succeeds"};
    const Check *check = find_check(lowerer, shape);
    add_check(&inner, check, succeeded, CBSA_CAUSE_CALL_FAILED);
    EACH (i, call.writes)
        check_finite(&inner, check, (Cell *)call.writes.at[i].cell);
}

static void lower_opaque_step(const Lowerer *lowerer, const Lowerer *system)
{
    begin_plants(lowerer, system);
    if (lowerer->whole->for_proof) {
        mark_contract(lowerer, NULL);
        write_anything(lowerer);
    } else {
        call_extern_step(lowerer);
    }
    end_plants(lowerer, system);
}

static void lower_steps(const Lowerer *lowerer)
{
    const Unit *unit = unit_of(lowerer);
    EACH (i, unit->steps) {
        const Step *step = &unit->steps.at[i];
        Lowerer inner = open_if(lowerer, due(lowerer, step->period), NULL);
        inner.period = step->period;
        add_comment(&inner, arena_format(lowerer->arena, "step every %u", step->period), step->at);
        lower_block(&inner, step->body);
    }
}

static Cell *new_variable_cell(const Lowerer *lowerer, const Variable *variable)
{
    static const CellKind kinds[] = {
        [VARIABLE_INPUT] = CELL_INPUT, [VARIABLE_OUTPUT] = CELL_OUTPUT, [VARIABLE_STATE] = CELL_STATE};
    return cell_new(lowerer->arena, lowerer->whole->program,
                    (Cell){.kind = kinds[variable->kind],
                           .name = variable->name,
                           .type = type_as_stored(lowerer, variable->type),
                           .scope = lowerer->occurrence->scope,
                           .ghost = variable->ghost,
                           .initial = constant_as_stored(lowerer, variable->initial),
                           .written = variable->periods});
}

static Lowerer enter_unit(const Lowerer *outer, const Unit *unit, const Part *part)
{
    Arena *arena = outer->arena;
    Occurrence *occurrence = NEW(arena, Occurrence);
    occurrence->scope = NEW(arena, Scope);
    *occurrence->scope = (Scope){unit, "", unit->id, part, NULL};
    if (part) {
        occurrence->scope->path = dotted(arena, outer->occurrence->scope->path, part->name);
        occurrence->scope->id = dotted(arena, outer->occurrence->scope->id, part->name);
    }
    /* No system reaches an extern component's own program, so each that uses it shows it well defined. */
    occurrence->owns_definedness =
        !takes_parts_as_contracts(outer->whole) || (unit->kind == UNIT_EXTERN) == (part != NULL);
    occurrence->scope->cells = occurrence->cells = NEW_ARRAY(arena, Cell *, unit->variables.count);
    const Lowerer lowerer = {
        .arena = arena, .whole = outer->whole, .occurrence = occurrence, .period = unit->period};
    EACH (i, unit->variables) {
        if (part && part->wires[i])
            occurrence->cells[i] = variable_cell(outer, part->wires[i]);
        else if (!part || !takes_parts_as_contracts(outer->whole))
            occurrence->cells[i] = new_variable_cell(&lowerer, unit->variables.at[i]);
    }
    return lowerer;
}

static void add_periods(Arena *arena, Periods *periods, Periods more)
{
    EACH (i, more)
        add_period(arena, periods, more.at[i]);
}

/* A range is due at every tick, but a value that was in its range stays there until it is written. */
static void find_wakings(const Lowerer *lowerer, Routine *routine)
{
    Arena *arena = lowerer->arena;
    const Unit *unit = unit_of(lowerer);
    if (unit->kind == UNIT_EXTERN)
        add_period(arena, &routine->due, unit->period);
    EACH (i, unit->steps)
        add_period(arena, &routine->due, unit->steps.at[i].period);
    EACH (i, unit->clauses)
        add_period(arena, &routine->due, unit->clauses.at[i]->period);
    for (size_t i = 0; !lowerer->whole->for_proof && i < unit->variables.count; i++) {
        const Variable *variable = unit->variables.at[i];
        const Cell *cell = variable_cell(lowerer, variable);
        const bool is_checked = needs_range_check(lowerer, variable, is_outermost(lowerer)) ||
                                (is_outermost(lowerer) && needs_finite_check(lowerer, variable->type));
        if (variable->kind != VARIABLE_INPUT || !is_checked)
            continue;
        if (cell->kind == CELL_INPUT)
            add_period(arena, &routine->due, 1);
        add_periods(arena, &routine->due, cell->written);
        add_periods(arena, &routine->was_due, cell->written);
    }
    EACH (i, routine->due)
        due(lowerer, routine->due.at[i]);
}

static size_t add_routine(const Lowerer *lowerer, const char *name, Actions body)
{
    Program *program = lowerer->whole->program;
    PUSH(lowerer->arena, program->routines,
         ((Routine){.scope = lowerer->occurrence->scope, .name = name, .body = body}));
    find_wakings(lowerer, &LAST(program->routines));
    return program->routines.count - 1;
}

static bool has_assumption_and_selector(const Unit *unit)
{
    bool assumes = false;
    bool selects = false;
    EACH (i, unit->clauses)
        assumes |= unit->clauses.at[i]->kind == CLAUSE_ASSUME;
    EACH (i, unit->variables) {
        const Variable *variable = unit->variables.at[i];
        assumes |= variable->kind == VARIABLE_INPUT && variable->type->has_range;
        selects |= variable->kind != VARIABLE_INPUT && variable->type == &type_controller;
    }
    return assumes && selects;
}

static void lower_unit(const Lowerer *outer, const Unit *unit, const Part *part)
{
    Actions actions = {0};
    const Lowerer entered = enter_unit(outer, unit, part);
    const Lowerer lowerer = into(&entered, &actions);
    const bool opens = unit->kind == UNIT_SYSTEM && !is_opaque(&lowerer);
    if (unit->kind == UNIT_COMPONENT && !lowerer.whole->for_proof && has_assumption_and_selector(unit))
        lowerer.occurrence->assumption_broken = new_local(&lowerer, "assumption_broken", &type_bool)->cell;
    lower_assumptions(&lowerer);
    size_t first_routine = 0;
    if (opens) {
        begin_lookaheads(&lowerer);
        first_routine = add_routine(&lowerer, "before", actions);
        actions = (Actions){0};
        EACH (i, unit->parts)
            lower_unit(&lowerer, unit->parts.at[i].unit, &unit->parts.at[i]);
    } else if (!is_opaque(&lowerer)) {
        lower_steps(&lowerer);
    } else {
        lower_opaque_step(&lowerer, part ? outer : NULL);
    }
    lower_guarantees(&lowerer);
    if (part)
        check_decisions(&lowerer, outer);
    const size_t last_routine = add_routine(&lowerer, opens ? "after" : "slot", actions);
    Actions *start = &lowerer.whole->program->routines.at[opens ? first_routine : last_routine].body;
    actions_append(lowerer.arena, &lowerer.occurrence->prologue, *start);
    *start = lowerer.occurrence->prologue;
    if (!part && !lowerer.whole->for_proof)
        monitor_float_mode(&lowerer);
}

static Program *lower_program(Arena *arena, const Spec *spec, const Unit *unit, Lowering whole)
{
    whole.program = NEW(arena, Program);
    whole.program->spec = spec;
    whole.program->unit = unit;
    whole.program->on_doubles = whole.on_doubles;
    lower_unit(&(Lowerer){.arena = arena, .whole = &whole}, unit, NULL);
    if (whole.for_proof)
        account_for_faults(arena, whole.program, &whole.uses);
    else
        account_for_rounding(arena, whole.program, &whole.uses);
    return whole.program;
}

const Program *lower_for_proof(Arena *arena, const Spec *spec, const Unit *unit)
{
    return lower_program(arena, spec, unit, (Lowering){.for_proof = true});
}

const Program *lower_for_proof_on_doubles(Arena *arena, const Spec *spec, const Unit *unit)
{
    return lower_program(arena, spec, unit, (Lowering){.for_proof = true, .on_doubles = true});
}

const Program *lower_for_audit(Arena *arena, const Spec *spec, const Unit *unit)
{
    return lower_program(arena, spec, unit, (Lowering){.for_proof = true, .for_audit = true});
}

const Program *lower_for_dead_ends(Arena *arena, const Spec *spec, const Unit *unit)
{
    Program *program = lower_program(arena, spec, unit, (Lowering){.for_proof = true, .for_dead_ends = true});
    program->inputs_start_as_declared = unit->kind == UNIT_SYSTEM;
    return program;
}

const Program *lower_for_execution(Arena *arena, const Spec *spec, const Unit *system, Monitors monitors)
{
    Program *program = lower_program(arena, spec, system, (Lowering){.monitors = monitors});

    flatten_deep_blocks(arena, program);
    return program;
}

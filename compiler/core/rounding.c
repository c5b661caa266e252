/* Makes decisions and monitors safe on doubles.

   Each is first evaluated plainly. A decision that would let the advanced controller run is then confirmed on
   bounds, and so is a monitor that would raise an alarm. Where bounds are needed of a `let`, a temporary or a
   memory, a shadow cell is assigned beside it. */
#include "core/lowering.h"
#include "core/primitives.h"
#include "core/risks.h"

typedef struct Rounder {
    Arena *arena;
    Program *program;
    Map shadowed; /* the assignments that have their shadow's beside them */
} Rounder;

/* The tests that all reals that some code may read are finite. */
typedef struct Reads {
    Codes tests;
    Map seen;
    bool exact;      /* they fail only if the code does read such a value */
    bool incomplete; /* passing them is not enough */
} Reads;

static void add_read(Rounder *rounder, const Code *place, Reads *reads)
{
    Arena *arena = rounder->arena;
    Cell *cell = place_cell(place);
    size_t offset = 0;
    const bool is_fixed = place_is_fixed(place, &offset) && type_is_scalar(place->type);
    if (cell->kind == CELL_TABLE || !(place->type->has_real || (cell->risks & RISK_READS_REAL)))
        return;
    reads->exact &= is_fixed;
    reads->incomplete |= cell->risks && !is_fixed;
    const uint64_t key = is_fixed ? offset : SIZE_MAX;
    if (map_get_pair(&reads->seen, cell, key))
        return;
    map_put_pair(arena, &reads->seen, cell, key, cell);
    const Code *test = cell->risks
                           ? code_primitive(arena, PRIMITIVE_FINITE,
                                            shadow_leaf(arena, rounder->program, cell, offset), NULL, NULL)
                           : code_unary(arena, OP_FINITE, is_fixed ? place : code_cell(arena, cell));
    PUSH(arena, reads->tests, test);
}

static void collect_reads(Rounder *rounder, const Code *code, bool guarded, Reads *reads)
{
    const size_t before = reads->tests.count;
    const bool guards = code->op == OP_AND || code->op == OP_OR || code->op == OP_IF;
    if (code_is_place(code))
        add_read(rounder, code, reads);
    for (const Code *place = code; place->op == OP_FIELD || place->op == OP_INDEX; place = place->operands[0])
        if (place->op == OP_INDEX)
            collect_reads(rounder, place->operands[1], guarded, reads);
    for (size_t i = 0; !code_is_place(code) && i < code->count; i++)
        collect_reads(rounder, code->operands[i], guarded || (guards && i > 0) || code->op == OP_CALL, reads);
    reads->exact &= !guarded || reads->tests.count == before;
}

/* A conjunction that does not get as far as its right side is false anyway. */
static void collect_conjuncts(Rounder *rounder, const Code *code, Reads *reads)
{
    for (size_t i = 0; code->op == OP_AND && i < 2; i++)
        collect_conjuncts(rounder, code->operands[i], reads);
    if (code->op != OP_AND)
        collect_reads(rounder, code, false, reads);
}

static const Code *all_finite(Rounder *rounder, const Reads *reads)
{
    if (reads->incomplete || reads->tests.count == 0)
        return code_number(rounder->arena, &type_bool, !reads->incomplete);
    return code_combine(rounder->arena, OP_AND, reads->tests.at, reads->tests.count);
}

static const Code *confirm_decision(Rounder *rounder, const Code *doubt)
{
    Arena *arena = rounder->arena;
    const Code *condition = doubt->operands[0];
    const bool only_reads = (risks_of(condition) & (RISK_ROUNDS | RISK_FAULTS | RISK_CARRIED)) == 0;
    const Code *suspect = code_number(arena, &type_bool, true);
    if (only_reads) {
        Reads reads = {.exact = true};
        collect_reads(rounder, condition, false, &reads);
        suspect = code_unary(arena, OP_NOT, all_finite(rounder, &reads));
        if (reads.exact)
            return suspect;
    }
    const Code *bounds = code_on_bounds(arena, rounder->program, condition);
    return code_binary(
        arena, OP_AND, suspect,
        code_primitive(arena, PRIMITIVE_DOUBT, bounds, code_number(arena, &type_bool, doubt->number), NULL));
}

/* Lowering puts a doubt alone in a condition, or last in a conjunction. */
static const Code *resolve_doubt(Rounder *rounder, const Code *condition)
{
    if (condition->op == OP_AND && condition->operands[1]->op == OP_DOUBT)
        return code_binary(rounder->arena, OP_AND, condition->operands[0],
                           confirm_decision(rounder, condition->operands[1]));
    return condition->op == OP_DOUBT ? confirm_decision(rounder, condition) : condition;
}

static void confirm_monitor(Rounder *rounder, Action *action)
{
    Arena *arena = rounder->arena;
    const Code *condition = action->value;
    Reads reads = {.exact = (risks_of(condition) & (RISK_ROUNDS | RISK_CARRIED)) == 0};
    collect_conjuncts(rounder, condition, &reads);
    const Code *finite = all_finite(rounder, &reads);
    action->value = code_binary(arena, OP_AND, condition, finite);
    action->cause =
        reads.exact
            ? code_if(arena, finite, action->cause, code_number(arena, &type_cause, CBSA_CAUSE_NOT_FINITE))
            : code_primitive(arena, PRIMITIVE_VERDICT, code_on_bounds(arena, rounder->program, condition),
                             NULL, NULL);
}

static void confirm_all(Rounder *rounder, Actions *actions)
{
    Actions kept = {0};
    EACH (i, *actions) {
        Action *action = actions->at[i];
        confirm_all(rounder, &action->body);
        confirm_all(rounder, &action->otherwise);
        if (action->kind == ACTION_CHECK && action->cause->number == CBSA_CAUSE_FALSE)
            confirm_monitor(rounder, action);
        if (action->kind == ACTION_IF)
            action->value = resolve_doubt(rounder, action->value);
        if (action->kind == ACTION_IF && action->value->op == OP_CONSTANT)
            actions_append(rounder->arena, &kept,
                           code_is(action->value, true) ? action->body : action->otherwise);
        else if (action->kind != ACTION_IF || action->body.count + action->otherwise.count > 0 ||
                 action->value->has_checks)
            PUSH(rounder->arena, kept, action);
    }
    *actions = kept;
}

static const Code *anything(Arena *arena, const Type *type)
{
    return code_primitive(arena, type->kind == TYPE_REAL ? PRIMITIVE_ANY_REAL : PRIMITIVE_ANY_INT, NULL, NULL,
                          NULL);
}

static void assign_shadow(Rounder *rounder, const Action *action, Actions *out)
{
    Arena *arena = rounder->arena;
    Cell *cell = place_cell(action->target);
    size_t offset = 0;
    place_is_fixed(action->target, &offset);
    for (size_t leaf = 0; leaf < action->target->type->leaves; leaf++) {
        const Code *value = code_leaf(arena, action->value, leaf);
        const Code *bounds =
            action->unsure ? anything(arena, value->type) : code_on_bounds(arena, rounder->program, value);
        if (cell->remembers)
            bounds = code_primitive(arena, PRIMITIVE_REMEMBER, bounds, NULL, NULL);
        action_add(arena, out,
                   (Action){.kind = ACTION_ASSIGN,
                            .value = bounds,
                            .target = shadow_leaf(arena, rounder->program, cell, offset + leaf)});
    }
}

/* Walks backwards, as a shadow's assignment asks for the shadows of what came before it. */
static bool add_shadows(Rounder *rounder, Actions *actions)
{
    bool added = false;
    Actions *before = NEW_ARRAY(rounder->arena, Actions, actions->count);
    for (size_t i = actions->count; i-- > 0;) {
        Action *action = actions->at[i];
        added |= add_shadows(rounder, &action->otherwise);
        added |= add_shadows(rounder, &action->body);
        if (action->kind != ACTION_ASSIGN || !place_cell(action->target)->shadow ||
            map_get_pair(&rounder->shadowed, action, 0))
            continue;
        map_put_pair(rounder->arena, &rounder->shadowed, action, 0, action);
        assign_shadow(rounder, action, &before[i]);
        added = true;
    }
    Actions all = {0};
    EACH (i, *actions) {
        actions_append(rounder->arena, &all, before[i]);
        PUSH(rounder->arena, all, actions->at[i]);
    }
    *actions = all;
    return added;
}

/* Where a guard was in doubt, bounds are read of a side that was not evaluated: it could be anything. */
static void start_conditional_shadows(Rounder *rounder, Actions actions, Actions *start)
{
    EACH (i, actions) {
        const Action *action = actions.at[i];
        start_conditional_shadows(rounder, action->body, start);
        start_conditional_shadows(rounder, action->otherwise, start);
        const Cell *cell = action->kind == ACTION_ASSIGN ? place_cell(action->target) : NULL;
        if (cell && cell->conditional && cell->shadow)
            assign_shadow(
                rounder, &(Action){.target = action->target, .value = action->target, .unsure = true}, start);
    }
}

void account_for_rounding(Arena *arena, Program *program)
{
    Rounder rounder = {.arena = arena, .program = program};
    assess_risks(program);
    EACH (i, program->routines)
        confirm_all(&rounder, &program->routines.at[i].body);
    for (bool added = true; added;) {
        added = false;
        EACH (i, program->routines)
            added |= add_shadows(&rounder, &program->routines.at[i].body);
    }
    EACH (i, program->routines) {
        Actions start = {0};
        start_conditional_shadows(&rounder, program->routines.at[i].body, &start);
        actions_append(arena, &start, program->routines.at[i].body);
        program->routines.at[i].body = start;
    }
}

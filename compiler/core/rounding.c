/* Makes decisions and monitors safe on doubles.

   Each is first evaluated plainly. A decision that would let the advanced controller run, unless by a wide
   margin, is then confirmed on bounds, and so is a monitor that would raise an alarm. Where bounds are needed
   of a `let`, a temporary or a memory, a shadow cell is assigned beside it. */
#include "core/finite.h"
#include "core/lowering.h"
#include "core/margin.h"
#include "core/primitives.h"
#include "core/risks.h"

typedef struct Rounder {
    Arena *arena;
    Program *program;
    Known known;
    Map shadowed; /* the assignments that have their shadow's beside them */
} Rounder;

static const Code *confirm_decision(void *context, const Code *doubt)
{
    const Rounder *rounder = context;
    Arena *arena = rounder->arena;
    const Code *condition = doubt->operands[0];
    const bool only_reads = (risks_of(condition) & (RISK_ROUNDS | RISK_FAULTS | RISK_CARRIED)) == 0;
    const Code *suspect = code_number(arena, &type_bool, true);
    if (only_reads) {
        Reads reads = {.arena = arena, .program = rounder->program, .known = rounder->known, .exact = true};
        (doubt->number ? note_reads_of_true : note_reads_of_false)(&reads, condition);
        suspect = code_unary(arena, OP_NOT, all_finite(&reads));
        if (reads.exact)
            return suspect;
    } else {
        /* With its lets written out, their bounds too are computed only where the margin is not met. */
        const Code *whole = without_lets(arena, rounder->known, condition);
        const Code *plain = whole ? is_plainly(arena, rounder->known, whole, doubt->number) : NULL;
        condition = plain ? whole : condition;
        suspect = plain ? code_unary(arena, OP_NOT, plain) : suspect;
    }
    const Code *bounds = code_on_bounds(arena, rounder->program, condition);
    return code_binary(
        arena, OP_AND, suspect,
        code_primitive(arena, PRIMITIVE_DOUBT, bounds, code_number(arena, &type_bool, doubt->number), NULL));
}

static void confirm_monitor(Rounder *rounder, Action *action)
{
    Arena *arena = rounder->arena;
    const Code *condition = action->value;
    Reads reads = {.arena = arena,
                   .program = rounder->program,
                   .known = rounder->known,
                   .exact = (risks_of(condition) & (RISK_ROUNDS | RISK_CARRIED)) == 0};
    note_reads_of_true(&reads, condition);
    action->value = code_binary(arena, OP_AND, condition, all_finite(&reads));
    reads.bounded = (Map){0};
    action->cause = reads.exact
                        ? code_if(arena, all_finite(&reads), action->cause,
                                  code_number(arena, &type_cause, CBSA_CAUSE_NOT_FINITE))
                        : code_primitive(arena, PRIMITIVE_VERDICT,
                                         code_on_bounds(arena, rounder->program, condition), NULL, NULL);
}

static void confirm_reads(const Rounder *rounder, Action *action)
{
    Arena *arena = rounder->arena;
    const Code *operand = action->value;
    Reads reads = {.arena = arena, .program = rounder->program, .known = rounder->known, .exact = true};
    note_reads_of(&reads, operand);
    action->value = all_finite(&reads);
    if (!reads.exact)
        action->cause = code_if(arena,
                                code_primitive(arena, PRIMITIVE_FINITE,
                                               code_on_bounds(arena, rounder->program, operand), NULL, NULL),
                                code_number(arena, &type_cause, CBSA_CAUSE_NONE), action->cause);
}

static void confirm_all(Rounder *rounder, Actions *actions);

static void confirm_sides(Rounder *rounder, Action *branch)
{
    const Known before = known_copy(rounder->arena, rounder->known);
    confirm_all(rounder, &branch->body);
    const Known body = rounder->known;
    rounder->known = before;
    confirm_all(rounder, &branch->otherwise);
    rounder->known = known_after_branch(rounder->arena, branch, body, rounder->known);
}

static void confirm_all(Rounder *rounder, Actions *actions)
{
    Actions kept = {0};
    EACH (i, *actions) {
        Action *action = actions->at[i];
        if (action->only_reads)
            confirm_reads(rounder, action);
        else if (action->kind == ACTION_CHECK && action->cause->number == CBSA_CAUSE_FALSE)
            confirm_monitor(rounder, action);
        if (action->only_reads && code_is(action->value, true))
            continue;
        if (action->kind == ACTION_IF)
            action->value = resolve_doubt(rounder->arena, action->value, confirm_decision, rounder);
        if (action->kind == ACTION_IF || action->kind == ACTION_GHOSTLY)
            confirm_sides(rounder, action);
        else
            known_after(rounder->arena, &rounder->known, action);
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

static const Code *most_remembered(Arena *arena, const Cell *memory)
{
    const Rational most = memory->type->high ? memory->type->high : rational_of(arena, 1);
    return code_primitive(arena, PRIMITIVE_OF_INT, code_constant(arena, &type_int, most), NULL, NULL);
}

static const Code *inherit_flaws(const Rounder *rounder, const Code *bounds, const Code *argument)
{
    Arena *arena = rounder->arena;
    if (argument->op == OP_CONSTANT || place_cell(argument)->kind == CELL_TABLE)
        return bounds;
    if (place_cell(argument)->risks == 0)
        return argument->type->has_real ? code_primitive(arena, PRIMITIVE_UNLESS_FINITE, bounds,
                                                         code_unary(arena, OP_FINITE, argument), NULL)
                                        : bounds;
    const size_t count = argument->type->leaves + 1;
    const Code **all = NEW_ARRAY(arena, const Code *, count);
    all[0] = bounds;
    for (size_t i = 1; i < count; i++)
        all[i] = code_on_bounds(arena, rounder->program, code_leaf(arena, argument, i - 1));
    /* In pairs, so that a long array makes no deep code. */
    for (size_t stride = 1; stride < count; stride *= 2)
        for (size_t i = 0; i + stride < count; i += 2 * stride)
            all[i] = code_primitive(arena, PRIMITIVE_INHERIT, all[i], all[i + stride], NULL);
    return all[0];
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
        EACH (i, action->arguments)
            bounds = inherit_flaws(rounder, bounds, action->arguments.at[i]);
        if (cell->remembers && !cell->monitor_only && (risks_of(value) & RISK_FAULTS))
            bounds = code_primitive(arena, PRIMITIVE_SPOIL, bounds, most_remembered(arena, cell), NULL);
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
    find_shortcut(arena, program);
    EACH (i, program->routines) {
        rounder.known = (Known){0};
        confirm_all(&rounder, &program->routines.at[i].body);
    }
    for (bool added = true; added;) {
        added = false;
        EACH (i, program->routines)
            added |= add_shadows(&rounder, &program->routines.at[i].body);
    }
    finish_shortcut(arena, program);
    EACH (i, program->routines) {
        Actions start = {0};
        start_conditional_shadows(&rounder, program->routines.at[i].body, &start);
        actions_append(arena, &start, program->routines.at[i].body);
        program->routines.at[i].body = start;
    }
}

/* Makes decisions and monitors safe on doubles.

   Each is first evaluated plainly. A decision that would let the advanced controller run, unless by a wide
   margin, is then confirmed on bounds, and so is a monitor that would raise an alarm. Where bounds are needed
   of a `let`, a temporary or a memory, a shadow cell is assigned beside it. */
#include "core/primitives.h"
#include "rounding/error_margin.h"
#include "rounding/finite.h"
#include "rounding/monitor_shortcut.h"
#include "rounding/risks.h"

typedef struct Rounder {
    Arena *arena;
    Risks *risks;
    Known known;
    Actions start; /* of the present routine */
} Rounder;

static const Code *confirm_decision(void *context, const Code *doubt)
{
    const Rounder *rounder = context;
    Arena *arena = rounder->arena;
    const Code *condition = doubt->operands[0];
    const bool only_reads =
        (risks_of(rounder->risks, condition) & (RISK_ROUNDS | RISK_FAULTS | RISK_CARRIED)) == 0;
    const Code *suspect = code_number(arena, &type_bool, true);
    if (only_reads) {
        Reads reads = {.arena = arena, .risks = rounder->risks, .known = rounder->known, .exact = true};
        (doubt->number ? note_reads_of_true : note_reads_of_false)(&reads, condition);
        suspect = code_unary(arena, OP_NOT, all_finite(&reads));
        if (reads.exact)
            return suspect;
    } else {
        /* With its lets written out, their bounds too are computed only where the margin is not met. */
        const Code *whole = without_lets(arena, rounder->known, condition);
        const Code *plain = whole ? is_plainly(rounder->risks, rounder->known, whole, doubt->number) : NULL;
        condition = plain ? whole : condition;
        suspect = plain ? code_unary(arena, OP_NOT, plain) : suspect;
    }
    const Code *bounds = code_on_bounds(rounder->risks, condition);
    return code_binary(
        arena, OP_AND, suspect,
        code_primitive(arena, PRIMITIVE_DOUBT, bounds, code_number(arena, &type_bool, doubt->number), NULL));
}

static void confirm_monitor(Rounder *rounder, Action *action)
{
    Arena *arena = rounder->arena;
    const Code *condition = action->value;
    Reads reads = {.arena = arena,
                   .risks = rounder->risks,
                   .known = rounder->known,
                   .exact = (risks_of(rounder->risks, condition) & (RISK_ROUNDS | RISK_CARRIED)) == 0};
    note_reads_of_true(&reads, condition);
    action->value = code_binary(arena, OP_AND, condition, all_finite(&reads));
    reads.bounded = (Map){0};
    action->cause = reads.exact ? code_if(arena, all_finite(&reads), action->cause,
                                          code_number(arena, &type_cause, CBSA_CAUSE_NOT_FINITE))
                                : code_primitive(arena, PRIMITIVE_VERDICT,
                                                 code_on_bounds(rounder->risks, condition), NULL, NULL);
}

static void confirm_reads(const Rounder *rounder, Action *action)
{
    Arena *arena = rounder->arena;
    const Code *operand = action->value;
    Reads reads = {.arena = arena, .risks = rounder->risks, .known = rounder->known, .exact = true};
    note_reads_of(&reads, operand);
    action->value = all_finite(&reads);
    if (!reads.exact)
        action->cause = code_if(
            arena,
            code_primitive(arena, PRIMITIVE_FINITE, code_on_bounds(rounder->risks, operand), NULL, NULL),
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

static void confirm_loop(Rounder *rounder, Action *loop)
{
    known_across_loop(&rounder->known, loop);
    const Known throughout = known_copy(rounder->arena, rounder->known);
    confirm_all(rounder, &loop->body);
    rounder->known = throughout;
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
        else if (action->kind == ACTION_LOOP)
            confirm_loop(rounder, action);
        else
            known_after(rounder->risks, &rounder->known, action);
        if (action->kind == ACTION_IF && action->value->op == OP_CONSTANT)
            actions_append(rounder->arena, &kept,
                           code_is(action->value, true) ? action->body : action->otherwise);
        else if (action->kind != ACTION_IF || action->body.count + action->otherwise.count > 0 ||
                 action->value->has_checks)
            PUSH(rounder->arena, kept, action);
    }
    *actions = kept;
}

/* Where a guard was in doubt, bounds are read of a side that was not evaluated: it could be anything. */
static void start_if_guarded(Risks *risks, const Code *place, Actions *out)
{
    const Cell *cell = place_cell(place);
    if (find_shadow(&risks->bounds, cell) && has_use(risks->uses, cell, USE_UNDER_GUARD))
        assign_shadow(&risks->bounds, &(Action){.target = place, .value = place, .unsure = true}, out);
}

/* Each round of a loop starts afresh too, or it would read the bounds that an earlier one left. */
static bool start_guarded_shadow(void *context, Action *action)
{
    Rounder *rounder = context;
    Arena *arena = rounder->arena;
    Cell *cell = assigned_cell(action);
    if (cell)
        start_if_guarded(rounder->risks,
                         place_is_fixed(action->target, &(size_t){0}) ? action->target
                                                                      : code_cell(arena, cell),
                         &rounder->start);
    if (action->kind != ACTION_LOOP)
        return false;
    Actions body = {0};
    EACH (i, action->loop->locals)
        start_if_guarded(rounder->risks, code_cell(arena, action->loop->locals.at[i]), &body);
    actions_append(arena, &body, action->body);
    action->body = body;
    return false;
}

void account_for_rounding(Arena *arena, Program *program, const CellUses *uses)
{
    Rounder rounder = {.arena = arena, .risks = assess_risks(arena, program, uses)};
    find_shortcut(rounder.risks, program);
    EACH (i, program->routines) {
        rounder.known = (Known){0};
        confirm_all(&rounder, &program->routines.at[i].body);
    }
    assign_all_shadows(&rounder.risks->bounds);
    finish_shortcut(arena, program);
    EACH (i, program->routines) {
        rounder.start = (Actions){0};
        visit_actions(program->routines.at[i].body, start_guarded_shadow, &rounder);
        actions_append(arena, &rounder.start, program->routines.at[i].body);
        program->routines.at[i].body = rounder.start;
    }
}

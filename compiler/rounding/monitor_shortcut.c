#include "rounding/monitor_shortcut.h"

#include "rounding/finite.h"

enum { MOST_CLAUSES = 200 };

typedef struct Shortcut {
    Arena *arena;
    Reads reads;
    Codes conditions;
    bool remembering, impossible;
} Shortcut;

static void add_checks(Shortcut *shortcut, Actions actions, const Code *due)
{
    Arena *arena = shortcut->arena;
    EACH (i, actions) {
        const Action *action = actions.at[i];
        const bool is_schedule = action->kind == ACTION_IF && action->value->op == OP_DUE && !due;
        if (is_schedule) {
            add_checks(shortcut, action->body, action->value);
        } else if (action->kind == ACTION_ASSIGN && place_cell(action->target)->kind == CELL_MEMORY) {
            shortcut->remembering = true;
        } else if (action->only_reads) {
            note_reads_of(&shortcut->reads, action->value);
        } else if (action->kind == ACTION_CHECK && !shortcut->remembering) {
            const Code *holds = due ? code_binary(arena, OP_OR, code_unary(arena, OP_NOT, due), action->value)
                                    : action->value;
            PUSH(arena, shortcut->conditions, holds);
            if (action->value->op != OP_WITHIN)
                note_reads_of_true(&shortcut->reads, holds);
        } else {
            shortcut->impossible |= action->kind != ACTION_COMMENT;
        }
    }
}

void find_shortcut(Risks *risks, Program *program)
{
    Arena *arena = risks->arena;
    Shortcut shortcut = {.arena = arena, .reads = {.arena = arena, .risks = risks, .reuses_sides = true}};
    if (program->unit->kind != UNIT_SYSTEM || program->unit->parts.count > 0 ||
        program->checks.count > MOST_CLAUSES)
        return;
    EACH (i, program->routines)
        add_checks(&shortcut, program->routines.at[i].body, NULL);
    if (shortcut.impossible || shortcut.conditions.count == 0)
        return;
    PUSH(arena, shortcut.conditions, all_finite(&shortcut.reads));
    program->all_is_well = code_combine(arena, OP_AND, shortcut.conditions.at, shortcut.conditions.count);
}

static Actions without_checks(Arena *arena, Actions actions)
{
    Actions kept = {0};
    EACH (i, actions) {
        Action action = *actions.at[i];
        action.body = without_checks(arena, action.body);
        if (action.kind == ACTION_ASSIGN || action.body.count > 0)
            action_add(arena, &kept, action);
    }
    return kept;
}

void finish_shortcut(Arena *arena, Program *program)
{
    for (size_t i = 0; program->all_is_well && i < program->routines.count; i++)
        actions_append(arena, &program->when_well, without_checks(arena, program->routines.at[i].body));
}

/* C compilers limit how deeply blocks nest. Past a depth that no one writes by hand, an `if` becomes two
   flags, and its sides follow one another, each action under its flag. */
#include "lower/lowering.h"

enum { DEEPEST_BLOCK = 60 };

typedef struct Flattener {
    Arena *arena;
    Program *program;
} Flattener;

static const Code *new_flag(const Flattener *flattener, const Code *value, Actions *out)
{
    const Cell shape = {.kind = CELL_LOCAL, .name = "taken", .type = &type_bool};
    const Code *flag = code_cell(flattener->arena, cell_new(flattener->arena, flattener->program, shape));
    action_add(flattener->arena, out, (Action){.kind = ACTION_ASSIGN, .target = flag, .value = value});
    return flag;
}

static void lay_flat(const Flattener *flattener, const Code *guard, Actions actions, Actions *out)
{
    Arena *arena = flattener->arena;
    EACH (i, actions) {
        Action *action = actions.at[i];
        if (action->kind == ACTION_IF) {
            const Code *yes = new_flag(flattener, code_binary(arena, OP_AND, guard, action->value), out);
            lay_flat(flattener, yes, action->body, out);
            const Code *no =
                new_flag(flattener, code_binary(arena, OP_AND, guard, code_unary(arena, OP_NOT, yes)), out);
            lay_flat(flattener, no, action->otherwise, out);
        } else if (action->kind == ACTION_GHOSTLY || action->kind == ACTION_LOOP) {
            const Actions body = action->body;
            action->body = (Actions){0};
            lay_flat(flattener, guard, body, &action->body);
            PUSH(arena, *out, action);
        } else {
            Action *guarded = action_add(arena, out, (Action){.kind = ACTION_IF, .value = guard});
            PUSH(arena, guarded->body, action);
        }
    }
}

static void limit_depth(const Flattener *flattener, Actions *actions, unsigned depth)
{
    const Actions nested = *actions;
    if (depth == DEEPEST_BLOCK) {
        *actions = (Actions){0};
        lay_flat(flattener, code_number(flattener->arena, &type_bool, true), nested, actions);
        return;
    }
    EACH (i, nested) {
        limit_depth(flattener, &nested.at[i]->body, depth + 1);
        limit_depth(flattener, &nested.at[i]->otherwise, depth + 1);
    }
}

void flatten_deep_blocks(Arena *arena, Program *program)
{
    EACH (i, program->routines)
        limit_depth(&(Flattener){arena, program}, &program->routines.at[i].body, 0);
}

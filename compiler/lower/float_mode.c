/* Flush-to-zero, or another rounding mode, voids every bound on rounding. Code that runs on doubles reports
   either, and holds its baselines. */
#include "lower/lowering.h"

static const Code *rounds_rightly(Arena *arena, bool tested_anew)
{
    return code_make(arena, (Code){.op = OP_IEEE, .type = &type_bool, .number = tested_anew});
}

void refuse_if_misrounding(Lowerer *lowerer, Cell *cause_cell, Span at)
{
    if (!lowerer->whole->for_proof)
        refuse_if(lowerer, code_unary(lowerer->arena, OP_NOT, rounds_rightly(lowerer->arena, true)),
                  cause_cell, CBSA_CAUSE_ARITHMETIC, at);
}

static void drop_refusals(Arena *arena, Actions actions)
{
    EACH (i, actions) {
        Action *action = actions.at[i];
        if (action->kind == ACTION_IF && action->value->op == OP_NOT &&
            action->value->operands[0]->op == OP_IEEE)
            action->value = code_number(arena, &type_bool, false);
        drop_refusals(arena, action->body);
        drop_refusals(arena, action->otherwise);
    }
}

void monitor_float_mode(const Lowerer *outermost)
{
    Arena *arena = outermost->arena;
    Program *program = outermost->whole->program;
    if (!(program->features & USES_REALS)) {
        EACH (i, program->routines)
            drop_refusals(arena, program->routines.at[i].body);
        return;
    }
    const Check shape = {.kind = CHECK_ARITHMETIC,
                         .id = "arithmetic@init",
                         .at = program->unit->at,
                         .text = "doubles round to nearest, and keep subnormals"};
    /* In the last routine, it is reported in the tick in which a decision finds it. */
    Actions body = {0};
    const Lowerer start = into(outermost, &body);
    add_check(&start, find_check(outermost, shape), rounds_rightly(arena, false), CBSA_CAUSE_ARITHMETIC);
    actions_append(arena, &body, LAST(program->routines).body);
    LAST(program->routines).body = body;
}

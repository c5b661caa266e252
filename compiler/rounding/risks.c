#include "rounding/risks.h"

#include "core/code.h"

static unsigned found_for(const Risks *risks, const void *object)
{
    const unsigned *found = map_get_pair(&risks->found, object, 0);
    return found ? *found : 0;
}

static void set_found(Risks *risks, const void *object, unsigned found)
{
    map_put_pair(risks->arena, &risks->found, object, 0, arena_copy(risks->arena, &found, sizeof found));
}

unsigned risks_in(const Risks *risks, const Cell *cell)
{
    return found_for(risks, cell);
}

static unsigned risks_of_reading(const Risks *all, const Cell *cell)
{
    if (cell->kind == CELL_TABLE)
        return cell->type->has_real ? RISK_LITERAL : 0;
    if (cell->kind == CELL_PARAMETER && type_is_scalar(cell->type))
        return RISK_PARAMETER;
    return risks_in(all, cell) ? risks_in(all, cell) | RISK_CARRIED : 0;
}

unsigned risks_of(const Risks *all, const Code *code)
{
    const bool is_real = code->type->kind == TYPE_REAL;
    unsigned risks = code->check ? RISK_FAULTS : 0;
    for (size_t i = 0; i < code->count; i++)
        risks |= risks_of(all, code->operands[i]);
    if (code->op == OP_CONSTANT && is_real && !rational_is_double(code->value))
        return code->computed ? RISK_ROUNDS : RISK_LITERAL;
    if (code->op == OP_VARIABLE)
        risks |= risks_of_reading(all, code->cell);
    if (code_is_place(code) && is_real && place_cell(code)->kind != CELL_TABLE)
        risks |= RISK_READS_REAL;
    if (code->procedure)
        risks |= found_for(all, code->procedure);
    /* The floor of a constant that is no double may not be that of its nearest double. */
    const bool rounds = (is_real && op_rounds(code->op)) || (code->op == OP_FLOOR && (risks & RISK_LITERAL));
    return rounds ? risks | RISK_ROUNDS : risks;
}

bool is_unsure(const Risks *all, const Action *assignment)
{
    for (size_t i = 0; assignment->needs_exact_arguments && i < assignment->arguments.count; i++)
        if (risks_of(all, assignment->arguments.at[i]) & (RISK_ROUNDS | RISK_LITERAL))
            return true;
    return assignment->unsure;
}

static unsigned risks_of_assignment(const Risks *all, const Action *action, const Cell *cell)
{
    unsigned risks = risks_of(all, action->value) & ~(unsigned)RISK_PARAMETER;
    /* A plain copy can be examined as well as its original. */
    if (code_is_place(action->value) && risks == RISK_READS_REAL)
        risks = 0;
    EACH (i, action->arguments) {
        const Code *argument = action->arguments.at[i];
        const unsigned own = risks_of(all, argument);
        risks |= own & (RISK_FAULTS | RISK_READS_REAL);
        /* What rounds may overflow. */
        risks |= own & RISK_ROUNDS ? RISK_FAULTS : 0;
        risks |= argument->type->has_real && argument->op != OP_CONSTANT ? RISK_READS_REAL : 0;
    }
    if (!cell->type->has_real)
        risks &= ~(unsigned)RISK_LITERAL;
    if (has_use(all->uses, cell, USE_UNDER_GUARD) || is_unsure(all, action))
        risks |= RISK_ROUNDS;
    /* A monitor has reported a NaN or a fault in its own tick; only a decision must keep doubting. */
    if (cell_remembers(cell) && has_use(all->uses, cell, USE_MONITOR_ONLY))
        risks &= RISK_ROUNDS;
    return risks;
}

static bool spread(void *context, Action *action)
{
    Risks *all = context;
    const Cell *cell = assigned_cell(action);
    if (!cell || !cell->is_subexpression)
        return false;
    const unsigned before = risks_in(all, cell);
    const unsigned after = before | risks_of_assignment(all, action, cell);
    if (after != before)
        set_found(all, cell, after);
    return after != before;
}

Risks *assess_risks(Arena *arena, Program *program, const CellUses *uses)
{
    Risks *all = NEW(arena, Risks);
    *all = (Risks){.arena = arena,
                   .uses = uses,
                   .bounds = {.arena = arena,
                              .program = program,
                              .kind = SHADOW_BOUNDS,
                              .of_code = code_on_bounds,
                              .of_assignment = assigned_bounds,
                              .context = all}};
    EACH (i, program->procedures) {
        const Procedure *procedure = program->procedures.at[i];
        set_found(all, procedure,
                  (risks_of(all, procedure->value) & ~(unsigned)RISK_PARAMETER) |
                      (procedure->scope ? RISK_FAULTS : 0));
    }
    while (visit_program(program, spread, all))
        continue;
    return all;
}

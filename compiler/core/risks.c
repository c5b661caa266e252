#include "core/risks.h"

#include "core/code.h"

static unsigned risks_of_cell(const Cell *cell)
{
    if (cell->kind == CELL_TABLE)
        return cell->type->has_real ? RISK_LITERAL : 0;
    if (cell->kind == CELL_PARAMETER && type_is_scalar(cell->type))
        return RISK_PARAMETER;
    return cell->risks ? cell->risks | RISK_CARRIED : 0;
}

unsigned risks_of(const Code *code)
{
    const bool is_real = code->type->kind == TYPE_REAL;
    unsigned risks = code->check ? RISK_FAULTS : 0;
    for (size_t i = 0; i < code->count; i++)
        risks |= risks_of(code->operands[i]);
    if (code->op == OP_CONSTANT && is_real && !rational_is_double(code->value))
        return code->computed ? RISK_ROUNDS : RISK_LITERAL;
    if (code->op == OP_VARIABLE)
        risks |= risks_of_cell(code->cell);
    if (code_is_place(code) && is_real && place_cell(code)->kind != CELL_TABLE)
        risks |= RISK_READS_REAL;
    if (code->procedure)
        risks |= code->procedure->risks;
    /* The floor of a constant that is no double may not be that of its nearest double. */
    const bool rounds = (is_real && op_rounds(code->op)) || (code->op == OP_FLOOR && (risks & RISK_LITERAL));
    return rounds ? risks | RISK_ROUNDS : risks;
}

static unsigned risks_of_assignment(const Action *action, const Cell *cell)
{
    unsigned risks = risks_of(action->value) & ~(unsigned)RISK_PARAMETER;
    /* A plain copy can be examined as well as its original. */
    if (code_is_place(action->value) && risks == RISK_READS_REAL)
        risks = 0;
    EACH (i, action->arguments) {
        const Code *argument = action->arguments.at[i];
        const unsigned own = risks_of(argument);
        risks |= own & (RISK_FAULTS | RISK_READS_REAL);
        /* What rounds may overflow. */
        risks |= own & RISK_ROUNDS ? RISK_FAULTS : 0;
        risks |= argument->type->has_real && argument->op != OP_CONSTANT ? RISK_READS_REAL : 0;
    }
    if (!cell->type->has_real)
        risks &= ~(unsigned)RISK_LITERAL;
    if (cell->conditional || action->unsure)
        risks |= RISK_ROUNDS;
    /* A monitor has reported a NaN or a fault in its own tick; only a decision must keep doubting. */
    if (cell->remembers && cell->monitor_only)
        risks &= RISK_ROUNDS;
    return risks;
}

static bool spread(Actions actions)
{
    bool changed = false;
    EACH (i, actions) {
        const Action *action = actions.at[i];
        Cell *cell = action->kind == ACTION_ASSIGN ? place_cell(action->target) : NULL;
        if (cell && cell->transparent) {
            const unsigned risks = cell->risks | risks_of_assignment(action, cell);
            changed |= risks != cell->risks;
            cell->risks = risks;
        }
        changed |= spread(action->body);
        changed |= spread(action->otherwise);
    }
    return changed;
}

void assess_risks(Program *program)
{
    EACH (i, program->procedures) {
        Procedure *procedure = program->procedures.at[i];
        procedure->risks =
            (risks_of(procedure->value) & ~(unsigned)RISK_PARAMETER) | (procedure->scope ? RISK_FAULTS : 0);
    }
    for (bool changed = true; changed;) {
        changed = false;
        EACH (i, program->routines)
            changed |= spread(program->routines.at[i].body);
    }
}

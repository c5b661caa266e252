#include "derive/coupling.h"

#include "base/text.h"
#include "model/model.h"

static bool periods_divide(const Unit *unit, uint32_t period)
{
    bool divide = true;
    EACH (i, unit->clauses)
        divide &= period % unit->clauses.at[i]->period == 0;
    EACH (i, unit->variables)
        EACH (j, unit->variables.at[i]->periods)
            divide &= period % unit->variables.at[i]->periods.at[j] == 0;
    return divide;
}

static bool folds(const Unit *system, uint32_t period)
{
    bool divide = period <= MOST_FOLDED_TICKS && periods_divide(system, period);
    EACH (i, system->parts)
        divide &= periods_divide(system->parts.at[i].unit, period);
    return divide;
}

static const Part *find_part(Diagnostics *diagnostics, const Unit *system, const Unit *unit)
{
    const Part *found = NULL;
    EACH (i, system->parts) {
        const Part *part = &system->parts.at[i];
        if (has_part(part->unit, unit)) {
            error_at(diagnostics, part->at,
                     "--system: '%s' knows '%s' only through the contract of '%s'; derive for the system "
                     "that names it as a part",
                     system->name, unit->name, part->unit->name);
            return NULL;
        }
        if (part->unit == unit && found) {
            error_at(diagnostics, part->at,
                     "--system: '%s' has '%s' twice, and a guard is derived for one part", system->name,
                     unit->name);
            return NULL;
        }
        found = part->unit == unit ? part : found;
    }
    return found;
}

/* A clause of that name and kind is taken for an earlier derivation's. */
static bool check_name_free(Diagnostics *diagnostics, const Unit *unit, const char *name, ClauseKind kind)
{
    const Clause *clause = clause_named(unit, name);
    if (clause && clause->kind != kind)
        error_at(diagnostics, clause->at,
                 "--system needs the name '%s' for a clause of another kind; rename this one", name);
    return !clause || clause->kind == kind;
}

const Coupling *coupling_of(Diagnostics *diagnostics, const Target *target)
{
    Arena *arena = diagnostics->arena;
    const Unit *system = target->spec->system;
    const Part *part = find_part(diagnostics, system, target->unit);
    if (!part)
        return NULL;
    const char *selector = target->simplex->variable->name;
    Coupling *coupling = NEW(arena, Coupling);
    *coupling = (Coupling){.target = target,
                           .system = system,
                           .part = part,
                           .folds = folds(system, target->period),
                           .guarantee = arena_format(arena, "%s_guarded", selector),
                           .assumption = arena_format(arena, "%s_assumed", selector),
                           .invariant = arena_format(arena, "%s_%s_recoverable", part->name, selector)};
    coupling->invariant_period = coupling->folds ? target->period : 1;
    const bool is_free = check_name_free(diagnostics, target->unit, coupling->guarantee, CLAUSE_GUARANTEE) &&
                         check_name_free(diagnostics, target->unit, coupling->assumption, CLAUSE_ASSUME) &&
                         check_name_free(diagnostics, system, coupling->invariant, CLAUSE_INVARIANT);
    return is_free ? coupling : NULL;
}

const Clause *clause_named(const Unit *unit, const char *name)
{
    EACH (i, unit->clauses)
        if (same(unit->clauses.at[i]->name, name))
            return unit->clauses.at[i];
    return NULL;
}

bool is_derived(const Coupling *coupling, const Clause *clause)
{
    return clause == clause_named(coupling->target->unit, coupling->guarantee) ||
           clause == clause_named(coupling->target->unit, coupling->assumption) ||
           clause == clause_named(coupling->system, coupling->invariant);
}

enum { UNNAMED = -1 };

static int64_t larger(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* The longest delay, in ticks, under which `expr` names the variable. */
static int64_t delay_in(const Expr *expr, const Variable *variable, uint32_t period)
{
    int64_t delay = expr->op == OP_VARIABLE && expr->variable == variable ? 0 : UNNAMED;
    for (size_t i = 0; !expr->constant && i < expr->count; i++)
        delay = larger(delay, delay_in(expr->operands[i], variable, period));
    return delay != UNNAMED && expr->op == OP_PRE ? delay + expr->number * period : delay;
}

static int64_t delay_in_unit(const Coupling *coupling, const Unit *unit, const Variable *variable)
{
    int64_t delay = variable->kind == VARIABLE_INPUT && variable->type->has_range ? 0 : UNNAMED;
    EACH (i, unit->clauses) {
        const Clause *clause = unit->clauses.at[i];
        if (!is_derived(coupling, clause))
            delay = larger(delay, delay_in(clause->condition, variable, clause->period));
    }
    return delay;
}

static int64_t delay_outside(const Coupling *coupling, const Variable *wire)
{
    int64_t delay = delay_in_unit(coupling, coupling->system, wire);
    EACH (i, coupling->system->parts) {
        const Part *part = &coupling->system->parts.at[i];
        EACH (j, part->unit->variables)
            if (part != coupling->part && part->wires[j] == wire)
                delay = larger(delay, delay_in_unit(coupling, part->unit, part->unit->variables.at[j]));
    }
    return delay;
}

bool is_heeded(const Coupling *coupling, const Variable *wire)
{
    return delay_outside(coupling, wire) != UNNAMED;
}

uint64_t ticks_remembered(const Coupling *coupling, const Variable *wire)
{
    return (uint64_t)larger(delay_outside(coupling, wire), 0);
}

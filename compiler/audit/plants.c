/* What a proof about a plant may leave out without its author knowing. */
#include "audit/audit.h"

#include "base/text.h"

static bool is_watched(const Unit *system, const Variable *variable)
{
    EACH (i, system->clauses)
        EACH (j, system->clauses.at[i]->watched)
            if (system->clauses.at[i]->watched.at[j].variable == variable)
                return true;
    return false;
}

static const Variable *unwatched_in(const Unit *system, const Expr *expr)
{
    const Variable *found = NULL;
    if (expr->op == OP_VARIABLE && expr->variable->ode && !is_watched(system, expr->variable))
        found = expr->variable;
    for (size_t i = 0; !found && !expr->constant && i < expr->count; i++)
        found = unwatched_in(system, expr->operands[i]);
    return found;
}

static bool allows_for_error(const Ode *ode)
{
    EACH (i, ode->equations)
        if (ode->equations.at[i].tolerance)
            return true;
    return ode->disturbances.count > 0;
}

static Remark remark_on(Arena *arena, const Unit *unit, const Clause *clause)
{
    if (clause->ode && !allows_for_error(clause->ode))
        return (Remark){
            .at = clause->at,
            .what = arena_format(arena, "the ode '%s' of %s is taken to be exact", clause->name, unit->name),
            .why = "No real plant is. Allow for error with a 'disturbance' or with 'within'."};
    const Variable *moving = unit->kind == UNIT_SYSTEM && clause->kind == CLAUSE_GUARANTEE
                                 ? unwatched_in(unit, clause->condition)
                                 : NULL;
    if (!moving || unit->parts.at[moving->writer].unit->kind != UNIT_EXTERN)
        return (Remark){0};
    return (Remark){
        .at = clause->at,
        .what = arena_format(arena, "the guarantee '%s' of %s speaks of the ticks only", clause->name,
                             unit->name),
        .why = arena_format(arena, "'%s' moves between them. Mark it 'throughout' if it must hold there too.",
                            moving->name)};
}

void find_gaps_in_plants(Arena *arena, const Spec *spec, Remarks *remarks)
{
    Map reported = {0};
    EACH (i, spec->units) {
        EACH (j, spec->units.at[i]->clauses) {
            const Remark remark = remark_on(arena, spec->units.at[i], spec->units.at[i]->clauses.at[j]);
            if (!remark.what || map_get_pair(&reported, remark.at.source, remark.at.start))
                continue;
            map_put_pair(arena, &reported, remark.at.source, remark.at.start, spec);
            PUSH(arena, *remarks, remark);
        }
    }
}

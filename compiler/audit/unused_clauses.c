/* A clause counts as used if any proof, of any binding of its unit, needs it. */
#include "audit/audit.h"

#include "base/text.h"

typedef struct Usage {
    Arena *arena;
    Map used, reported;  /* by a clause's place */
    Map is_part, unsure; /* by unit */
} Usage;

static void note(Usage *usage, Map *map, Span at)
{
    map_put_pair(usage->arena, map, at.source, at.start, usage);
}

static void note_needs(Usage *usage, const Obligation *obligation)
{
    const Unit *unit = obligation->program->unit;
    EACH (i, obligation->needs)
        note(usage, &usage->used, obligation->needs.at[i]->at);
    /* Nothing is known of what a failed proof would need. */
    const bool failed = status_of(obligation) == STATUS_REFUTED || status_of(obligation) == STATUS_UNKNOWN ||
                        status_of(obligation) == STATUS_VACUOUS;
    for (size_t i = 0;
         failed && !map_get_pair(&usage->unsure, unit, 0) && i < obligation->program->checks.count; i++)
        note(usage, &usage->used, obligation->program->checks.at[i]->at);
    if (failed)
        map_put_pair(usage->arena, &usage->unsure, unit, 0, unit);
}

static bool has_goal(const Unit *unit)
{
    EACH (i, unit->clauses)
        if (unit->clauses.at[i]->kind != CLAUSE_ASSUME)
            return true;
    return unit->parts.count > 0 || unit->steps.count > 0;
}

/* A derivation bounds what the baseline reads, so that a proof on doubles can rule out overflow. */
static bool is_for_rounding(const Usage *usage, const Unit *unit, const Clause *clause)
{
    bool is_named_so = false;
    bool looks_ahead = false;
    EACH (i, unit->variables)
        is_named_so |= same(clause->name, arena_format(usage->arena, "%s_sane", unit->variables.at[i]->name));
    for (size_t i = 0; is_named_so && i < unit->clauses.count; i++)
        looks_ahead |= expr_calls(unit->clauses.at[i]->condition, true);
    return looks_ahead;
}

/* An outermost unit's guarantees are the point of it. So are a plain monitor's assumptions, and an extern
   component's, which say when it is trusted. */
static void judge_clause(Usage *usage, const Unit *unit, const Clause *clause, Remarks *remarks)
{
    const bool is_assumption = clause->kind == CLAUSE_ASSUME;
    const bool should_serve =
        is_assumption ? unit->kind != UNIT_EXTERN && has_goal(unit)
                      : clause->kind == CLAUSE_GUARANTEE && map_get_pair(&usage->is_part, unit, 0);
    /* Calling an extern fun brings in its `ensures`, which a proof may need. */
    if (!should_serve || is_for_rounding(usage, unit, clause) || expr_reaches_extern(clause->condition) ||
        map_get_pair(&usage->used, clause->at.source, clause->at.start) ||
        map_get_pair(&usage->reported, clause->at.source, clause->at.start))
        return;
    note(usage, &usage->reported, clause->at);
    PUSH(usage->arena, *remarks,
         ((Remark){.at = clause->at,
                   .what = arena_format(usage->arena, "no proof uses the %s '%s' of %s",
                                        is_assumption ? "assumption" : "guarantee", clause->name, unit->name),
                   .why = "Every other obligation has a proof without it."}));
}

void find_unused_clauses(Arena *arena, const Verdicts *verdicts, Remarks *remarks)
{
    const Spec *spec = verdicts->spec;
    Usage usage = {.arena = arena};
    EACH (i, verdicts->obligations)
        note_needs(&usage, verdicts->obligations.at[i]);
    EACH (i, spec->units)
        EACH (j, spec->units.at[i]->parts)
            map_put_pair(arena, &usage.is_part, spec->units.at[i]->parts.at[j].unit, 0, spec);
    EACH (i, spec->units)
        EACH (j, spec->units.at[i]->clauses)
            judge_clause(&usage, spec->units.at[i], spec->units.at[i]->clauses.at[j], remarks);
}

/* Ways in which a spec can be proved, and mean nothing. */
#include "audit/audit.h"

#include "base/clock.h"

#include <math.h>

/* An open question fails only a strict run, so any other does not wait long for the answer. */
#define PATIENT_SECONDS 5.0
#define SECONDS_FOR_A_UNIT 0.02

static void find_frozen_ghosts(Arena *arena, const Spec *spec, Remarks *remarks)
{
    Map named = {0};
    EACH (i, spec->units) {
        const Unit *unit = spec->units.at[i];
        for (size_t j = 0; unit->kind == UNIT_COMPONENT && j < unit->variables.count; j++) {
            const Variable *ghost = unit->variables.at[j];
            if (!ghost->ghost || ghost->kind == VARIABLE_INPUT || ghost->periods.count > 0 ||
                map_get_pair(&named, ghost->at.source, ghost->at.start))
                continue;
            map_put_pair(arena, &named, ghost->at.source, ghost->at.start, ghost);
            PUSH(arena, *remarks,
                 ((Remark){.kind = "frozen ghost",
                           .at = ghost->at,
                           .what = arena_format(arena, "nothing can change the ghost '%s' of %s", ghost->name,
                                                unit->name),
                           .why = "The proofs take it to keep its initial value for ever. Make it an output "
                                  "of an extern component, "
                                  "with guarantees that say how it moves."}));
        }
    }
}

static void list_unchecked_units(Arena *arena, const Spec *spec, Remarks *remarks)
{
    EACH (i, spec->unbound)
        PUSH(arena, *remarks,
             ((Remark){.kind = REMARK_UNCHECKED,
                       .at = spec->unbound.at[i].at,
                       .what = arena_format(arena, "'%s' is not proved: %s", spec->unbound.at[i].name,
                                            spec->unbound.at[i].why),
                       .why = "None of its clauses was checked."}));
}

/* No proof rests on an extern component that no system uses. */
static Units outermost_with_trust(Arena *arena, const Verdicts *verdicts)
{
    Units units = {0};
    EACH (i, verdicts->spec->units) {
        const Unit *unit = verdicts->spec->units.at[i];
        if (runs_outermost(verdicts->spec, unit) && unit->kind != UNIT_EXTERN && verdicts->trusts)
            PUSH(arena, units, unit);
    }
    return units;
}

void find_warnings(Arena *arena, Verdicts *verdicts, const ProveOptions *options)
{
    const Spec *spec = verdicts->spec;
    ProveOptions searching = {
        .timeout = options->timeout, .deadline = options->deadline, .workers = options->workers};
    if (!verdicts->strict)
        searching.deadline = fmin(options->deadline, seconds_now() + PATIENT_SECONDS +
                                                         SECONDS_FOR_A_UNIT * (double)spec->units.count);
    /* Where every run ends, the report says so already. */
    if (verdicts->counts[STATUS_VACUOUS] == 0)
        find_dead_ends(arena, spec, outermost_with_trust(arena, verdicts), &searching, &verdicts->warnings);
    find_frozen_ghosts(arena, spec, &verdicts->warnings);
    list_unchecked_units(arena, spec, &verdicts->warnings);
}

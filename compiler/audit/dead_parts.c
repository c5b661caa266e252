/* Puts the probes of core to the prover. A probe that is refuted is a place that a run reaches. */
#include "audit/audit.h"

#include "base/text.h"
#include "lower/markers.h"

typedef struct Prober {
    Arena *arena;
    Programs programs;
    Questions questions;
    Map finding_of;
} Prober;

static void ask(Prober *prober, const Program *program)
{
    Arena *arena = prober->arena;
    Question *probes = arena_copy(arena, &(Question){.program = program}, sizeof(Question));
    PUSH(arena, prober->programs, program);
    EACH (i, program->checks) {
        const Check *check = program->checks.at[i];
        if (check->kind == CHECK_MARKER) {
            PUSH(arena, probes->findings, arena_copy(arena, &(Finding){.goal = check}, sizeof(Finding)));
            map_put_pair(arena, &prober->finding_of, check, 0, LAST(probes->findings));
        }
    }
    if (probes->findings.count > 0)
        PUSH(arena, prober->questions, probes);
}

static const Theorem *theorem_on(const Prober *prober, const Check *marker)
{
    return ((const Finding *)map_get_pair(&prober->finding_of, marker, 0))->theorem;
}

static bool is_reached(const Prober *prober, const Check *marker)
{
    return theorem_refutes(theorem_on(prober, marker), marker);
}

static bool is_dead(const Prober *prober, const Check *marker)
{
    return theorem_proves(theorem_on(prober, marker), marker);
}

static void judge_probe(const Prober *prober, const Check *probe, Remarks *remarks)
{
    const Probe *place = probe->origin;
    if (place->is_premise || is_reached(prober, probe) ||
        (place->outer && !is_reached(prober, place->outer)) ||
        (place->premise && is_dead(prober, place->premise)))
        return;
    const Unit *unit = probe->scope->unit;
    const bool undecided = !is_dead(prober, probe);
    const char *why = undecided
                          ? "cbsa found no run that gets there, but could not prove that there is none. A "
                            "longer --timeout may settle it."
                          : arena_format(prober->arena, "Proved for every run of %s that keeps %s.", unit->id,
                                         unit->parts.count > 0 ? "its assumptions and its parts' guarantees"
                                                               : "its assumptions and all that it trusts");
    PUSH(prober->arena, *remarks,
         ((Remark){.at = probe->at,
                   .what = undecided ? arena_format(prober->arena, "this is suspected, and not proved: %s",
                                                    probe->text)
                                     : probe->text,
                   .why = why,
                   .undecided = undecided}));
}

void find_dead_parts(Arena *arena, const Spec *spec, const ProveOptions *options, Remarks *remarks)
{
    Prober prober = {.arena = arena};
    EACH (i, spec->units)
        ask(&prober, lower_for_audit(arena, spec, spec->units.at[i]));
    Portfolio *portfolio = portfolio_new(arena, prober.programs, options);
    portfolio_answer(portfolio, prober.questions, 0);
    portfolio_close(portfolio);
    EACH (i, prober.programs) {
        EACH (j, prober.programs.at[i]->checks) {
            const Check *check = prober.programs.at[i]->checks.at[j];
            if (check->kind == CHECK_MARKER)
                judge_probe(&prober, check, remarks);
        }
    }
}

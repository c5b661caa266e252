/* Puts the probes of core to the prover. A probe that is refuted is a place that a run reaches. */
#include "audit/audit.h"

#include "base/text.h"
#include "prove/portfolio.h"

typedef struct Prober {
    Arena *arena;
    Programs programs;
    Questions questions;
    Map finding_of;
} Prober;

static void ask(Prober *prober, const Program *program)
{
    Arena *arena = prober->arena;
    Question *probes = arena_copy(arena, &(Question){.unit = prober->programs.count}, sizeof(Question));
    PUSH(arena, prober->programs, program);
    EACH (i, program->checks) {
        const Check *check = program->checks.at[i];
        if (check->kind == CHECK_PROBE) {
            PUSH(arena, probes->findings,
                 arena_copy(arena, &(Finding){.goal = i, .status = STATUS_UNKNOWN}, sizeof(Finding)));
            map_put_pair(arena, &prober->finding_of, check, 0, LAST(probes->findings));
        }
    }
    if (probes->findings.count > 0)
        PUSH(arena, prober->questions, probes);
}

static void judge_probe(const Prober *prober, const Check *probe, Remarks *remarks)
{
    const Finding *finding = map_get_pair(&prober->finding_of, probe, 0);
    const Finding *outer = probe->origin ? map_get_pair(&prober->finding_of, probe->origin, 0) : NULL;
    const Finding *premise = probe->premise ? map_get_pair(&prober->finding_of, probe->premise, 0) : NULL;
    if (probe->is_premise || finding->status == STATUS_REFUTED ||
        (outer && outer->status != STATUS_REFUTED) || (premise && premise->status == STATUS_PROVED))
        return;
    const Unit *unit = probe->scope->unit;
    const bool undecided = finding->status != STATUS_PROVED;
    const char *why = undecided
                          ? "No run was found that gets there, and no proof that none does."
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
            if (check->kind == CHECK_PROBE)
                judge_probe(&prober, check, remarks);
        }
    }
}

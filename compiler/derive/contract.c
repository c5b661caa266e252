#include "derive/contract.h"

#include "base/clock.h"
#include "base/text.h"

#include <math.h>

/* Of the time that is left. */
#define SEARCH_SHARE 0.7
#define UNASSUMING_SHARE 0.3

typedef struct Confirmer {
    Diagnostics *diagnostics;
    const Coupling *coupling;
    ProveOptions options;
} Confirmer;

static double seconds_left(const Confirmer *confirmer)
{
    return fmax(confirmer->options.deadline - seconds_now(), 0);
}

/* The file may hold other systems that still await their guards. */
static const Spec *only_system(Arena *arena, const Spec *whole)
{
    Spec *spec = arena_copy(arena, whole, sizeof *whole);
    spec->units.count = spec->units.capacity = 0;
    EACH (i, whole->units)
        if (whole->units.at[i] == whole->system || has_part(whole->system, whole->units.at[i]))
            PUSH(arena, spec->units, whole->units.at[i]);
    return spec;
}

static DerivedContract try_contract(const Confirmer *confirmer, Contract contract, double share)
{
    Arena *arena = confirmer->diagnostics->arena;
    DerivedContract trial = {.status = STATUS_UNKNOWN, .contract = contract};
    /* Derived text can pass the language's limits, which is no fault in the user's input. */
    const Coupling *changed = with_contract(&(Diagnostics){.arena = arena}, confirmer->coupling, contract);
    if (!changed)
        return trial;
    ProveOptions options = confirmer->options;
    options.timeout = seconds_left(confirmer) * share;
    options.deadline = seconds_now() + options.timeout;
    trial.verdicts = prove(confirmer->diagnostics, only_system(arena, changed->target->spec), &options);
    trial.status = trial.verdicts ? overall_status(trial.verdicts) : STATUS_UNKNOWN;
    return trial;
}

/* A part whose own proof fails, which no guard can mend; or NULL. */
static const Unit *failing_bystander(const Coupling *coupling, const Verdicts *verdicts)
{
    EACH (i, verdicts->obligations) {
        const Unit *unit = verdicts->obligations.at[i]->program->unit;
        if (is_failure(verdicts->obligations.at[i]) && unit != verdicts->spec->system &&
            !same(unit->id, coupling->target->unit->id))
            return unit;
    }
    return NULL;
}

/* A failing obligation of the system that is limited by a chain; or NULL. */
static const Check *failing_chain(const Verdicts *verdicts)
{
    EACH (i, verdicts->obligations)
        if (is_failure(verdicts->obligations.at[i]) && verdicts->obligations.at[i]->check->by)
            return verdicts->obligations.at[i]->check;
    return NULL;
}

static const char *why_unproved(const Confirmer *confirmer, const DerivedContract *trial,
                                const Candidate *candidate)
{
    if (!trial->verdicts)
        return "the clauses that were found are too large for the language";
    const Unit *bystander = failing_bystander(confirmer->coupling, trial->verdicts);
    if (bystander)
        return arena_format(confirmer->diagnostics->arena, "the part '%s' is not proved", bystander->id);
    if (trial->verdicts->counts[STATUS_VACUOUS] > 0)
        return "what the system takes as given contradicts itself";
    const Check *chained = failing_chain(trial->verdicts);
    if (chained)
        return arena_format(confirmer->diagnostics->arena,
                            "%s may use only what is named after its 'by'; remove that", chained->id);
    if (trial->status != STATUS_REFUTED)
        return "a guard was found, but could not be proved in time";
    return candidate->weakness ? candidate->weakness
                               : "a guard was found, but the contracts allow a run that fails with it";
}

static DerivedContract confirm_guard(const Confirmer *confirmer, const Candidate *candidate)
{
    Contract unassuming = candidate->contract;
    unassuming.assumption = NULL;
    DerivedContract trial =
        try_contract(confirmer, unassuming, candidate->contract.assumption ? UNASSUMING_SHARE : 1);
    if (trial.status != STATUS_PROVED && candidate->contract.assumption)
        trial = try_contract(confirmer, candidate->contract, 1);
    trial.notes = candidate->notes;
    if (trial.status != STATUS_PROVED) {
        trial.reason = why_unproved(confirmer, &trial, candidate);
        trial.status = STATUS_UNKNOWN;
    }
    return trial;
}

static DerivedContract blame_baseline(const Confirmer *confirmer, const Candidate *candidate)
{
    const DerivedContract trial = try_contract(confirmer, candidate->contract, 1);
    if (trial.status == STATUS_REFUTED && !failing_bystander(confirmer->coupling, trial.verdicts))
        return trial;
    return (DerivedContract){.status = STATUS_UNKNOWN, .reason = candidate->reason};
}

DerivedContract derive_contract(Diagnostics *diagnostics, const Coupling *coupling, ProveOptions options,
                                Progress progress)
{
    const Confirmer confirmer = {diagnostics, coupling, options};
    const Candidate candidate = search_contract(
        diagnostics->arena, coupling, seconds_now() + seconds_left(&confirmer) * SEARCH_SHARE, progress);
    if (!candidate.reason) {
        progress.show(progress.context, "proving the system");
        return confirm_guard(&confirmer, &candidate);
    }
    /* A guarantee that says too little allows runs that the baseline does not have. */
    if (!candidate.contract.guarantee || candidate.weakness) {
        const char *reason = candidate.weakness ? arena_format(diagnostics->arena, "%s; and %s",
                                                               candidate.reason, candidate.weakness)
                                                : candidate.reason;
        return (DerivedContract){.status = STATUS_UNKNOWN, .reason = reason};
    }
    progress.show(progress.context, "looking for a run in which the baseline fails");
    return blame_baseline(&confirmer, &candidate);
}

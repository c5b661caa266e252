#include "derive/contract.h"

#include "base/clock.h"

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

static const char *why_unproved(const DerivedContract *trial, const Candidate *candidate)
{
    if (!trial->verdicts)
        return "the clauses that were found are too large for the language";
    if (trial->verdicts->counts[STATUS_VACUOUS] > 0)
        return "what the system takes as given contradicts itself";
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
        trial.reason = why_unproved(&trial, candidate);
        trial.status = STATUS_UNKNOWN;
    }
    return trial;
}

/* A guarantee that says too little allows runs that the baseline does not have. */
static DerivedContract blame_baseline(const Confirmer *confirmer, const Candidate *candidate)
{
    const DerivedContract nothing = {.status = STATUS_UNKNOWN, .reason = candidate->reason};
    if (!candidate->contract.guarantee || candidate->weakness)
        return nothing;
    const DerivedContract trial = try_contract(confirmer, candidate->contract, 1);
    return trial.status == STATUS_REFUTED ? trial : nothing;
}

DerivedContract derive_contract(Diagnostics *diagnostics, const Coupling *coupling, ProveOptions options,
                                Progress progress)
{
    const Confirmer confirmer = {diagnostics, coupling, options};
    const Candidate candidate = search_contract(
        diagnostics->arena, coupling, seconds_now() + seconds_left(&confirmer) * SEARCH_SHARE, progress);
    if (candidate.contract.guarantee)
        progress.show(progress.context, candidate.reason ? "looking for a run in which the baseline fails"
                                                         : "proving the system");
    return candidate.reason ? blame_baseline(&confirmer, &candidate) : confirm_guard(&confirmer, &candidate);
}

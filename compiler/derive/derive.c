#include "derive/derive.h"

#include "base/clock.h"
#include "base/text.h"

#include <math.h>

/* Of the time that is left. */
#define SOLVING_SHARE 0.6
#define ONE_OF_SEVERAL 0.5
/* A proof that takes longer than this without the recoverable region is said to need it. */
#define UNAIDED_SECONDS 1.5

typedef struct Deriver {
    Diagnostics *diagnostics;
    const DeriveRequest *request;
} Deriver;

static double seconds_left(const Deriver *deriver)
{
    return fmax(deriver->request->options.deadline - seconds_now(), 0);
}

static Trial try_change(const Deriver *deriver, Change change, double seconds)
{
    Arena *arena = deriver->diagnostics->arena;
    const DeriveRequest *request = deriver->request;
    /* An earlier derivation's region may be out of date. */
    if (!change.invariant && target_invariant(request->target))
        change.invariant = "true";
    Trial trial = {.status = STATUS_UNKNOWN, .change = change};
    /* Derived text can pass the language's limits, which is no fault in the user's input. */
    const Target *changed = target_changed(&(Diagnostics){.arena = arena}, request->target, change);
    if (!changed)
        return trial;
    ProveOptions options = request->options;
    options.timeout = seconds;
    options.deadline = seconds_now() + seconds;
    EACH (i, request->goals)
        PUSH(arena, options.only, request->goals.at[i]);
    if (options.only.count > 0 && change.invariant)
        PUSH(arena, options.only, dotted(arena, changed->unit->id, changed->invariant));
    trial.verdicts = prove(deriver->diagnostics, changed->spec, &options);
    trial.status = trial.verdicts ? overall_status(trial.verdicts) : STATUS_UNKNOWN;
    return trial;
}

/* A run that breaks only the added invariant is no refutation of the condition. */
static Trial try_condition(const Deriver *deriver, const char *condition, const char *invariant,
                           double seconds)
{
    const double end = seconds_now() + seconds;
    const Change unaided = {.condition = condition};
    if (!invariant || same(invariant, "true"))
        return try_change(deriver, unaided, seconds);
    Trial trial = {.status = STATUS_UNKNOWN};
    if (!target_invariant(deriver->request->target))
        trial = try_change(deriver, unaided, fmin(UNAIDED_SECONDS, seconds / 4));
    if (trial.status != STATUS_UNKNOWN)
        return trial;
    trial = try_change(deriver, (Change){.condition = condition, .invariant = invariant},
                       seconds * ONE_OF_SEVERAL);
    return trial.status == STATUS_PROVED ? trial : try_change(deriver, unaided, fmax(end - seconds_now(), 0));
}

/* Where the game is not solved exactly, the prover may still settle one of the two extremes. */
static Trial confirm(const Deriver *deriver, Proposal *proposal)
{
    if (proposal->baseline_fails || !proposal->condition) {
        const double share = proposal->baseline_fails ? 1 : ONE_OF_SEVERAL;
        const Trial always = try_condition(deriver, "true", NULL, seconds_left(deriver) * share);
        if (always.status == STATUS_REFUTED)
            return always;
    }
    if (!proposal->baseline_fails &&
        (!proposal->condition || proposal->permissiveness == PERMISSIVE_PERHAPS)) {
        const Trial never = try_condition(deriver, "false", NULL, seconds_left(deriver) * ONE_OF_SEVERAL);
        if (never.status == STATUS_PROVED) {
            const bool cautious = proposal->comparison == COMPARISON_CAUTIOUS;
            *proposal = (Proposal){.condition = "false",
                                   .comparison = cautious ? COMPARISON_CAUTIOUS : COMPARISON_NONE,
                                   .details = proposal->details};
            return never;
        }
    }
    if (!proposal->condition)
        return (Trial){.status = STATUS_UNKNOWN};
    const Trial trial =
        try_condition(deriver, proposal->condition, proposal->invariant, seconds_left(deriver));
    if (trial.status == STATUS_PROVED)
        return trial;
    if (trial.verdicts && trial.verdicts->counts[STATUS_VACUOUS] > 0) {
        proposal->reason = "what the component takes as given contradicts itself";
        return (Trial){.status = STATUS_VACUOUS, .verdicts = trial.verdicts};
    }
    proposal->reason = trial.status == STATUS_REFUTED
                           ? "the prover refuted the condition that was found, which is a fault in cbsa"
                       : !trial.verdicts ? "the condition that was found is too large for the language"
                                         : "a condition was found, but could not be proved in time";
    return (Trial){.status = STATUS_UNKNOWN};
}

/* Every other trial has replaced it. */
static Trial try_own_invariant(const Deriver *deriver, double seconds)
{
    const Target *target = deriver->request->target;
    ProveOptions options = deriver->request->options;
    options.timeout = seconds;
    options.deadline = seconds_now() + seconds;
    PUSH(deriver->diagnostics->arena, options.only,
         dotted(deriver->diagnostics->arena, target->unit->id, target->invariant));
    const Verdicts *verdicts = prove(deriver->diagnostics, target->spec, &options);
    return (Trial){.status = verdicts ? overall_status(verdicts) : STATUS_UNKNOWN, .verdicts = verdicts};
}

bool derive(Diagnostics *diagnostics, const DeriveRequest *request, Derivation *derivation)
{
    Arena *arena = diagnostics->arena;
    const Deriver deriver = {diagnostics, request};
    const char *written = request->compare ? written_condition(arena, request->target) : NULL;
    const Target *open =
        target_changed(diagnostics, request->target, (Change){.condition = "false", .probe = written});
    Game *game = open ? game_new(arena, open, request->goals) : NULL;
    if (!game || !choose_sights(diagnostics, request->target, request->over, game))
        return false;
    *derivation = (Derivation){.proposal = propose(arena, game, request->over.count > 0,
                                                   seconds_now() + seconds_left(&deriver) * SOLVING_SHARE),
                               .derived.status = STATUS_UNKNOWN};
    if (written)
        derivation->written = try_condition(&deriver, NULL, derivation->proposal.invariant,
                                            seconds_left(&deriver) * ONE_OF_SEVERAL);
    if (written && target_invariant(request->target))
        derivation->own_invariant = try_own_invariant(&deriver, seconds_left(&deriver) * ONE_OF_SEVERAL);
    derivation->derived = confirm(&deriver, &derivation->proposal);
    return diagnostics->errors == 0;
}

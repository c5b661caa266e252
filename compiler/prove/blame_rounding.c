#include "prove/prove.h"

#include "base/clock.h"
#include "base/text.h"
#include "model/transition.h"

enum { MOST_OPERATIONS_NAMED = 6 };

#define LEAST_SECONDS 0.9

static bool has_failed(const Obligation *obligation)
{
    return (status_of(obligation) == STATUS_REFUTED || status_of(obligation) == STATUS_UNKNOWN) &&
           obligation->check->kind != CHECK_OVERFLOW;
}

static void name_operations(Arena *arena, Obligation *obligation)
{
    Arena scratch = {0};
    const Transition *transition = transition_of(&scratch, obligation->program);
    const Indices events = transition->events_of[obligation->check->index];
    Terms cone = {0};
    visit_begin(transition->store);
    EACH (i, events)
        visit_cone(transition, transition->events.at[events.at[i]].holds, &cone);
    Map named = {0};
    for (size_t i = 0; i < transition->inputs.count && obligation->roundings.count < MOST_OPERATIONS_NAMED;
         i++) {
        const Call *call = transition->inputs.at[i].origin.call;
        if (!call || call->kind != CALL_ROUNDING ||
            !was_visited(transition->store, transition->inputs.at[i].variable) ||
            map_get_pair(&named, call->at.source, call->at.start))
            continue;
        map_put_pair(&scratch, &named, call->at.source, call->at.start, call);
        PUSH(arena, obligation->roundings, call->at);
    }
    arena_release(&scratch);
}

void find_missing_margins(Diagnostics *diagnostics, const Verdicts *verdicts, const ProveOptions *options)
{
    ProveOptions over_reals = {
        .timeout = options->timeout, .deadline = options->deadline, .workers = options->workers};
    if (over_reals.deadline < seconds_now() + LEAST_SECONDS)
        over_reals.deadline = seconds_now() + LEAST_SECONDS;
    over_reals.timeout = over_reals.deadline - seconds_now();
    Map failed = {0};
    EACH (i, verdicts->obligations) {
        if (has_failed(verdicts->obligations.at[i])) {
            PUSH(diagnostics->arena, over_reals.only, verdicts->obligations.at[i]->check->id);
            map_put(diagnostics->arena, &failed, LAST(over_reals.only), verdicts->obligations.at[i]);
        }
    }
    Diagnostics unheard = {.arena = diagnostics->arena};
    const Verdicts *exact = over_reals.only.count > 0 ? prove(&unheard, verdicts->spec, &over_reals) : NULL;
    for (size_t i = 0; exact && i < exact->obligations.count; i++) {
        Obligation *obligation = map_get(&failed, exact->obligations.at[i]->check->id);
        const Status status = status_of(exact->obligations.at[i]);
        if (obligation && (status == STATUS_PROVED || status == STATUS_CONDITIONAL)) {
            obligation->needs_margin = true;
            name_operations(diagnostics->arena, obligation);
        }
    }
}

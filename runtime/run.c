#include <cbsa/cbsa.h>

static void announce(const cbsa_run *run, cbsa_event_kind kind, const char *id, cbsa_cause cause)
{
    if (run->listener != NULL) {
        const cbsa_event event = {kind, id, run->tick, cause, (cause == CBSA_CAUSE_NONE) ? CBSA_AC : CBSA_BC};
        run->listener(run->user, &event);
    }
}

void cbsa_listen(cbsa_run *run, cbsa_listener listener)
{
    if (run != NULL) {
        run->listener = listener;
    }
}

bool cbsa_force_baseline(cbsa_simplex *simplex, bool forced)
{
    bool allowed = false;
    if ((simplex != NULL) && simplex->can_be_forced) {
        simplex->forced = forced;
        allowed = true;
    }
    return allowed;
}

bool cbsa_report(cbsa_run *run, cbsa_clause *clause, cbsa_cause cause)
{
    const bool counted = (clause->violations != 0U) && (clause->last_tick == run->tick);
    if ((cause != CBSA_CAUSE_NONE) && !counted) {
        clause->violations++;
        clause->last_tick = run->tick;
        run->violations++;
        run->broken++;
        announce(run, CBSA_VIOLATION, clause->id, cause);
    }
    return cause != CBSA_CAUSE_NONE;
}

void cbsa_decided(cbsa_run *run, cbsa_simplex *simplex, cbsa_cause cause)
{
    if (cause != CBSA_CAUSE_SKIPPED) {
        const cbsa_controller before = simplex->controller;
        uint64_t *const steps =
            (cause == CBSA_CAUSE_NONE) ? &simplex->advanced_steps : &simplex->baseline_steps;
        (*steps)++;
        simplex->cause = cause;
        simplex->controller = (cause == CBSA_CAUSE_NONE) ? CBSA_AC : CBSA_BC;
        if (simplex->controller != before) {
            simplex->switches++;
            run->switches++;
            announce(run, CBSA_SWITCH, simplex->id, cause);
        }
    }
}

void cbsa_clear(void *object, size_t size)
{
    unsigned char *const bytes = (unsigned char *)object;
    for (size_t i = 0U; i < size; i++) {
        bytes[i] = 0U;
    }
}

void cbsa_copy(void *to, const void *from, size_t size)
{
    unsigned char *const target = (unsigned char *)to;
    const unsigned char *const source = (const unsigned char *)from;
    for (size_t i = 0U; i < size; i++) {
        target[i] = source[i];
    }
}

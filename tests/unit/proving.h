#ifndef CBSA_TESTS_UNIT_PROVING_H
#define CBSA_TESTS_UNIT_PROVING_H

#include "base/clock.h"
#include "prove/prove.h"

static inline ProveOptions options_with(Engines engines)
{
    return (ProveOptions){.timeout = 120, .deadline = seconds_now() + 120, .workers = 1, .engines = engines};
}

static inline Verdicts *verdicts_of(Arena *arena, const char *text, Engines engines)
{
    const ProveOptions options = options_with(engines);
    return prove(&(Diagnostics){.arena = arena}, spec_of(arena, text), &options);
}

static inline Obligation *obligation_named(const Verdicts *verdicts, const char *id)
{
    EACH (i, verdicts->obligations)
        if (same(verdicts->obligations.at[i]->check->id, id))
            return verdicts->obligations.at[i];
    fail_msg("there is no obligation '%s'", id);
    return NULL;
}

#endif

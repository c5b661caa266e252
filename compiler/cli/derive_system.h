/* `cbsa derive --system`. */
#ifndef CBSA_CLI_DERIVE_SYSTEM_H
#define CBSA_CLI_DERIVE_SYSTEM_H

#include "cli/cli.h"
#include "derive/guard_edit.h"

typedef struct SystemRequest {
    const Target *target; /* its spec's `system` is the one that was named, and has it as a part */
    ProveOptions options;
    bool writes;
    Spans earlier; /* what the target lacks of the text: a look-ahead that was derived before */
} SystemRequest;

/* derive_contracts.c. For a plant that is known by its contract. */
ExitStatus derive_from_contracts(const Invocation *invocation, const SystemRequest *request);

/* derive_guard.c. For a plant that is an `ode`; only it takes these options. */
ExitStatus derive_from_equations(const Invocation *invocation, const SystemRequest *request);
extern const Option share_option, budget_option, range_option, correct_option, picture_option, slice_option;

#endif

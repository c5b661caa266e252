/* `cbsa derive --system`. */
#ifndef CBSA_CLI_DERIVE_SYSTEM_H
#define CBSA_CLI_DERIVE_SYSTEM_H

#include "cli/cli.h"
#include "derive/target.h"

typedef struct SystemRequest {
    const Target *target; /* its spec's `system` is the one that was named, and has it as a part */
    ProveOptions options;
    bool writes;
} SystemRequest;

/* derive_contracts.c. For a plant that is known by its contract. */
ExitStatus derive_from_contracts(const Invocation *invocation, const SystemRequest *request);

#endif

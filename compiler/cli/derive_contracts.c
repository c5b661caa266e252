/* `cbsa derive --system`, where the plant is known by its contract. */
#include "cli/derive_system.h"

ExitStatus derive_from_contracts(const Invocation *invocation, const SystemRequest *request)
{
    error_at(invocation->diagnostics, request->target->spec->system->at,
             "cbsa cannot derive a guard from the contracts of a system's parts");
    return EXIT_BAD_INPUT;
}

/* `cbsa derive --system`, where the plant is known by its contract. */
#include "cli/derive_system.h"

#include "derive/contract.h"
#include "report/report.h"

static void show_stage(const void *context, const char *stage)
{
    fprintf(stderr, "%s: %s...\n", ((const Target *)context)->id, stage);
}

static ExitStatus report_failure(Arena *arena, const Target *target, const DerivedContract *derived)
{
    if (derived->status == STATUS_REFUTED)
        fprintf(stderr, "%s: no guard can help: the baseline is itself unsafe. It runs at every step here.\n",
                target->id);
    else
        fprintf(stderr, "%s: no guard was derived: %s.\n", target->id, derived->reason);
    if (derived->verdicts)
        report_text(arena, stderr, derived->verdicts, DETAIL_USUAL);
    return derived->status == STATUS_REFUTED ? EXIT_REFUTED : EXIT_NOT_PROVED;
}

static void report_contract(Arena *arena, const Coupling *coupling, const DerivedContract *derived)
{
    const char *id = coupling->target->id;
    const Strings lines = contract_lines(arena, coupling, derived->contract);
    EACH (i, lines)
        puts(lines.at[i]);
    fflush(stdout);
    EACH (i, derived->notes)
        fprintf(stderr, "%s: %s.\n", id, derived->notes.at[i]);
    if (derived->contract.require)
        fprintf(stderr, "%s: the 'require' ends the advanced block.\n", id);
    if (derived->contract.invariant)
        fprintf(stderr, "%s: the invariant is a member of %s.\n", id, coupling->system->name);
}

ExitStatus derive_from_contracts(const Invocation *invocation, const SystemRequest *request)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    const Coupling *coupling = coupling_of(diagnostics, request->target);
    if (!coupling)
        return EXIT_BAD_INPUT;
    const DerivedContract derived =
        derive_contract(diagnostics, coupling, request->options, (Progress){show_stage, request->target});
    if (diagnostics->errors > 0)
        return EXIT_BAD_INPUT;
    if (derived.status != STATUS_PROVED)
        return report_failure(diagnostics->arena, request->target, &derived);
    if (request->writes && !write_contract(diagnostics, coupling, derived.contract))
        return EXIT_BAD_INPUT;
    report_contract(diagnostics->arena, coupling, &derived);
    return EXIT_GOOD;
}

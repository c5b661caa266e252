#include "cli/cli.h"

#include "prove/certificate.h"
#include "report/report.h"

static ExitStatus check(const Invocation *invocation)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    ProveOptions options;
    const Spec *spec = read_prove_options(invocation, &options) ? load_spec(invocation, false) : NULL;
    const Verdicts *verdicts = spec ? prove(diagnostics, spec, &options) : NULL;
    const char *certificates = option_value(invocation, OPTION_CERTIFICATES);
    if (!verdicts || (certificates && !write_certificates(diagnostics, verdicts, certificates)))
        return EXIT_BAD_INPUT;
    if (has_option(invocation, OPTION_JSON))
        report_json(diagnostics->arena, stdout, verdicts);
    else
        report_text(diagnostics->arena, stdout, verdicts,
                    has_option(invocation, OPTION_VERBOSE) ? DETAIL_ALL : DETAIL_USUAL);
    return exit_status_of(verdicts);
}

const Command check_command = {
    .name = "check",
    .usage = "FILE [OPTION...]",
    .summary = "Proves every obligation of a spec.",
    .operands = 1,
    .options = OPTION_BIT(OPTION_JSON) | OPTION_BIT(OPTION_VERBOSE) | OPTION_BIT(OPTION_TIMEOUT) |
               OPTION_BIT(OPTION_JOBS) | OPTION_BIT(OPTION_CACHE) | OPTION_BIT(OPTION_ONLY) |
               OPTION_BIT(OPTION_SHARD) | OPTION_BIT(OPTION_CERTIFICATES),
    .run = check,
};

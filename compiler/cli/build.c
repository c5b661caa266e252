#include "cli/cli.h"

#include "emit/emit.h"
#include "report/report.h"

static ExitStatus prove_first(const Invocation *invocation, const Spec *spec, const ProveOptions *options)
{
    const Verdicts *verdicts = prove(invocation->diagnostics, spec, options);
    if (!verdicts)
        return EXIT_BAD_INPUT;
    const ExitStatus status = exit_status_of(verdicts);
    report_text(invocation->diagnostics->arena, stdout, verdicts, DETAIL_USUAL);
    if (status != EXIT_GOOD)
        puts("Nothing was written.");
    return status;
}

static ExitStatus build(const Invocation *invocation)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    const EmitOptions emit = {.proved = !has_option(invocation, OPTION_UNPROVED),
                              .harness = has_option(invocation, OPTION_HARNESS)};
    ProveOptions options;
    const Spec *spec = read_prove_options(invocation, &options) ? load_spec(invocation, true) : NULL;
    if (!spec)
        return EXIT_BAD_INPUT;
    const ExitStatus status = emit.proved ? prove_first(invocation, spec, &options) : EXIT_GOOD;
    if (status != EXIT_GOOD)
        return status;
    const Program *program = lower_for_execution(diagnostics->arena, spec, spec->system);
    const OutputFiles files = emit_c(diagnostics->arena, program, emit);
    if (!write_files(diagnostics, option_value(invocation, OPTION_OUTPUT), files))
        return EXIT_BAD_INPUT;
    if (!emit.proved)
        warning_at(diagnostics, (Span){0}, "%s is UNPROVED: --unproved skipped every obligation",
                   spec->system->name);
    return EXIT_GOOD;
}

const Command build_command = {
    .name = "build",
    .usage = "FILE -o DIR [OPTION...]",
    .summary = "Proves a spec, then writes the C for one of its systems.",
    .operands = 1,
    .options = OPTION_BIT(OPTION_OUTPUT) | OPTION_BIT(OPTION_SYSTEM) | OPTION_BIT(OPTION_UNPROVED) |
               OPTION_BIT(OPTION_HARNESS) | OPTION_BIT(OPTION_TIMEOUT) | OPTION_BIT(OPTION_JOBS) |
               OPTION_BIT(OPTION_CACHE),
    .required = OPTION_BIT(OPTION_OUTPUT),
    .run = build,
};

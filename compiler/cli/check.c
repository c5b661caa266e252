#include "cli/cli.h"

#include "prove/certificate.h"
#include "report/report.h"

static const Option json_option = {.name = "json", .help = "print the verdicts as one JSON object"};
static const Option verbose_option = {.name = "verbose", .letter = 'v', .help = "list every obligation"};
static const Option only_option = {
    .name = "only", .argument = "PATTERN", .help = "check the obligations whose ids match; may be repeated"};
static const Option shard_option = {
    .name = "shard", .argument = "I/N", .help = "check the I-th of N shares of the obligations"};
static const Option certificates_option = {
    .name = "certificates", .argument = "DIR", .help = "write each proof here as SMT-LIB 2"};

static bool read_selection(const Invocation *invocation, ProveOptions *options)
{
    enum { MOST_SHARDS = 100000 };
    options->only = option_values(invocation, &only_option);
    const char *shard = option_value(invocation, &shard_option);
    const char *rest = NULL;
    if (!shard)
        return true;
    options->shard = read_count(shard, &rest, MOST_SHARDS);
    options->shards = *rest == '/' ? read_count(rest + 1, &rest, MOST_SHARDS) : 0;
    if (*rest || options->shard == 0 || options->shard > options->shards)
        error_at(invocation->diagnostics, (Span){0}, "--shard takes I/N, with I from 1 to N, not '%s'",
                 shard);
    return invocation->diagnostics->errors == 0;
}

static ExitStatus check(const Invocation *invocation)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    ProveOptions options;
    const Spec *spec = read_prove_options(invocation, &options) && read_selection(invocation, &options)
                           ? load_spec(invocation, false)
                           : NULL;
    const Verdicts *verdicts = spec ? prove(diagnostics, spec, &options) : NULL;
    const char *certificates = option_value(invocation, &certificates_option);
    if (!verdicts || (certificates && !write_certificates(diagnostics, verdicts, certificates)))
        return EXIT_BAD_INPUT;
    if (options.on_doubles)
        find_missing_margins(diagnostics, verdicts, &options);
    if (has_option(invocation, &json_option))
        report_json(diagnostics->arena, stdout, verdicts);
    else
        report_text(diagnostics->arena, stdout, verdicts,
                    has_option(invocation, &verbose_option) ? DETAIL_ALL : DETAIL_USUAL);
    return exit_status_of(verdicts);
}

const Command check_command = {
    .name = "check",
    .usage = "FILE [OPTION...]",
    .summary = "Proves every obligation of a spec.",
    .operands = 1,
    .options = (const Option *const[]){&json_option, &verbose_option, &rounding_option, &timeout_option,
                                       &jobs_option, &cache_option, &only_option, &shard_option,
                                       &certificates_option, NULL},
    .run = check,
};

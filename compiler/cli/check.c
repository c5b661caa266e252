#include "cli/cli.h"

#include "base/text.h"
#include "prove/certificate.h"
#include "replay/counterexamples.h"
#include "report/report.h"

#include <sys/stat.h>

static const Option json_option = {.name = "json", .help = "print the verdicts as one JSON object"};
static const Option verbose_option = {.name = "verbose", .letter = 'v', .help = "list every obligation"};
static const Option only_option = {
    .name = "only", .argument = "PATTERN", .help = "check the obligations whose ids match; may be repeated"};
static const Option shard_option = {
    .name = "shard", .argument = "I/N", .help = "check the I-th of N shares of the obligations"};
static const Option certificates_option = {
    .name = "certificates", .argument = "DIR", .help = "write each proof here as SMT-LIB 2"};

static const Option counterexamples_option = {
    .name = "counterexamples", .argument = "DIR", .help = "write each refutation here as a trace"};
static const Option junit_option = {.name = "junit", .argument = "FILE", .help = "also write JUnit XML"};
static const Option sarif_option = {.name = "sarif", .argument = "FILE", .help = "also write SARIF"};
static const Option html_option = {
    .name = "html", .argument = "FILE", .help = "also write a page for a design review"};

static const struct {
    const Option *option;
    const char *(*render)(Arena *, const Verdicts *);
    const char *(*render_errors)(Arena *, const char *, DiagnosticList);
} reports[] = {{&junit_option, report_junit, report_errors_junit},
               {&sarif_option, report_sarif, report_errors_sarif},
               {&html_option, report_html, report_errors_html}};

static void add_report(const Invocation *invocation, const Option *option, const char *content,
                       OutputFiles *files)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    Arena *arena = diagnostics->arena;
    const char *path = output_path(invocation, option);
    EACH (i, *files)
        if (same(path, files->at[i].name))
            error_at(diagnostics, (Span){0}, "--%s would write over another report, '%s'", option->name,
                     path);
    PUSH(arena, *files, ((OutputFile){path, content}));
}

static bool write_reports(const Invocation *invocation, const Verdicts *verdicts)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    OutputFiles files = {0};
    if (has_option(invocation, &counterexamples_option))
        add_counterexamples(diagnostics->arena, verdicts, option_value(invocation, &counterexamples_option),
                            &files);
    for (size_t i = 0; i < COUNT_OF(reports); i++)
        if (has_option(invocation, reports[i].option))
            add_report(invocation, reports[i].option, reports[i].render(diagnostics->arena, verdicts),
                       &files);
    return diagnostics->errors == 0 && write_files(diagnostics, NULL, files);
}

/* After an error it is not known which files are the spec's, as when two arguments were swapped. But every
   report starts with a character that no spec does. A pipe may have had its report, and lost its reader. */
static bool may_hold_errors(const char *path, bool had_verdicts)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return true;
    if (!S_ISREG(status.st_mode))
        return !had_verdicts;
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    const int first = fgetc(file);
    fclose(file);
    return first == EOF || first == '{' || first == '<';
}

static bool says(DiagnosticList errors, const char *message)
{
    EACH (i, errors)
        if (same(errors.at[i].message, message))
            return true;
    return false;
}

/* Else the reports of an earlier run would stand, and be taken for this one's. */
static void write_errors_into_reports(const Invocation *invocation, bool had_verdicts)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    const char *spec = invocation->operands.at[0];
    Arena *arena = diagnostics->arena;
    diagnostics_flush(diagnostics, stderr);
    const DiagnosticList errors = diagnostics->printed_errors;
    for (size_t i = 0; i < COUNT_OF(reports); i++) {
        const char *path = option_value(invocation, reports[i].option);
        if (!path || same(resolved_path(arena, path), resolved_path(arena, spec)) ||
            !may_hold_errors(path, had_verdicts))
            continue;
        Diagnostics failure = {.arena = arena};
        OutputFile file = {path, reports[i].render_errors(arena, spec, errors)};
        if (!write_files(&failure, NULL, (OutputFiles){&file, 1, 1}) &&
            !says(errors, failure.items.at[0].message))
            error_at(diagnostics, (Span){0}, "%s", failure.items.at[0].message);
    }
}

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
    options.wants_traces = has_option(invocation, &counterexamples_option);
    options.wants_needs = has_option(invocation, &html_option);
    const Verdicts *verdicts = spec ? prove_and_warn(invocation, spec, options) : NULL;
    const char *certificates = option_value(invocation, &certificates_option);
    if (!verdicts || (certificates && !write_certificates(diagnostics, verdicts, certificates)) ||
        !write_reports(invocation, verdicts)) {
        write_errors_into_reports(invocation, verdicts != NULL);
        return EXIT_BAD_INPUT;
    }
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
    .options = (const Option *const[]){&json_option, &verbose_option, &rounding_option, &strict_option,
                                       &timeout_option, &jobs_option, &cache_option, &only_option,
                                       &shard_option, &certificates_option, &counterexamples_option,
                                       &junit_option, &sarif_option, &html_option, NULL},
    .run = check,
};

/* The stages that the commands share. */
#include "cli/cli.h"

#include "audit/audit.h"
#include "base/output.h"
#include "base/terminal.h"
#include "base/text.h"

#include "syntax/parse.h"
#include "workers/cores.h"

#include <stdlib.h>

enum { DEFAULT_TIMEOUT_SECONDS = 60, MOST_WORKERS = 256 };

const Option system_option = {
    .name = "system", .argument = "NAME", .help = "the system to use (default: the file's last)"};
const Option timeout_option = {
    .name = "timeout", .argument = "SECONDS", .help = "bound the whole run (default: 60)"};
const Option jobs_option = {.name = "jobs",
                            .letter = 'j',
                            .argument = "N",
                            .help = "run N solvers at a time (default: one for each usable core)"};
const Option rounding_option = {.name = "rounding", .help = "prove the code as it runs, on doubles"};
const Option strict_option = {.name = "strict",
                              .help = "exit with 1 on a warning, and with 3 on an open question"};
const Option cache_option = {.name = "cache", .argument = "DIR", .help = "keep proofs here, and reuse them"};

const Source *load_tree(const Invocation *invocation, AstItems *items)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    const char *path = invocation->operands.at[0];
    const char *problem = NULL;
    const Source *source = source_read(diagnostics->arena, path, &problem);
    if (!source) {
        error_at(diagnostics, (Span){0}, "cannot read '%s': %s", path, problem);
        return NULL;
    }
    *items = parse_with_imports(diagnostics, source);
    return source;
}

const Spec *check_tree(const Invocation *invocation, const Source *source, AstItems items,
                       SpecRequest request)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    const Spec *spec = diagnostics->errors == 0 ? spec_check(diagnostics, source, items, request) : NULL;
    diagnostics_flush(diagnostics, stderr);
    return spec;
}

const Spec *load_spec(const Invocation *invocation, bool needs_system)
{
    AstItems items = {0};
    const Source *source = load_tree(invocation, &items);
    const SpecRequest request = {needs_system, option_value(invocation, &system_option)};
    return source ? check_tree(invocation, source, items, request) : NULL;
}

static void read_timeout(const Invocation *invocation, ProveOptions *options)
{
    const char *text = option_value(invocation, &timeout_option);
    char *end = NULL;
    options->timeout = text ? strtod(text, &end) : DEFAULT_TIMEOUT_SECONDS;
    if (text && (*end || !(options->timeout > 0)))
        error_at(invocation->diagnostics, (Span){0}, "--timeout takes a number of seconds above 0, not '%s'",
                 text);
    options->deadline = invocation->started + options->timeout;
}

bool read_prove_options(const Invocation *invocation, ProveOptions *options)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    const size_t cores = usable_cores();
    *options = (ProveOptions){.workers = cores < MOST_WORKERS ? cores : MOST_WORKERS,
                              .cache = option_value(invocation, &cache_option),

                              .on_doubles = has_option(invocation, &rounding_option),
                              .show_progress = is_terminal(stderr)};
    read_timeout(invocation, options);
    const char *rest = NULL;
    const char *jobs = option_value(invocation, &jobs_option);
    if (jobs && ((options->workers = read_count(jobs, &rest, MOST_WORKERS)) == 0 || *rest))
        error_at(diagnostics, (Span){0}, "-j takes a number from 1 to %d, not '%s'", MOST_WORKERS, jobs);
    return diagnostics->errors == 0;
}

Verdicts *prove_and_warn(const Invocation *invocation, const Spec *spec, ProveOptions options)
{
    Diagnostics *diagnostics = invocation->diagnostics;

    Verdicts *verdicts = prove(diagnostics, spec, &options);
    if (!verdicts)
        return NULL;
    verdicts->strict = has_option(invocation, &strict_option);
    find_warnings(diagnostics->arena, verdicts, &options);
    if (options.on_doubles)
        find_missing_margins(diagnostics, verdicts, &options);
    return verdicts;
}

ExitStatus exit_status_of(const Verdicts *verdicts)
{
    const Status status = overall_status(verdicts);
    const Remarks fatal = verdicts->strict ? verdicts->warnings : (Remarks){0};
    return status == STATUS_REFUTED || count_remarks(fatal, false) > 0 ? EXIT_REFUTED
           : status == STATUS_PROVED && fatal.count == 0               ? EXIT_GOOD
                                                                       : EXIT_NOT_PROVED;
}

const char *output_path(const Invocation *invocation, const Option *option)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    Arena *arena = diagnostics->arena;
    const char *path = option_value(invocation, option);
    EACH (i, diagnostics->sources)
        if (same(resolved_path(arena, path), resolved_path(arena, diagnostics->sources.at[i]->path)))
            error_at(diagnostics, (Span){0}, "--%s would write over the spec '%s'", option->name, path);
    return path;
}

#include "cli/cli.h"

#include "base/output.h"
#include "base/text.h"
#include "syntax/format.h"

static const Option check_option = {
    .name = "check", .help = "change nothing; list the files that would change, and exit with 1"};

static ExitStatus format_file(Diagnostics *diagnostics, const char *path, bool only_check)
{
    const bool is_piped = same(path, "-");
    const char *problem = NULL;
    const Source *source = is_piped ? source_from_stream(diagnostics->arena, "<stdin>", stdin, &problem)
                                    : source_read(diagnostics->arena, path, &problem);
    if (!source)
        error_at(diagnostics, (Span){0}, "cannot read '%s': %s", path, problem);
    const char *text = source ? format_source(diagnostics, source) : NULL;
    if (!text)
        return EXIT_BAD_INPUT;
    if (is_piped && !only_check) {
        fputs(text, stdout);
        return EXIT_GOOD;
    }
    if (same(text, source->text))
        return EXIT_GOOD;
    if (only_check) {
        puts(printable(diagnostics->arena, source->path));
        return EXIT_REFUTED;
    }
    const OutputFiles files = {.at = &(OutputFile){path, text}, .count = 1};
    return write_files(diagnostics, NULL, files) ? EXIT_GOOD : EXIT_BAD_INPUT;
}

static ExitStatus format_files(const Invocation *invocation)
{
    ExitStatus worst = EXIT_GOOD;
    EACH (i, invocation->operands) {
        Arena arena = {0};
        Diagnostics diagnostics = {.arena = &arena};
        const ExitStatus status =
            format_file(&diagnostics, invocation->operands.at[i], has_option(invocation, &check_option));
        worst = status > worst ? status : worst;
        diagnostics_flush(&diagnostics, stderr);
        arena_release(&arena);
    }
    return worst;
}

const Command fmt_command = {
    .name = "fmt",
    .usage = "FILE... [OPTION...]",
    .summary = "Lays out specs in place; - filters standard input.",
    .operands = 1,
    .optional_operands = SIZE_MAX,
    .options = (const Option *const[]){&check_option, NULL},
    .run = format_files,
};

#include "cli/cli.h"

#include "editor/server.h"

static const Option stdio_option = {.name = "stdio", .help = "changes nothing; some editors pass it"};

static ExitStatus serve(const Invocation *invocation)
{
    ProveOptions options;
    const bool shut_down =
        read_prove_options(invocation, &options) && serve_editor(invocation->diagnostics, options);
    /* The protocol asks for status 1 where the editor leaves without a shutdown. */
    return invocation->diagnostics->errors > 0 ? EXIT_BAD_INPUT : shut_down ? EXIT_GOOD : EXIT_REFUTED;
}

const Command lsp_command = {
    .name = "lsp",
    .usage = "[OPTION...]",
    .summary = "Serves an editor by the Language Server Protocol.",
    .options = (const Option *const[]){&timeout_option, &jobs_option, &cache_option, &stdio_option, NULL},
    .run = serve,
};

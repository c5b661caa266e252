#include "base/clock.h"
#include "base/suggest.h"
#include "base/text.h"
#include "cli/cli.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>

static const Command *const commands[] = {&check_command,   &build_command, &run_command,   &sim_command,
                                          &explain_command, &audit_command, &graph_command, &derive_command,
                                          &init_command,    &fmt_command,   &lsp_command};

static void print_help(FILE *stream)
{
    fputs("usage: cbsa COMMAND ...\n\n", stream);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        fprintf(stream, "  %-8s %s\n", commands[i]->name, commands[i]->summary);
    fputs("\n'cbsa COMMAND --help' lists a command's options; cbsa(5) describes the language.\n"
          "Exit status: 0 all proved, 1 refuted or violated, 2 a wrong call or input, 3 not proved.\n",
          stream);
}

/* Expressions and formulas are walked recursively, to depths that the stated limits allow. */
static void deepen_stack(void)
{
    const rlim_t wanted = (rlim_t)112 << 20;
    struct rlimit limit;
    if (getrlimit(RLIMIT_STACK, &limit) == 0 && limit.rlim_cur < wanted) {
        limit.rlim_cur = limit.rlim_max < wanted ? limit.rlim_max : wanted;
        setrlimit(RLIMIT_STACK, &limit);
    }
}

static ExitStatus dispatch(Invocation *invocation, int count, char **arguments)
{
    const char *word = arguments[0];
    if (same(word, "--version")) {
        puts("cbsa " PACKAGE_VERSION);
        return EXIT_GOOD;
    }
    if (same(word, "--help") || same(word, "-h") || same(word, "help")) {
        print_help(stdout);
        return EXIT_GOOD;
    }
    Suggestion near = {.written = word};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        suggest(&near, commands[i]->name);
        if (!same(word, commands[i]->name))
            continue;
        if (!parse_arguments(commands[i], count, arguments, invocation))
            return EXIT_BAD_INPUT;
        if (!has_option(invocation, &help_option))
            return commands[i]->run(invocation);
        print_command_help(commands[i]);
        return EXIT_GOOD;
    }
    error_at(invocation->diagnostics, (Span){0}, "unknown command '%s'%s", word,
             near.nearest ? suggestion_text(invocation->diagnostics->arena, &near) : "; see 'cbsa --help'");
    return EXIT_BAD_INPUT;
}

int main(int count, char **arguments)
{
    if (count < 2) {
        print_help(stderr);
        return EXIT_BAD_INPUT;
    }
    deepen_stack();
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGCHLD, SIG_DFL);
    Arena arena = {0};
    Diagnostics diagnostics = {.arena = &arena};
    Invocation invocation = {.diagnostics = &diagnostics, .started = seconds_now()};
    ExitStatus status = dispatch(&invocation, count - 1, arguments + 1);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        error_at(&diagnostics, (Span){0}, "cannot write the output: %s", strerror(errno));
        status = EXIT_BAD_INPUT;
    }
    diagnostics_flush(&diagnostics, stderr);
    arena_release(&arena);
    return (int)status;
}

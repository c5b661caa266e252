#include "cli/cli.h"

#include "replay/feed.h"
#include "replay/rows.h"

#include <errno.h>
#include <string.h>

static const Option trace_option = {.name = "trace",
                                    .argument = "CSV",
                                    .help = "the trace, one row a tick; - is standard input",
                                    .required = true};

static void copy_to_stdout(FILE *spool)
{
    char chunk[1 << 16];
    rewind(spool);
    for (size_t count = 0; (count = fread(chunk, 1, sizeof chunk, spool)) > 0;)
        fwrite(chunk, 1, count, stdout);
}

/* Rows wait in a temporary file, so that a bad row late in a trace leaves no half of a table. */
static void print_rows(Diagnostics *diagnostics, Feed *feed)
{
    const Machine *machine = feed_machine(feed);
    const Signals signals = machine_signals(diagnostics->arena, machine);
    FILE *spool = tmpfile();
    Text row = {.arena = diagnostics->arena};
    write_header(&row, signals);
    for (bool more = true; more;) {
        fwrite(row.bytes, 1, row.length, spool ? spool : stdout);
        row.length = 0;
        more = feed_tick(feed);
        if (more)
            write_row(&row, machine, signals);
    }
    if (!spool)
        return;
    if (fflush(spool) != 0 || ferror(spool))
        error_at(diagnostics, (Span){0}, "cannot write a temporary file: %s", strerror(errno));
    if (diagnostics->errors == 0)
        copy_to_stdout(spool);
    fclose(spool);
}

static ExitStatus run(const Invocation *invocation)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    const Spec *spec = load_spec(invocation, true);
    if (!spec)
        return EXIT_BAD_INPUT;
    const char *path = option_value(invocation, &trace_option);
    FILE *trace = same(path, "-") ? stdin : fopen(path, "rb");
    if (!trace) {
        error_at(diagnostics, (Span){0}, "cannot read '%s': %s", path, strerror(errno));
        return EXIT_BAD_INPUT;
    }
    const Program *program = lower_for_execution(diagnostics->arena, spec, spec->system, MONITORS_ALL);
    Feed *feed = feed_open(diagnostics, program, trace, trace == stdin ? "<stdin>" : path);
    if (feed)
        print_rows(diagnostics, feed);
    fclose(trace);
    return diagnostics->errors > 0                  ? EXIT_BAD_INPUT
           : feed_machine(feed)->run.violations > 0 ? EXIT_REFUTED
                                                    : EXIT_GOOD;
}

const Command run_command = {
    .name = "run",
    .usage = "FILE --trace CSV [OPTION...]",
    .summary = "Replays a trace, with the same results as the generated C.",
    .operands = 1,
    .options = (const Option *const[]){&trace_option, &system_option, NULL},
    .run = run,
};

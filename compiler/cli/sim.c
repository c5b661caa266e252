#include "cli/cli.h"

#include "base/output.h"
#include "base/terminal.h"
#include "base/text.h"
#include "lower/lower.h"
#include "sim/sim.h"

enum { USUAL_TICKS = 1000, MOST_TICKS = 1000000, MOST_RUNS = 1000000, MOST_SEED = 2000000000 };

static const Option ticks_option = {
    .name = "ticks", .argument = "N", .help = "the length of a run (default: 1000)"};
static const Option runs_option = {
    .name = "runs", .argument = "N", .help = "make so many runs, each with the next seed"};
static const Option seed_option = {.name = "seed", .argument = "N", .help = "of the first run (default: 1)"};
static const Option hostile_option = {.name = "hostile",
                                      .help = "play controllers and disturbances as hostile, not random"};
static const Option trace_option = {
    .name = "trace", .argument = "FILE", .help = "write the worst run, for 'cbsa run'"};
static const Option plot_option = {.name = "plot", .argument = "FILE", .help = "draw the worst run, as SVG"};

static uint64_t read_number(const Invocation *invocation, const Option *option, size_t usual, size_t most)
{
    const char *text = option_value(invocation, option);
    const char *rest = "";
    const size_t number = text ? read_count(text, &rest, most) : usual;
    if (number == 0 || *rest)
        error_at(invocation->diagnostics, (Span){0}, "--%s takes a number from 1 to %zu, not '%s'",
                 option->name, most, text);
    return number;
}

static ExitStatus sim(const Invocation *invocation)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    Arena *arena = diagnostics->arena;
    const SimOptions options = {.ticks = read_number(invocation, &ticks_option, USUAL_TICKS, MOST_TICKS),
                                .runs = read_number(invocation, &runs_option, 1, MOST_RUNS),
                                .seed = read_number(invocation, &seed_option, 1, MOST_SEED),
                                .is_hostile = has_option(invocation, &hostile_option),
                                .wants_trace = has_option(invocation, &trace_option),
                                .wants_plot = has_option(invocation, &plot_option),
                                .shows_progress = is_terminal(stderr)};
    const Spec *spec = diagnostics->errors == 0 ? load_spec(invocation, true) : NULL;
    const char *trace = spec && options.wants_trace ? output_path(invocation, &trace_option) : NULL;
    const char *plot = spec && options.wants_plot ? output_path(invocation, &plot_option) : NULL;
    if (trace && plot && same(resolved_path(arena, trace), resolved_path(arena, plot)))
        error_at(diagnostics, (Span){0}, "--trace and --plot name the same file");
    SimResult result;
    if (!spec || diagnostics->errors > 0 ||
        !close_the_loop(diagnostics, lower_for_execution(arena, spec, spec->system, MONITORS_ALL), options,
                        &result))
        return EXIT_BAD_INPUT;
    OutputFiles files = {0};
    if (trace)
        PUSH(arena, files, ((OutputFile){trace, result.trace}));
    if (plot)
        PUSH(arena, files, ((OutputFile){plot, result.plot}));
    if (!write_files(diagnostics, NULL, files))
        return EXIT_BAD_INPUT;
    fputs(result.warnings, stderr);
    fputs(result.summary, stdout);
    return result.is_broken ? EXIT_REFUTED : result.is_cut_short ? EXIT_NOT_PROVED : EXIT_GOOD;
}

const Command sim_command = {
    .name = "sim",
    .usage = "FILE [OPTION...]",
    .summary = "Closes the loop with simulated plants and controllers, with no C written.",
    .operands = 1,
    .options = (const Option *const[]){&system_option, &ticks_option, &runs_option, &seed_option,
                                       &hostile_option, &trace_option, &plot_option, NULL},
    .run = sim,
};

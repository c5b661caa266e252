#include "cli/cli.h"

#include "base/text.h"
#include "emit/emit.h"
#include "emit/stubs.h"
#include "lower/lower.h"
#include "project/depfile.h"
#include "report/report.h"

static const Option output_option = {.name = "output",
                                     .letter = 'o',
                                     .argument = "DIR",
                                     .help = "write NAME.h and NAME.c here",
                                     .required = true};
static const Option unproved_option = {.name = "unproved",
                                       .help = "skip the proof, and say so in the output"};
static const Option harness_option = {.name = "harness",
                                      .help = "also write NAME_harness.c, a main that replays a trace"};
static const Option monitors_option = {.name = "monitors",
                                       .argument = "WHICH",
                                       .help = "all (the default), or trusted: only what the proof rests on"};
static const Option runtime_option = {.name = "runtime",
                                      .help = "also write the runtime's sources, in DIR/cbsa"};
static const Option recorder_option = {.name = "recorder",
                                       .help = "add NAME_start_recorder, a flight recorder"};
static const Option python_option = {.name = "python",
                                     .help = "also write NAME.py, which runs this C, and the runtime"};
static const Option stubs_option = {.name = "stubs",
                                    .help = "also write NAME_stubs.c, your functions, unless it exists"};
static const Option depfile_option = {
    .name = "depfile", .argument = "FILE", .help = "list the specs that were read, for make or ninja"};
static const Option depfile_target_option = {.name = "depfile-target",
                                             .argument = "PATH",
                                             .help = "the depfile's target (default: NAME.h and NAME.c)"};
static const Option depfile_for_option = {
    .name = "depfile-for", .argument = "TOOL", .help = "who reads it: make (the default), ninja or cmake"};

static DepfileReader depfile_reader(const Invocation *invocation)
{
    const char *tool = option_value(invocation, &depfile_for_option);
    return tool && same(tool, "cmake") ? DEPFILE_FOR_CMAKE : DEPFILE_FOR_MAKE;
}

static void check_depfile_options(const Invocation *invocation)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    const char *tool = option_value(invocation, &depfile_for_option);
    if ((tool || has_option(invocation, &depfile_target_option)) && !has_option(invocation, &depfile_option))
        error_at(diagnostics, (Span){0}, "--%s needs --depfile",
                 tool ? depfile_for_option.name : depfile_target_option.name);
    if (tool && !same(tool, "make") && !same(tool, "ninja") && !same(tool, "cmake"))
        error_at(diagnostics, (Span){0}, "--depfile-for takes 'make', 'ninja' or 'cmake', not '%s'", tool);
}

static bool read_monitors(const Invocation *invocation, Monitors *monitors)
{
    const char *which = option_value(invocation, &monitors_option);
    *monitors = which && same(which, "trusted") ? MONITORS_TRUSTED : MONITORS_ALL;
    if (which && *monitors == MONITORS_ALL && !same(which, "all"))
        error_at(invocation->diagnostics, (Span){0}, "--monitors takes 'all' or 'trusted', not '%s'", which);
    else if (*monitors == MONITORS_TRUSTED && has_option(invocation, &unproved_option))
        error_at(invocation->diagnostics, (Span){0},
                 "--monitors=trusted leaves out what is proved, so it cannot go with --unproved");
    else if (*monitors == MONITORS_TRUSTED && has_option(invocation, &recorder_option))
        error_at(
            invocation->diagnostics, (Span){0},
            "a recording is replayed with every monitor, so --recorder cannot go with --monitors=trusted");
    return invocation->diagnostics->errors == 0;
}

static ExitStatus prove_first(const Invocation *invocation, const Spec *spec, const ProveOptions *options)
{
    const Verdicts *verdicts = prove_and_warn(invocation, spec, *options);
    if (!verdicts)
        return EXIT_BAD_INPUT;
    const ExitStatus status = exit_status_of(verdicts);
    report_text(invocation->diagnostics->arena, stdout, verdicts, DETAIL_USUAL);
    if (status != EXIT_GOOD)
        puts("Nothing was written.");
    return status;
}

static const char *in_output_folder(const Invocation *invocation, const char *name)
{
    const char *folder = option_value(invocation, &output_option);
    return arena_format(invocation->diagnostics->arena, "%s%s%s", folder, *base_name(folder) ? "/" : "",
                        name);
}

static void add_depfile(const Invocation *invocation, OutputFiles *files)
{
    enum { HEADER_AND_SOURCE = 2 };
    Diagnostics *diagnostics = invocation->diagnostics;
    Arena *arena = diagnostics->arena;
    const char *path = output_path(invocation, &depfile_option);
    Strings targets = option_values(invocation, &depfile_target_option);
    for (size_t i = 0; !has_option(invocation, &depfile_target_option) && i < HEADER_AND_SOURCE; i++)
        PUSH(arena, targets, files->at[i].name);
    PUSH(arena, *files, ((OutputFile){path, depfile_text(diagnostics, targets, depfile_reader(invocation))}));
}

static void add_stubs(const Invocation *invocation, const Program *program, OutputFiles *files)
{
    Arena *arena = invocation->diagnostics->arena;
    OutputFile stubs = emit_stubs(arena, program);
    stubs.name = in_output_folder(invocation, stubs.name);
    if (!stubs.content)
        printf("%s calls no function of yours, so it has no stubs.\n", program->unit->name);
    else if (path_exists(stubs.name))
        printf("%s exists, and is left as it is.\n", printable(arena, stubs.name));
    else
        PUSH(arena, *files, stubs);
}

static bool write_outputs(const Invocation *invocation, const Program *program, EmitOptions emit)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    OutputFiles files = emit_c(diagnostics->arena, program, emit);
    EACH (i, files)
        files.at[i].name = in_output_folder(invocation, files.at[i].name);
    if (has_option(invocation, &depfile_option))
        add_depfile(invocation, &files);
    if (has_option(invocation, &stubs_option))
        add_stubs(invocation, program, &files);
    return diagnostics->errors == 0 && write_files(diagnostics, NULL, files);
}

static ExitStatus build(const Invocation *invocation)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    const EmitOptions emit = {.proved = !has_option(invocation, &unproved_option),
                              .harness = has_option(invocation, &harness_option),
                              .recorder = has_option(invocation, &recorder_option),
                              .runtime = has_option(invocation, &runtime_option) ||
                                         has_option(invocation, &python_option),
                              .python = has_option(invocation, &python_option)};
    check_depfile_options(invocation);
    if (!emit.proved && has_option(invocation, &strict_option))
        error_at(diagnostics, (Span){0}, "--strict judges the proof, so it cannot go with --unproved");
    ProveOptions options;
    Monitors monitors = MONITORS_ALL;
    const Spec *spec = read_prove_options(invocation, &options) && read_monitors(invocation, &monitors)
                           ? load_spec(invocation, true)
                           : NULL;
    if (!spec)
        return EXIT_BAD_INPUT;
    const ExitStatus status = emit.proved ? prove_first(invocation, spec, &options) : EXIT_GOOD;
    if (status != EXIT_GOOD)
        return status;
    const Program *program = lower_for_execution(diagnostics->arena, spec, spec->system, monitors);
    if (!write_outputs(invocation, program, emit))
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
    .options = (const Option *const[]){&output_option, &system_option, &unproved_option, &harness_option,
                                       &monitors_option, &runtime_option, &recorder_option, &stubs_option,
                                       &python_option, &depfile_option, &depfile_target_option,
                                       &depfile_for_option, &rounding_option, &strict_option, &timeout_option,
                                       &jobs_option, &cache_option, NULL},
    .run = build,
};

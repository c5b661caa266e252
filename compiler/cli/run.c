#include "cli/traces.h"

#include "base/output.h"
#include "base/suggest.h"
#include "lower/lower.h"
#include "replay/decisions.h"
#include "replay/summary.h"
#include "replay/waves.h"
#include "report/plot.h"
#include "sim/fit.h"

#include <errno.h>
#include <string.h>

static const Option unit_option = {
    .name = "unit", .argument = "ID", .help = "run this component or nested system alone"};
static const Option summary_option = {.name = "summary",
                                      .help = "print each clause's count and first tick, not the rows"};
static const Option decisions_option = {.name = "decisions",
                                        .help = "print each Simplex decision with its cause, not the rows"};
static const Option fit_option = {
    .name = "fit", .help = "print how wide each disturbance or tolerance must be, not the rows"};
static const Option vcd_option = {.name = "vcd", .argument = "FILE", .help = "also write waveforms"};
static const Option plot_option = {
    .name = "plot", .argument = "FILE", .help = "also plot each broken clause's variables, as SVG"};
static const Option columns_option = {
    .name = "columns", .help = "list the trace's columns, with types and rates; needs no spec"};

/* Where each tick goes. */
typedef struct Outputs {
    Signals signals;
    FILE *rows;           /* NULL for a summary */
    Text batch;           /* of rows, not yet written */
    Decisions *decisions; /* or NULL */
    Summary summary;
    Draft dump, picture;
    Waves *waves;
    History *history;
    Fit *fit;
} Outputs;

static void report_spool(Diagnostics *diagnostics)
{
    error_at(diagnostics, (Span){0}, "cannot write a temporary file: %s", strerror(errno));
}

/* Rows wait in a temporary file, so that a bad row late in a trace leaves no half of a table. */
static bool open_outputs(const Invocation *invocation, Machine *machine, Outputs *outputs)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    outputs->signals = machine_signals(diagnostics->arena, machine);
    outputs->summary = summary_new(diagnostics->arena, machine);
    const char *dump = option_value(invocation, &vcd_option);
    if (dump && draft_open(diagnostics, dump, &outputs->dump))
        outputs->waves = waves_open(diagnostics->arena, outputs->dump.stream, machine, outputs->signals);
    const char *picture = option_value(invocation, &plot_option);
    if (picture && draft_open(diagnostics, picture, &outputs->picture))
        outputs->history = history_new(diagnostics->arena, machine, outputs->signals);
    outputs->fit = has_option(invocation, &fit_option) ? fit_new(diagnostics, machine) : NULL;
    if (!has_option(invocation, &summary_option) && !outputs->fit && !(outputs->rows = temporary_file()))
        report_spool(diagnostics);
    outputs->batch.arena = diagnostics->arena;
    if (has_option(invocation, &decisions_option) && machine->program->instances.count == 0)
        warning_at(diagnostics, (Span){0}, "%s has no Simplex instance, so there are no decisions",
                   machine->program->unit->id);
    if (has_option(invocation, &decisions_option))
        outputs->decisions =
            decisions_new(diagnostics->arena, machine, outputs->rows ? &outputs->batch : NULL);
    else
        write_header(&outputs->batch, outputs->signals);
    return diagnostics->errors == 0;
}

static void run_ticks(Diagnostics *diagnostics, Feed *feed, Outputs *outputs)
{
    enum { BATCH_BYTES = 1 << 16 };
    Text *rows = &outputs->batch;
    while (feed_tick(feed)) {
        if (outputs->waves)
            waves_add_tick(outputs->waves);
        if (outputs->history)
            history_add_tick(outputs->history);
        if (outputs->fit)
            fit_add_tick(outputs->fit);
        if (!outputs->rows) {
            summary_add_tick(&outputs->summary);
            continue;
        }
        if (!outputs->decisions)
            write_row(rows, feed_machine(feed), outputs->signals);
        if (rows->length < BATCH_BYTES)
            continue;
        if (fwrite(rows->bytes, 1, rows->length, outputs->rows) != rows->length)
            break;
        rows->length = 0;
    }
    if (outputs->rows &&
        (fputs(text_string(rows), outputs->rows) < 0 || fflush(outputs->rows) != 0 || ferror(outputs->rows)))
        report_spool(diagnostics);
}

static void copy_to_stdout(FILE *spool)
{
    char chunk[1 << 16];
    rewind(spool);
    for (size_t count = 0; (count = fread(chunk, 1, sizeof chunk, spool)) > 0;)
        fwrite(chunk, 1, count, stdout);
}

static const char *describe_source(const Invocation *invocation, const Feed *feed)
{
    Arena *arena = invocation->diagnostics->arena;
    const char *paths = join(arena, option_values(invocation, &trace_option), ", ");
    int64_t start = 0;
    return feed_start_time(feed, &start)
               ? arena_format(arena, "Tick 0 is at %s of %s", seconds_text(arena, start), paths)
               : arena_format(arena, "A tick is a row of %s", paths);
}

static void deliver(const Invocation *invocation, const Feed *feed, Outputs *outputs)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    if (outputs->waves)
        waves_finish(outputs->waves);
    if (outputs->history)
        fputs(report_plot(diagnostics->arena, outputs->history, describe_source(invocation, feed)),
              outputs->picture.stream);
    if (!draft_commit(diagnostics, &outputs->dump) || !draft_commit(diagnostics, &outputs->picture))
        return;
    if (outputs->rows)
        copy_to_stdout(outputs->rows);
    else if (outputs->fit)
        fit_print(outputs->fit, stdout);
    else if (outputs->decisions)
        print_decision_counts(outputs->decisions, stdout);
    else
        summary_print(&outputs->summary, stdout);
}

static void replay(const Invocation *invocation, Feed *feed)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    Outputs outputs = {0};
    if (open_outputs(invocation, feed_machine(feed), &outputs))
        run_ticks(diagnostics, feed, &outputs);
    if (diagnostics->errors == 0 && feed_machine(feed)->run.tick == 0)
        warning_at(diagnostics, (Span){0}, "the trace has a header and no rows, so nothing was checked");
    if (diagnostics->errors == 0) {
        warn_of_open_requests(diagnostics, feed_machine(feed));
        deliver(invocation, feed, &outputs);
    }
    draft_discard(&outputs.dump);
    draft_discard(&outputs.picture);
    if (outputs.rows)
        fclose(outputs.rows);
}

static const Unit *choose_unit(const Invocation *invocation, const Spec *spec)
{
    const char *id = option_value(invocation, &unit_option);
    Suggestion near = {.written = id};
    for (size_t i = 0; id && i < spec->units.count; i++) {
        if (same(spec->units.at[i]->id, id))
            return spec->units.at[i];
        suggest(&near, spec->units.at[i]->id);
    }
    if (id)
        error_at(invocation->diagnostics, (Span){0}, "the spec has no unit '%s'%s", id,
                 suggestion_text(invocation->diagnostics->arena, &near));
    return id ? NULL : spec->system;
}

static ExitStatus list_columns(const Invocation *invocation, Trace *trace)
{
    Logs *logs =
        open_traces(invocation, trace) ? logs_open(invocation->diagnostics, &trace->logs, (Wanted){0}) : NULL;
    if (logs)
        logs_list(logs, stdout);
    return invocation->diagnostics->errors > 0 ? EXIT_BAD_INPUT : EXIT_GOOD;
}

static void refuse_clashes(const Invocation *invocation)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    const char *dump = option_value(invocation, &vcd_option);
    const char *picture = option_value(invocation, &plot_option);
    if (has_option(invocation, &unit_option) && has_option(invocation, &system_option))
        error_at(diagnostics, (Span){0}, "--unit cannot go with --system");
    if (has_option(invocation, &fit_option) &&
        (has_option(invocation, &summary_option) || has_option(invocation, &decisions_option)))
        error_at(diagnostics, (Span){0}, "--fit cannot go with --summary or --decisions");
    if (has_option(invocation, &columns_option) && (dump || picture))
        error_at(diagnostics, (Span){0}, "--columns replays nothing, so it cannot go with --vcd or --plot");
    if (!has_option(invocation, &columns_option) && invocation->operands.count == 0)
        error_at(diagnostics, (Span){0}, "too few arguments; usage: cbsa run %s", run_command.usage);
    if (dump && picture &&
        same(resolved_path(diagnostics->arena, dump), resolved_path(diagnostics->arena, picture)))
        error_at(diagnostics, (Span){0}, "--vcd and --plot name the same file");
}

static ExitStatus run(const Invocation *invocation)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    Trace trace;
    refuse_clashes(invocation);
    if (!read_trace_options(invocation, &trace))
        return EXIT_BAD_INPUT;
    if (has_option(invocation, &columns_option))
        return list_columns(invocation, &trace);
    const Spec *spec = load_spec(invocation, !has_option(invocation, &unit_option));
    const Unit *unit = spec ? choose_unit(invocation, spec) : NULL;
    if (!unit || !open_traces(invocation, &trace) || !spares_inputs(invocation, &trace, &vcd_option) ||
        !spares_inputs(invocation, &trace, &plot_option))
        return EXIT_BAD_INPUT;
    Feed *feed =
        feed_open(diagnostics, lower_for_execution(diagnostics->arena, spec, unit, MONITORS_ALL), &trace);
    if (feed)
        replay(invocation, feed);
    return !feed || diagnostics->errors > 0         ? EXIT_BAD_INPUT
           : feed_machine(feed)->run.violations > 0 ? EXIT_REFUTED
                                                    : EXIT_GOOD;
}

const Command run_command = {
    .name = "run",
    .usage = "FILE --trace PATH [OPTION...]",
    .summary = "Replays a trace, with the same results as the generated C.",
    .optional_operands = 1,
    .options = (const Option *const[]){&trace_option, &system_option, &unit_option, &map_option,
                                       &map_file_option, &time_option, &time_unit_option, &msg_path_option,
                                       &columns_option, &summary_option, &decisions_option, &fit_option,
                                       &vcd_option, &plot_option, NULL},
    .run = run,
};

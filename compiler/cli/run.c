#include "cli/cli.h"

#include "base/output.h"
#include "base/suggest.h"
#include "logs/sampler.h"
#include "lower/lower.h"
#include "replay/decisions.h"
#include "replay/feed.h"
#include "replay/summary.h"
#include "replay/waves.h"

#include <errno.h>
#include <string.h>

static const Option trace_option = {.name = "trace",
                                    .argument = "CSV",
                                    .help = "the trace, one row a tick; - is standard input",
                                    .required = true};
static const Option unit_option = {
    .name = "unit", .argument = "ID", .help = "run this component or nested system alone"};
static const Option map_option = {.name = "map",
                                  .argument = "VARIABLE=COLUMN",
                                  .help = "read a variable from this column; may be repeated"};
static const Option time_option = {
    .name = "time", .argument = "COLUMN", .help = "sample the rows onto ticks by this column's time stamps"};
static const Option time_unit_option = {
    .name = "time-unit", .argument = "UNIT", .help = "the unit of the time stamps: s, ms, us or ns"};
static const Option summary_option = {.name = "summary",
                                      .help = "print each clause's count and first tick, not the rows"};
static const Option decisions_option = {.name = "decisions",
                                        .help = "print each Simplex decision with its cause, not the rows"};
static const Option vcd_option = {.name = "vcd", .argument = "FILE", .help = "also write waveforms"};

/* Where each tick goes. */
typedef struct Outputs {
    Signals signals;
    FILE *rows;           /* NULL for a summary */
    Text batch;           /* of rows, not yet written */
    Decisions *decisions; /* or NULL */
    Summary summary;
    Draft dump;
    Waves *waves;
} Outputs;

static bool read_trace_options(const Invocation *invocation, Trace *trace)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    const char *unit = option_value(invocation, &time_unit_option);
    *trace = (Trace){.path = option_value(invocation, &trace_option),
                     .renames = option_values(invocation, &map_option),
                     .time_column = option_value(invocation, &time_option),
                     .time_unit = unit ? time_unit(unit) : 0};
    if (option_values(invocation, &trace_option).count > 1)
        error_at(diagnostics, (Span){0},
                 "--trace may be given only once: replay each log alone, or merge them into one file");
    else if (unit && trace->time_unit == 0)
        error_at(diagnostics, (Span){0}, "--time-unit takes s, ms, us or ns, not '%s'", unit);
    else if (!unit != !trace->time_column)
        error_at(diagnostics, (Span){0}, "--time COLUMN and --time-unit s, ms, us or ns go together");
    return diagnostics->errors == 0;
}

static bool spares_inputs(const Invocation *invocation, const Trace *trace)
{
    if (!has_option(invocation, &vcd_option))
        return true;
    const char *dump = output_path(invocation, &vcd_option);
    if (is_file_of(trace->file, dump))
        error_at(invocation->diagnostics, (Span){0}, "--vcd would write over the trace '%s'", dump);
    return invocation->diagnostics->errors == 0;
}

static bool open_trace(Diagnostics *diagnostics, Trace *trace)
{
    trace->file = same(trace->path, "-") ? stdin : fopen(trace->path, "rb");
    if (!trace->file)
        error_at(diagnostics, (Span){0}, "cannot read '%s': %s", trace->path, strerror(errno));
    if (trace->file == stdin)
        trace->path = "<stdin>";
    return trace->file != NULL;
}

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
    if (!has_option(invocation, &summary_option) && !(outputs->rows = tmpfile()))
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

static void deliver(Diagnostics *diagnostics, Outputs *outputs)
{
    if (outputs->waves) {
        waves_finish(outputs->waves);
        if (!draft_commit(diagnostics, &outputs->dump))
            return;
    }
    if (outputs->rows)
        copy_to_stdout(outputs->rows);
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
        deliver(diagnostics, &outputs);
    }
    draft_discard(&outputs.dump);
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

static ExitStatus run(const Invocation *invocation)
{
    Diagnostics *diagnostics = invocation->diagnostics;
    Trace trace;
    if (has_option(invocation, &unit_option) && has_option(invocation, &system_option))
        error_at(diagnostics, (Span){0}, "--unit cannot go with --system");
    const Spec *spec = read_trace_options(invocation, &trace)
                           ? load_spec(invocation, !has_option(invocation, &unit_option))
                           : NULL;
    const Unit *unit = spec ? choose_unit(invocation, spec) : NULL;
    if (!unit || !open_trace(diagnostics, &trace))
        return EXIT_BAD_INPUT;
    const Program *program = lower_for_execution(diagnostics->arena, spec, unit, MONITORS_ALL);
    Feed *feed = spares_inputs(invocation, &trace) ? feed_open(diagnostics, program, &trace) : NULL;
    if (feed)
        replay(invocation, feed);
    fclose(trace.file);
    return !feed || diagnostics->errors > 0         ? EXIT_BAD_INPUT
           : feed_machine(feed)->run.violations > 0 ? EXIT_REFUTED
                                                    : EXIT_GOOD;
}

const Command run_command = {
    .name = "run",
    .usage = "FILE --trace CSV [OPTION...]",
    .summary = "Replays a trace, with the same results as the generated C.",
    .operands = 1,
    .options =
        (const Option *const[]){&trace_option, &system_option, &unit_option, &map_option, &time_option,
                                &time_unit_option, &summary_option, &decisions_option, &vcd_option, NULL},
    .run = run,
};

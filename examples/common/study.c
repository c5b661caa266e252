/* Runs a campaign of missions and reports on it. */
#include "common/study.h"

#include "common/options.h"
#include "common/output.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { STATUS_SAFE, STATUS_FAILED, STATUS_WRONG_CALL };
enum { FAILURES_SHOWN = 3 };

typedef struct {
    uint64_t missions, failures, finished, ticks, advanced_ticks, broken_clauses;
    uint64_t harms[MAX_HARMS];
    uint64_t measured[MAX_FIGURES];
    double figures[MAX_FIGURES];
} Totals;

static Trial new_trial(const Options *options, uint64_t mission)
{
    Trial trial = {.random = random_new(options->seed, mission),
                   .story = options->missions == 0,
                   .hostile = options->hostile,
                   .unguarded = options->unguarded};
    for (int i = 0; i < MAX_FIGURES; i++)
        trial.figures[i] = NAN;
    return trial;
}

static void add_figure(Totals *totals, int figure, FigureKind kind, double value)
{
    double *total = &totals->figures[figure];
    if (isnan(value))
        return;
    if (totals->measured[figure]++ == 0)
        *total = value;
    else if (kind == FIGURE_MEAN)
        *total += (value - *total) / (double)totals->measured[figure];
    else
        *total = kind == FIGURE_LEAST ? fmin(*total, value) : fmax(*total, value);
}

static void add_trial(Totals *totals, const Study *study, const Trial *trial)
{
    totals->missions++;
    totals->finished += trial->finished;
    totals->ticks += trial->ticks;
    totals->advanced_ticks += trial->advanced_ticks;
    totals->broken_clauses += trial->broken_clauses;
    for (int i = 0; i < MAX_HARMS; i++)
        totals->harms[i] += trial->harms[i];
    for (int i = 0; i < MAX_FIGURES; i++)
        add_figure(totals, i, study->figures[i].kind, trial->figures[i]);
}

static void print_failure(const Study *study, const Trial *trial, uint64_t mission)
{
    printf("failed (--skip %" PRIu64 " --missions 1):", mission);
    for (int i = 0; i < MAX_HARMS; i++)
        if (trial->harms[i])
            printf(" [%s]", study->harms[i]);
    if (trial->first_broken)
        printf(" [%s]", trial->first_broken);
    putchar('\n');
}

static void print_totals(const Study *study, const Totals *totals, bool guarded)
{
    printf("missions: %" PRIu64 "\n", totals->missions);
    printf("finished: %" PRIu64 " (%.1f%%)\n", totals->finished,
           100 * (double)totals->finished / (double)totals->missions);
    printf("time in AC: %.1f%%\n", 100 * (double)totals->advanced_ticks / (double)totals->ticks);
    for (int i = 0; i < MAX_FIGURES; i++)
        if (totals->measured[i] > 0)
            printf("%s: %.4g\n", study->figures[i].name, totals->figures[i]);
    for (int i = 0; i < MAX_HARMS && study->harms[i]; i++)
        printf("%s: %" PRIu64 "\n", study->harms[i], totals->harms[i]);
    if (guarded)
        printf("broken clauses: %" PRIu64 "\n", totals->broken_clauses);
}

static int run_campaign(const Study *study, const Options *options, FILE *svg, FILE *csv)
{
    Totals totals = {0};
    do {
        const uint64_t mission = options->skip + totals.missions;
        Log log = {0};
        Trial trial = new_trial(options, mission);
        if (totals.missions == 0 && (svg || csv)) {
            trial.log = &log;
            trial.svg = svg;
        }
        study->run(&trial);
        if (trial.log && csv)
            log_write_csv(&log, csv);
        log_free(&log);
        add_trial(&totals, study, &trial);
        const bool failed = trial_harmed(&trial) || trial.broken_clauses > 0;
        if (failed && totals.failures++ < FAILURES_SHOWN && !trial.story)
            print_failure(study, &trial, mission);
    } while (totals.missions < options->missions);
    print_totals(study, &totals, !options->unguarded);
    return totals.failures > 0 ? STATUS_FAILED : STATUS_SAFE;
}

static bool written(const Study *study, const char *path, bool succeeded)
{
    if (!succeeded)
        fprintf(stderr, "%s: error: cannot write '%s': %s\n", study->program, path, strerror(errno));
    return succeeded;
}

static int run_with_outputs(const Study *study, const Options *options, Output *svg, Output *csv)
{
    if (!written(study, options->svg, output_open(svg, options->svg)) ||
        !written(study, options->csv, output_open(csv, options->csv)))
        return STATUS_WRONG_CALL;
    const int status = run_campaign(study, options, svg->file, csv->file);
    const bool whole =
        written(study, svg->path, output_close(svg)) && written(study, csv->path, output_close(csv)) &&
        written(study, "standard output", fflush(stdout) == 0 && !ferror(stdout)) &&
        written(study, svg->path, output_publish(svg)) && written(study, csv->path, output_publish(csv));
    return whole ? status : STATUS_WRONG_CALL;
}

int study_main(const Study *study, int argc, char **argv)
{
    Options options;
    if (!options_parse(&options, study->program, argc, argv))
        return STATUS_WRONG_CALL;
    if (options.help) {
        options_print_help(study->program, study->purpose);
        return STATUS_SAFE;
    }
    Output svg = {0};
    Output csv = {0};
    const int status = run_with_outputs(study, &options, &svg, &csv);
    output_discard(&svg);
    output_discard(&csv);
    return status;
}

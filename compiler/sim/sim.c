/* The runs are made in a worker, as they may call Z3. It sends how far it is, and at last the result. */
#include "sim/sim.h"

#include "base/clock.h"
#include "sim/picture.h"
#include "sim/tally.h"
#include "workers/channel.h"
#include "workers/process.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>

enum { FIELD_FLAGS, FIELD_SUMMARY, FIELD_WARNINGS, FIELD_TRACE, FIELD_PLOT, FIELDS };
enum { IS_BROKEN = 1, IS_CUT_SHORT = 2, LONGEST_SILENCE_MS = 120000 };

#define PROGRESS_SECONDS 0.2

typedef struct Job {
    const Program *program;
    SimOptions options;
    Chooser chooser;
    int channel;
    double reported_at;
    uint64_t ticks_done;
} Job;

static bool tick_and_report(Job *job, World *world)
{
    const bool goes_on = world_tick(world);
    job->ticks_done++;
    if (seconds_now() > job->reported_at + PROGRESS_SECONDS) {
        const char *done = number_text(world->easel.arena, job->ticks_done);
        if (!channel_send(job->channel, (Strings){&done, 1, 1}))
            _Exit(EXIT_FAILURE);
        job->reported_at = seconds_now();
    }
    return goes_on;
}

static void run_once(Job *job, uint64_t seed, Tally *tally, Diagnostics *warnings, SimResult *kept)
{
    Arena scratch = {0};
    World *world = world_new(&(Diagnostics){.arena = &scratch}, job->program, &job->chooser,
                             (Dice){.state = seed, .is_hostile = job->options.is_hostile});
    Picture *picture = kept && job->options.wants_plot ? picture_new(world, job->options) : NULL;
    world->transcript = kept && job->options.wants_trace ? transcript_new(&scratch, world->machine) : NULL;
    if (tally)
        tally_begin_run(tally, world, seed);
    for (uint64_t tick = 0; tick < job->options.ticks && tick_and_report(job, world); tick++) {
        if (tally)
            tally_add_tick(tally);
        if (picture)
            picture_add_tick(picture);
    }
    if (tally)
        tally_end_run(tally, warnings);
    if (picture)
        kept->plot = arena_format(warnings->arena, "%s", picture_svg(picture, seed));
    if (kept && world->transcript) {
        const Call *lossy = transcript_lossy_call(world->transcript);
        kept->trace = arena_format(warnings->arena, "%s", transcript_text(world->transcript));
        if (lossy)
            warning_at(warnings, lossy->at,
                       "'%s' has several results in one tick, and a trace holds one, so a replay may differ",
                       lossy->name);
    }
    arena_release(&scratch);
}

static void work(void *context, int channel)
{
    Arena arena = {0};
    Job *job = context;
    const SimOptions options = job->options;
    job->channel = channel;
    job->chooser.arena = &arena;
    job->reported_at = seconds_now();
    Diagnostics warnings = {.arena = &arena};
    Tally *tally = tally_new(&arena, job->program, options);
    SimResult result = {.trace = "", .plot = ""};
    for (uint64_t run = 0; run < options.runs; run++)
        run_once(job, options.seed + run, tally, &warnings, options.runs == 1 ? &result : NULL);
    tally_report(tally, &warnings, &result);
    if (options.runs > 1 && (options.wants_trace || options.wants_plot)) {
        run_once(job, tally_worst_seed(tally), NULL, &warnings, &result);
        result.summary = arena_format(&arena, "%sThe run that is written has seed %" PRIu64 ".\n",
                                      result.summary, tally_worst_seed(tally));
    }
    char *said = NULL;
    FILE *stream = open_memstream(&said, &(size_t){0});
    if (!stream)
        out_of_memory();
    diagnostics_flush(&warnings, stream);
    fclose(stream);
    const unsigned flags = (result.is_broken ? IS_BROKEN : 0U) | (result.is_cut_short ? IS_CUT_SHORT : 0U);
    const char *fields[FIELDS] = {number_text(&arena, flags), result.summary, said, result.trace,
                                  result.plot};
    channel_send(channel, (Strings){fields, FIELDS, FIELDS});
    free(said);
}

static bool wait_for_news(int channel, Inbox *inbox)
{
    struct pollfd waited = {.fd = channel, .events = POLLIN};
    const int ready = poll(&waited, 1, LONGEST_SILENCE_MS);
    return ready < 0 ? errno == EINTR : ready > 0 && channel_fill(channel, inbox);
}

static Strings wait_for_result(Arena *arena, int channel, SimOptions options)
{
    Inbox inbox = {.bytes.arena = arena};
    Strings message = {0};
    bool has_shown = false;
    const double runs =
        (double)options.runs + (options.runs > 1 && (options.wants_trace || options.wants_plot));
    while (message.count != FIELDS) {
        if (!inbox_take(arena, &inbox, &message)) {
            if (!wait_for_news(channel, &inbox))
                break;
        } else if (message.count == 1 && options.shows_progress) {
            fprintf(stderr, "\r\033[Ksimulating: %.0f%%",
                    100 * (double)number_in(message.at[0]) / runs / (double)options.ticks);
            has_shown = true;
        }
    }
    if (has_shown)
        fputs("\r\033[K", stderr);
    return message;
}

bool close_the_loop(Diagnostics *diagnostics, const Program *program, SimOptions options, SimResult *result)
{
    Job job = {.program = program, .options = options};
    Process process;
    if (!world_new(diagnostics, program, &job.chooser, (Dice){0}))
        return false;
    if (!process_start(&process, work, &job, INFINITY)) {
        error_at(diagnostics, (Span){0}, "cannot start a process for the simulation");
        return false;
    }
    const Strings message = wait_for_result(diagnostics->arena, process.channel, options);
    process_end(&process);
    if (message.count != FIELDS) {
        error_at(diagnostics, (Span){0}, "the simulation ran out of memory, or its solver failed or hung");
        return false;
    }
    const uint64_t flags = number_in(message.at[FIELD_FLAGS]);
    *result = (SimResult){message.at[FIELD_SUMMARY], message.at[FIELD_WARNINGS], message.at[FIELD_TRACE],
                          message.at[FIELD_PLOT],    (flags & IS_BROKEN) != 0,   (flags & IS_CUT_SHORT) != 0};
    return true;
}

#include "replay/counterexamples.h"

#include "lower/lower.h"
#include "replay/feed.h"
#include "replay/rows.h"

#include <string.h>

/* In C, the check of a divisor reports the overflow of its quotient too. */
static bool is_monitor_of(const Check *monitor, const Check *goal)
{
    return same(monitor->id, goal->id) ||
           (goal->kind == CHECK_OVERFLOW && monitor->scope->part == goal->scope->part &&
            monitor->at.source == goal->at.source && monitor->at.start == goal->at.start);
}

static bool shows_violation(Feed *feed, const Obligation *obligation)
{
    const Machine *machine = feed_machine(feed);
    const Program *program = machine->program;
    size_t check = 0;
    while (check < program->checks.count && !is_monitor_of(program->checks.at[check], obligation->check))
        check++;
    while (check < program->checks.count && feed_tick(feed))
        if (was_just_broken(machine, check))
            return machine->run.tick == obligation->tick + 1;
    return false;
}

static bool has_code(const Unit *unit)
{
    EACH (i, unit->parts)
        if (unit->parts.at[i].unit->kind != UNIT_EXTERN)
            return true;
    return false;
}

static Replayability try_replay(const Obligation *obligation, const Program *running)
{
    Arena scratch = {0};
    LogFile log = {fmemopen((void *)obligation->trace, strlen(obligation->trace), "r"), "counterexample"};
    const Trace trace = {.logs.files = {&log, 1, 1}};
    if (!log.file)
        out_of_memory();
    Diagnostics unheard = {.arena = &scratch};
    Feed *feed = feed_open(&unheard, running, &trace);
    const bool is_same = feed && shows_violation(feed, obligation);
    fclose(log.file);
    arena_release(&scratch);
    if (is_same)
        return REPLAY_SAME;
    if (obligation->moment)
        return REPLAY_BETWEEN_TICKS;
    if (strstr(obligation->trace, SEVERAL_RESULTS_NOTE))
        return REPLAY_SEVERAL_RESULTS;
    return has_code(running->unit) ? REPLAY_ONLY_CONTRACTS : REPLAY_ONLY_EXACT;
}

void add_counterexamples(Arena *arena, const Verdicts *verdicts, const char *folder, OutputFiles *files)
{
    Arena for_unit = {0};
    const Program *running = NULL;
    Map taken = {0};
    EACH (i, verdicts->obligations) {
        Obligation *obligation = verdicts->obligations.at[i];
        if (status_of(obligation) != STATUS_REFUTED)
            continue;
        obligation->replay = REPLAY_TOO_LONG;
        if (!*obligation->trace)
            continue;
        if (!running || running->unit != obligation->program->unit) {
            arena_release(&for_unit);
            running = lower_for_execution(&for_unit, verdicts->spec, obligation->program->unit, MONITORS_ALL);
        }
        obligation->replay = try_replay(obligation, running);
        obligation->trace_path = arena_format(arena, "%s%s%s", folder, *base_name(folder) ? "/" : "",
                                              file_name_for(arena, &taken, obligation->check->id, "csv"));
        PUSH(arena, *files, ((OutputFile){obligation->trace_path, obligation->trace}));
    }
    arena_release(&for_unit);
}

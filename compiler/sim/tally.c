#include "sim/tally.h"

#include "replay/rows.h"

#include <inttypes.h>
#include <math.h>

#define LOCKED_OUT_SHARE 0.02

typedef struct Cause {
    cbsa_cause cause;
    Span at;
    uint64_t switches, late_steps;
} Cause;

/* Steps are late in the second half of a run. */
typedef struct Share {
    uint64_t steps, advanced, late_steps, late_advanced, switches;
    bool was_advanced;
    VEC(Cause) causes;
} Share;

typedef struct Breach {
    uint64_t runs, seed, tick; /* the last two are of the first */
    uint64_t last_seed;
} Breach;

typedef struct Nearest {
    Gauge gauge;
    uint64_t seed;
} Nearest;

struct Tally {
    Arena *arena;
    const Program *program;
    SimOptions options;
    const World *world;
    uint64_t seed, ticks, stopped_runs;
    Share *shares;
    Breach *breaches;
    VEC(Nearest) misses;
};

Tally *tally_new(Arena *arena, const Program *program, SimOptions options)
{
    const Tally tally = {arena, program, options, .shares = NEW_ARRAY(arena, Share, program->instances.count),
                         .breaches = NEW_ARRAY(arena, Breach, program->checks.count)};
    return arena_copy(arena, &tally, sizeof tally);
}

static Cause *cause_of(Tally *tally, Share *share, Decision decision)
{
    EACH (i, share->causes)
        if (share->causes.at[i].cause == decision.cause && share->causes.at[i].at.start == decision.at.start)
            return &share->causes.at[i];
    PUSH(tally->arena, share->causes, ((Cause){.cause = decision.cause, .at = decision.at}));
    return &LAST(share->causes);
}

static void note_decision(void *observer, Decision decision)
{
    Tally *tally = observer;
    Share *share = &tally->shares[decision.instance->index];
    const bool is_advanced = decision.cause == CBSA_CAUSE_NONE;
    const bool is_late = tally->world->machine->run.tick >= tally->options.ticks / 2;
    if (tally->world->stop.why)
        return;
    share->steps++;
    share->advanced += is_advanced;
    share->late_steps += is_late;
    share->late_advanced += is_late && is_advanced;
    if (!is_advanced) {
        Cause *cause = cause_of(tally, share, decision);
        cause->switches += share->was_advanced;
        cause->late_steps += is_late;
        share->switches += share->was_advanced;
    }
    share->was_advanced = is_advanced;
}

void tally_begin_run(Tally *tally, const World *world, uint64_t seed)
{
    tally->world = world;
    tally->seed = seed;
    world->machine->on_decision = note_decision;
    world->machine->observer = tally;
    EACH (i, tally->program->instances)
        tally->shares[i].was_advanced = world->machine->instances[i].controller == CBSA_AC;
}

void tally_add_tick(Tally *tally)
{
    const Machine *machine = tally->world->machine;
    tally->ticks++;
    EACH (i, tally->program->checks) {
        Breach *breach = &tally->breaches[i];
        if (!was_just_broken(machine, i) || (breach->runs > 0 && breach->last_seed == tally->seed))
            continue;
        if (breach->runs++ == 0)
            *breach = (Breach){1, tally->seed, machine->run.tick - 1, 0};
        breach->last_seed = tally->seed;
    }
}

static const char *kept(Arena *arena, const char *text)
{
    return arena_format(arena, "%s", text);
}

void tally_end_run(Tally *tally, Diagnostics *warnings)
{
    Arena *arena = tally->arena;
    const World *world = tally->world;
    EACH (i, world->gauges) {
        const Gauge *gauge = world->gauges.at[i];
        if (i == tally->misses.count)
            PUSH(arena, tally->misses,
                 ((Nearest){{.id = kept(arena, gauge->id),
                             .quantity = kept(arena, gauge->quantity),
                             .limit = kept(arena, gauge->limit),
                             .is_either_way = gauge->is_either_way,
                             .nearest.margin = INFINITY},
                            tally->seed}));
        Nearest *nearest = &tally->misses.at[i];
        nearest->gauge.widest = fmax(nearest->gauge.widest, gauge->widest);
        if (gauge->nearest.margin < nearest->gauge.nearest.margin) {
            nearest->gauge.nearest = gauge->nearest;
            nearest->seed = tally->seed;
        }
    }
    tally->stopped_runs += world->stop.why != NULL;
    if (world->stop.why)
        warning_at(warnings, world->stop.at, "the run with seed %" PRIu64 " ends early: %s", tally->seed,
                   world->stop.why);
}

bool is_breach(Miss miss)
{
    return miss.margin < -1e-9 * miss.size;
}

uint64_t tally_worst_seed(const Tally *tally)
{
    uint64_t seed = UINT64_MAX;
    EACH (i, tally->program->checks)
        seed = tally->breaches[i].runs > 0 && tally->breaches[i].seed < seed ? tally->breaches[i].seed : seed;
    double least = seed == UINT64_MAX ? INFINITY : -INFINITY;
    seed = seed == UINT64_MAX ? tally->options.seed : seed;
    EACH (i, tally->misses) {
        const Gauge *gauge = &tally->misses.at[i].gauge;
        const double share = gauge->nearest.margin / (gauge->widest + 1e-300);
        seed = share < least ? tally->misses.at[i].seed : seed;
        least = fmin(least, share);
    }
    return seed;
}

static const char *cause_text(Arena *arena, const Cause *cause)
{
    return arena_format(arena, "%s%s", cbsa_cause_text(cause->cause),
                        cause->at.source ? arena_format(arena, " (line %zu)", span_line(cause->at)) : "");
}

static void report_share(const Tally *tally, const Instance *instance, Text *text, Diagnostics *warnings)
{
    const Share *share = &tally->shares[instance->index];
    if (share->steps == 0) {
        text_format(text, "%s: never reached\n", instance->id);
        return;
    }
    text_format(text, "%s: AC in %.1f%% of its steps; %" PRIu64 " switch%s to the baseline\n", instance->id,
                100.0 * (double)share->advanced / (double)share->steps, share->switches,
                share->switches == 1 ? "" : "es");
    const Cause *commonest = NULL;
    EACH (i, share->causes) {
        const Cause *cause = &share->causes.at[i];
        commonest = !commonest || cause->late_steps > commonest->late_steps ? cause : commonest;
        if (cause->switches > 0)
            text_format(text, "  %8" PRIu64 "  %s\n", cause->switches, cause_text(text->arena, cause));
    }
    if (commonest && (double)share->late_advanced < LOCKED_OUT_SHARE * (double)share->late_steps)
        warning_at(
            warnings, commonest->at,
            "the advanced controller of %s is in practice locked out: in the second half of a run it has "
            "%.1f%% of the steps, mostly because %s",
            instance->id, 100.0 * (double)share->late_advanced / (double)share->late_steps,
            cbsa_cause_text(commonest->cause));
}

static bool report_misses(const Tally *tally, Text *text)
{
    bool is_broken = false;
    const char *heading = "The nearest miss of each guarantee:\n";
    EACH (i, tally->misses) {
        const Gauge *gauge = &tally->misses.at[i].gauge;
        if (isinf(gauge->nearest.margin))
            continue;
        const bool breaks = is_breach(gauge->nearest);
        is_broken |= breaks && gauge->nearest.is_between_ticks;
        text_format(text, "%s  %s: %s%s%s %s %.3g %s %s, at %.6g s%s (seed %" PRIu64 ")\n", heading,
                    gauge->id, gauge->is_either_way ? "abs(" : "", gauge->quantity,
                    gauge->is_either_way ? ")" : "", breaks ? "went" : "came within",
                    fabs(gauge->nearest.margin), breaks ? "BEYOND" : "of", gauge->limit, gauge->nearest.time,
                    breaks && gauge->nearest.is_between_ticks ? ", between ticks" : "",
                    tally->misses.at[i].seed);
        heading = "";
    }
    return is_broken;
}

void tally_report(const Tally *tally, Diagnostics *warnings, SimResult *result)
{
    const Program *program = tally->program;
    const SimOptions options = tally->options;
    Text text = {.arena = tally->arena};
    text_format(&text, "%s: %" PRIu64 " run%s of %" PRIu64 " tick%s (%.6g s), %s, from seed %" PRIu64 "\n",
                program->unit->id, options.runs, plural(options.runs), options.ticks, plural(options.ticks),
                (double)options.ticks * mpq_get_d(program->spec->tick),
                options.is_hostile ? "hostile" : "random", options.seed);
    EACH (i, program->instances)
        report_share(tally, program->instances.at[i], &text, warnings);
    result->is_broken = report_misses(tally, &text);
    EACH (i, program->checks) {
        const Breach *breach = &tally->breaches[i];
        result->is_broken |= breach->runs > 0;
        if (breach->runs > 0)
            text_format(
                &text, "BROKEN: %s, in %" PRIu64 " run%s; first at tick %" PRIu64 " (seed %" PRIu64 ")\n",
                program->checks.at[i]->id, breach->runs, plural(breach->runs), breach->tick, breach->seed);
    }
    result->is_cut_short = tally->stopped_runs > 0;
    if (result->is_cut_short)
        text_format(&text, "%" PRIu64 " run%s ended early; %" PRIu64 " tick%s ran in all.\n",
                    tally->stopped_runs, plural(tally->stopped_runs), tally->ticks, plural(tally->ticks));
    text_add(&text, result->is_broken ? "A clause was broken.\n"
                                      : "No clause was broken. That is no proof: see 'cbsa check'.\n");
    result->summary = text_string(&text);
}

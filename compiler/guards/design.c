#include "guards/design.h"

#include "base/clock.h"
#include "lookahead/tape.h"

#include <math.h>
#include <stdlib.h>

enum {
    SEARCH_SITUATIONS = 200,
    SURVEY_SITUATIONS = 1500,
    LONGEST_HORIZON = 5000,
    MOST_SUBSTEPS_TRIED = 64,
    FOLLOWED_PUSHES = 128
};

#define USUAL_BUDGET 950000
/* The usual budget gives way if it costs more of the proposals than this. */
#define DEAREST_SAVING 0.02

typedef struct Designer {
    Arena *arena;
    const Recovery *recovery;
    const DesignRequest *request;
    Design design;
    Flight *flight;
    size_t pushes;
    double deadline;
} Designer;

static void tell(const Designer *designer, const char *progress)
{
    designer->request->tell(designer->request->listener, progress);
}

static double after_share(const Designer *designer, double share)
{
    return seconds_now() + share * (designer->deadline - seconds_now());
}

/* The largest mean size of a loop of up to two slopes, at the start. It is about the plant's fastest rate. */
static double fastest_rate(const Recovery *recovery, const cbsa_lookahead *guard)
{
    Arena *arena = recovery->store->arena;
    const size_t held = guard->states + guard->commands;
    const size_t columns = held + guard->disturbances;
    cbsa_span *point = NEW_ARRAY(arena, cbsa_span, 2 * columns);
    for (size_t i = 0; i < columns; i++)
        point[i] = point[columns + i] = i < held ? (cbsa_span){recovery->start[i], recovery->start[i]}
                                                 : guard->disturbance_ranges[i - held];
    const cbsa_span *slopes = &tape_results(arena, &guard->slopes, point)[guard->states];
    double fastest = 0;
    for (size_t i = 0; i < guard->states; i++)
        for (size_t j = 0; j <= i; j++)
            fastest = fmax(fastest, sqrt(fabs(slopes[i * columns + j].high * slopes[j * columns + i].high)));
    return fastest;
}

static size_t first_substeps(const Recovery *recovery)
{
    const Tables tables = motion_tables(recovery, 1);
    if (tables.problem || tables.guard.linear)
        return 1;
    const double wanted = ceil(fastest_rate(recovery, &tables.guard) * tables.guard.seconds / 0.3);
    return wanted < MOST_SUBSTEPS_TRIED ? (size_t)fmax(wanted, 1) : MOST_SUBSTEPS_TRIED;
}

static Crash find_crash(Arena *arena, const Flight *flight)
{
    const size_t bytes = flight->size * sizeof(double);
    Crash first = {0};
    for (size_t corner = 0; corner < flight->corner_count; corner++) {
        Crash run = {.weather = corner_weather(arena, flight, corner)};
        double *now = arena_copy(arena, flight->recovery->start, bytes);
        bool is_safe =
            is_kept(flight, now) && (!flight->recovery->plant_first || fly_period(flight, run.weather, now));
        while (is_safe && run.decisions.count < LONGEST_HORIZON && is_assumed(flight, now)) {
            fly_baseline(flight, run.decisions.count > 0 ? run.weather : (Weather){0}, now);
            PUSH(arena, run.decisions, arena_copy(arena, now, bytes));
            is_safe = fly_to_next_decision(flight, run.weather, now);
        }
        PUSH(arena, run.decisions, now);
        if (!is_safe && (first.decisions.count == 0 || run.decisions.count < first.decisions.count))
            first = run;
    }
    return first;
}

static int by_size(const void *a, const void *b)
{
    const size_t left = *(const size_t *)a;
    const size_t right = *(const size_t *)b;
    return (left > right) - (left < right);
}

/* What a look-ahead of any length makes of the safe proposals. */
typedef struct Tally {
    Indices steps; /* of those that it accepts, in order */
    size_t safe;
} Tally;

static Tally take_tally(const Designer *designer, Tables tables, double deadline)
{
    Survey survey = designer->design.survey;
    const Workspace room = workspace_for(designer->arena, &tables.guard);
    Tally tally = {0};
    tables.guard.steps = designer->flight->horizon;
    for (size_t draws = 0; tally.safe < SURVEY_SITUATIONS && draws < 500 * (size_t)SURVEY_SITUATIONS &&
                           seconds_now() < deadline;
         draws++) {
        Arena scratch = {0};
        const double *situation = draw_situation(&scratch, &survey);
        const size_t steps = situation ? steps_to_accept(&tables.guard, situation, room) : 0;
        if (steps > 0)
            PUSH(designer->arena, tally.steps, steps);
        tally.safe += steps > 0 || (situation && seems_safe(survey.flight, situation));
        arena_release(&scratch);
        if (!situation)
            break;
    }
    if (tally.steps.count > 0)
        qsort(tally.steps.at, tally.steps.count, sizeof(size_t), by_size);
    return tally;
}

static double share_within(Tally tally, size_t steps)
{
    size_t count = 0;
    while (count < tally.steps.count && tally.steps.at[count] <= steps)
        count++;
    return tally.safe > 0 ? (double)count / (double)tally.safe : 0;
}

/* With no share to reach, it is a tenth more than all but a few need, since the plant may work elsewhere than
   the survey has it. */
static size_t steps_for(const DesignRequest *request, Tally tally, const cbsa_lookahead *guard)
{
    if (tally.steps.count == 0)
        return 1;
    const double wanted =
        request->share > 0 ? request->share * (double)tally.safe : 0.995 * (double)tally.steps.count;
    const size_t enough = tally.steps.at[(size_t)fmin(fmax(ceil(wanted), 1), (double)tally.steps.count) - 1];
    const size_t steps = request->share > 0 ? enough : enough + enough / 10 + 1;
    size_t affordable = steps;
    while (affordable > 0 &&
           instructions_for(guard, affordable) > (request->budget > 0 ? request->budget : USUAL_BUDGET))
        affordable--;
    if (affordable == steps)
        return steps;
    const bool is_worth_it = request->share == 0 && affordable > 0 &&
                             share_within(tally, steps) - share_within(tally, affordable) < DEAREST_SAVING;
    return request->budget > 0 || is_worth_it ? affordable : enough;
}

static Tables tables_with(const Designer *designer, size_t substeps)
{
    Tables tables = motion_tables(designer->recovery, substeps);
    tables.guard.pushes = designer->pushes;
    return tables;
}

static Design measured(const Designer *designer, size_t substeps)
{
    Design design = designer->design;
    const Tables motion = tables_with(designer, substeps);
    design.tables = tables_for(designer->recovery, &motion, design.rest);
    if (design.tables.problem)
        return (Design){.failure = design.tables.problem};
    const Tally tally = take_tally(designer, design.tables, after_share(designer, 0.4));
    design.tables.guard.steps = steps_for(designer->request, tally, &design.tables.guard);
    design.surveyed = tally.safe;
    design.share = share_within(tally, design.tables.guard.steps);
    design.instructions = instructions_for(&design.tables.guard, design.tables.guard.steps);
    if (design.tables.guard.steps == 0)
        design.failure =
            arena_format(designer->arena,
                         "one step of the look-ahead takes about %.0f instructions, which is over the budget",
                         instructions_for(&design.tables.guard, 1));
    return design;
}

static double goal_of(const DesignRequest *request)
{
    return request->share > 0 ? request->share : 0.965;
}

/* Shorter substeps lose less, and cost more. */
static Design refined(const Designer *designer, size_t substeps)
{
    const double goal = goal_of(designer->request);
    Design best = measured(designer, substeps);
    while (!best.failure && best.share < goal && (substeps *= 2) <= MOST_SUBSTEPS_TRIED) {
        tell(designer, arena_format(designer->arena, "%.1f%% are accepted; trying %zu substeps",
                                    100 * best.share, substeps));
        const Design finer = measured(designer, substeps);
        if (finer.failure || finer.share < best.share + 0.004 || 2 * finer.surveyed < best.surveyed)
            break;
        best = finer;
    }
    return best;
}

static void find_region(Designer *designer, const Tables *motion)
{
    Design *design = &designer->design;
    const Charts charts = likely_charts(&design->survey);
    double slowest = 0;
    EACH (i, charts)
        slowest = fmax(slowest, charts.at[i].slowest);
    designer->flight->horizon =
        (size_t)fmin(fmax(4 / (1 - slowest), (double)designer->flight->horizon), LONGEST_HORIZON);
    /* With the start among them, a region that serves only near it is still better than none. */
    Situations safe = {0};
    PUSH(designer->arena, safe,
         arena_copy(designer->arena, designer->recovery->start, designer->flight->size * sizeof(double)));
    fly_baseline(designer->flight, (Weather){0}, safe.at[0]);
    const Situations drawn =
        draw_safe(designer->arena, &design->survey, SEARCH_SITUATIONS, after_share(designer, 0.2));
    EACH (i, drawn)
        PUSH(designer->arena, safe, drawn.at[i]);
    tell(designer, "looking for a region in which the baseline rests");
    design->rest = find_rest_region(designer->recovery, motion, charts, safe, designer->flight->horizon,
                                    after_share(designer, 0.6));
}

static Design attempt(Designer designer, size_t substeps)
{
    const Tables motion = tables_with(&designer, substeps);
    find_region(&designer, &motion);
    if (!designer.design.rest.region && !motion.guard.linear && 4 * substeps <= MOST_SUBSTEPS_TRIED)
        find_region(&designer, (Tables[]){tables_with(&designer, substeps *= 4)});
    if (!designer.design.rest.region)
        return (Design){.lacks_region = true,
                        .failure =
                            seconds_now() > designer.deadline
                                ? "the time ran out"
                                : "no region was found in which the baseline surely keeps the plant at rest, "
                                  "and which it surely reaches from the initial values"};
    tell(&designer, "measuring the share of safe proposals that it accepts");
    return refined(&designer, substeps);
}

Design design_guard(const Recovery *recovery, const DesignRequest *request)
{
    Arena *arena = recovery->store->arena;
    Designer designer = {
        .arena = arena, .recovery = recovery, .request = request, .deadline = request->deadline};
    const size_t substeps = first_substeps(recovery);
    const Tables *motion = arena_copy(arena, (Tables[]){motion_tables(recovery, substeps)}, sizeof(Tables));
    if (motion->problem)
        return (Design){.failure = motion->problem};
    designer.flight = flight_new(recovery, &motion->guard);
    tell(&designer, "simulating the baseline");
    const Crash crash = find_crash(arena, designer.flight);
    if (crash.decisions.count > 0)
        return (Design){
            .failure = "the baseline is itself unsafe", .crash = crash, .survey.flight = designer.flight};
    designer.design.survey = survey_new(designer.flight, request->box);
    designer.deadline = after_share(&designer, 0.5);
    const Design plain = attempt(designer, substeps);
    if (plain.failure || plain.share >= goal_of(request))
        return plain;
    /* That takes long, and pays where large disturbances act through the baseline's feedback. */
    tell(&designer, arena_format(arena, "%.1f%% are accepted; following the disturbances more closely",
                                 100 * plain.share));
    designer.pushes = FOLLOWED_PUSHES;
    designer.deadline = request->deadline;
    const Design closer = attempt(designer, substeps);
    return !closer.failure && closer.share > plain.share + 0.01 ? closer : plain;
}

/* Looks for counterexamples by running the unit: on inputs of simple shapes, and then downhill on the goal's
   margin. What it finds need not be the earliest. */
#include "engines/engines.h"

#include "engines/numeric/simulator.h"
#include "kernel/playback.h"

#include <math.h>
#include <string.h>

/* Work is counted in terms evaluated, for each goal and each length of run. */
enum {
    FIRST_WORK = 300000,
    ROUNDS = 5,
    MOST_DESCENTS = 12,
    MOST_REJECTIONS = 6,
    MOST_GOALS = 64,
    MOST_TRIES = 3000
};

typedef enum Style {
    STYLE_MIDDLE,
    STYLE_LOW,
    STYLE_HIGH,
    STYLE_STEADY,
    STYLE_STEPS,
    STYLE_NOISE,
    STYLE_SETTLES, /* noise at first, as to set something off, and then steady */
    STYLE_COUNT
} Style;

typedef struct Hunt {
    Session *session;
    size_t goal;
    Simulator *simulator;
    const Model *model;
    uint64_t seed;
    VEC(double) sizes; /* of the constants that the unit compares with */
    Interval *ranges;  /* of this try's choices */
    double *saved, *derivatives;
    Approach nearest;
    size_t work, rejections, longest, unsettled;
} Hunt;

static double uniform(Hunt *hunt)
{
    hunt->seed = hunt->seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (double)(hunt->seed >> 11) * 0x1p-53;
}

static size_t below(Hunt *hunt, size_t count)
{
    return (size_t)(uniform(hunt) * (double)count);
}

static const Input *input_of(const Hunt *hunt, size_t i)
{
    return &hunt->session->transition->inputs.at[hunt->simulator->inputs.at[i]];
}

static Interval choose_range(Hunt *hunt, Interval range)
{
    const double size = below(hunt, 3) > 0 && hunt->sizes.count > 0
                            ? hunt->sizes.at[below(hunt, hunt->sizes.count)] * (0.5 + uniform(hunt))
                            : pow(10, 5 * uniform(hunt) - 2);
    if (isfinite(range.low) || isfinite(range.high))
        return (Interval){isfinite(range.low) ? range.low : range.high - size,
                          isfinite(range.high) ? range.high : range.low + size};
    return (Interval){-size, size};
}

static double fitted(const Hunt *hunt, size_t i, double value)
{
    const Interval range = hunt->ranges[i];
    return input_of(hunt, i)->variable->sort == SORT_REAL ? fmax(range.low, fmin(value, range.high))
                                                          : round(value);
}

static void choose_input(Hunt *hunt, size_t i, size_t ticks, Style style)
{
    Simulator *simulator = hunt->simulator;
    const Interval range = hunt->ranges[i] =
        choose_range(hunt, simulator->shaping->ranges[simulator->inputs.at[i]]);
    const size_t stretch = 1 + (size_t)pow((double)ticks, uniform(hunt));
    double share = style == STYLE_MIDDLE ? 0.5
                   : style == STYLE_LOW  ? 0
                   : style == STYLE_HIGH ? 1
                                         : uniform(hunt);
    for (size_t tick = 0; tick < ticks; tick++) {
        share = style == STYLE_NOISE || (style == STYLE_SETTLES && tick <= hunt->unsettled) ? uniform(hunt)
                : style == STYLE_STEPS && below(hunt, stretch) == 0 ? (double)below(hunt, 3) / 2
                                                                    : share;
        simulator->choices[tick * simulator->inputs.count + i] =
            fitted(hunt, i, range.low + share * (range.high - range.low));
    }
}

/* Most runs force no baseline. */
static void choose_inputs(Hunt *hunt, size_t ticks)
{
    const size_t kind = below(hunt, 4);
    const Style common = kind == 0   ? (Style)below(hunt, STYLE_COUNT)
                         : kind == 1 ? STYLE_SETTLES
                                     : STYLE_COUNT;
    hunt->unsettled = below(hunt, 12);
    const bool forces = below(hunt, 3) == 0;
    EACH (i, hunt->simulator->inputs)
        choose_input(hunt, i, ticks,
                     input_of(hunt, i)->origin.instance && !forces ? STYLE_LOW
                     : common < STYLE_COUNT                        ? common
                                                                   : (Style)below(hunt, STYLE_COUNT));
}

static Approach run(Hunt *hunt, size_t ticks)
{
    const Approach approach = simulate_run(hunt->simulator, ticks);
    hunt->work += (approach.ticks + 2 * hunt->simulator->mends) * hunt->simulator->tape->terms.count +
                  ticks * hunt->simulator->inputs.count;
    if (approach.keeps_facts && approach.margin < hunt->nearest.margin && approach.margin >= 0)
        hunt->nearest = approach;
    hunt->longest = approach.keeps_facts && approach.ticks > hunt->longest ? approach.ticks : hunt->longest;
    return approach;
}

static bool breaks(Approach approach)
{
    return approach.keeps_facts && approach.margin < 0;
}

/* Moves each real choice that far towards the end of its range at which the margin is least. */
static void step_down(Hunt *hunt, size_t tick, double share)
{
    const size_t count = hunt->simulator->inputs.count;
    for (size_t k = 0; k < (tick + 1) * count; k++) {
        const Interval range = hunt->ranges[k % count];
        const double end = hunt->derivatives[k] > 0   ? range.low
                           : hunt->derivatives[k] < 0 ? range.high
                                                      : hunt->saved[k];
        hunt->simulator->choices[k] =
            fitted(hunt, k % count, hunt->saved[k] + share * (end - hunt->saved[k]));
    }
}

static Approach descend(Hunt *hunt, size_t ticks, Approach best)
{
    Simulator *simulator = hunt->simulator;
    const size_t size = ticks * simulator->inputs.count * sizeof(double);
    double share = 1;
    /* The first step may aim at any part of the goal, at the last tick. */
    bool aims = best.keeps_facts && below(hunt, 2) == 0;
    for (size_t descent = 0; descent < MOST_DESCENTS && !breaks(best) && best.margin < TAPE_CERTAIN;
         descent++, aims = false) {
        const size_t tick = aims ? best.ticks - 1 : best.tick;
        simulate_back(simulator, tick,
                      aims ? simulator->conjuncts.at[below(hunt, simulator->conjuncts.count)] : SIZE_MAX,
                      hunt->derivatives);
        hunt->work += 2 * (tick + 1) * simulator->tape->terms.count;
        memcpy(hunt->saved, simulator->choices, size);
        for (size_t tries = 0;; tries++, share /= 4) {
            step_down(hunt, tick, share);
            const Approach moved = run(hunt, ticks);
            if (breaks(moved) || (aims && moved.keeps_facts) || moved.margin < best.margin * (1 - 1e-6)) {
                best = moved;
                break;
            }
            if (tries == 3)
                return best;
        }
        share = fmin(1, 2 * share);
    }
    return best;
}

static Run *run_through(Hunt *hunt, size_t tick)
{
    const Session *session = hunt->session;
    Run *found = simulated_run(hunt->simulator, tick + 1);
    const Slice slice = {allowed_facts(session, hunt->goal), {&hunt->goal, 1, 1}};
    found->model = hunt->model =
        hunt->model ? hunt->model
                    : model_new(session->transition, slice, better_schedule(session->transition, slice));
    /* Intervals widen as a run goes on, however stable the plant. Up to 2,048 bits cost about the same. */
    found->precision = tick < 240 ? 128 + 8 * (long)tick : 2048;
    return found;
}

static bool is_confirmed_at(Hunt *hunt, size_t tick)
{
    for (Run *found = run_through(hunt, tick); found->precision <= 128 + 32 * (long)tick;
         found->precision *= 4)
        if (report_run(hunt->session, &(Refutation){.run = found, .goal = hunt->goal, .tick = tick}))
            return true;
    return false;
}

/* A plant's true solution may cross the limit somewhat before or after the simulated one. */
static bool confirm(Hunt *hunt, size_t tick, size_t ticks)
{
    const Program *program = hunt->session->transition->program;
    if (is_confirmed_at(hunt, tick))
        return true;
    Playback playback = {.check = program->checks.at[hunt->goal], .tick = tick + 1 + tick / 8};
    if (program->has_plants && playback.tick < ticks) {
        playback.run = run_through(hunt, playback.tick);
        if (play_back(&playback) ? is_confirmed_at(hunt, playback.tick)
                                 : playback.breaks_sooner && is_confirmed_at(hunt, playback.sooner_tick))
            return true;
    }
    hunt->rejections++;
    return false;
}

static bool hunt_at(Hunt *hunt, size_t ticks, size_t work)
{
    Arena scratch = {0};
    Simulator *simulator = hunt->simulator;
    const size_t choices = ticks * simulator->inputs.count;
    simulator->values = NEW_ARRAY(&scratch, double, ticks * simulator->tape->terms.count);
    simulator->choices = NEW_ARRAY(&scratch, double, choices);
    hunt->saved = NEW_ARRAY(&scratch, double, choices);
    hunt->derivatives = NEW_ARRAY(&scratch, double, choices);
    bool is_refuted = false;
    hunt->work = 0;
    for (size_t tries = 0;
         hunt->work < work && tries < MOST_TRIES && !is_refuted && hunt->rejections < MOST_REJECTIONS;
         tries++) {
        choose_inputs(hunt, ticks);
        const Approach best = descend(hunt, ticks, run(hunt, ticks));
        is_refuted = breaks(best) && confirm(hunt, best.tick, ticks);
    }
    arena_release(&scratch);
    return is_refuted;
}

static void hunt_round(Hunt *hunt, size_t work)
{
    const size_t most = hunt->simulator->most_ticks;
    for (size_t ticks = 1; ticks * hunt->simulator->tape->terms.count <= work;
         ticks = ticks * 3 < most ? ticks * 3 : most)
        if (hunt_at(hunt, ticks, work) || ticks == most)
            break;
    const Approach nearest = hunt->nearest;
    send_news(hunt->session, (News){.kind = NEWS_SIMULATED,
                                    .goals = {&hunt->goal, 1, 1},
                                    .tick = hunt->longest,
                                    .text = nearest.margin < TAPE_CERTAIN
                                                ? arena_format(hunt->session->transition->store->arena,
                                                               "%.3g %zu", nearest.margin, nearest.tick)
                                                : ""});
}

static void note_sizes(Hunt *hunt)
{
    const Terms terms = hunt->simulator->tape->terms;
    EACH (i, terms)
        for (size_t j = 0; op_is_comparison(terms.at[i]->op) && j < 2; j++)
            if (terms.at[i]->operands[j]->value && mpq_sgn(terms.at[i]->operands[j]->value) != 0)
                PUSH(hunt->session->transition->store->arena, hunt->sizes,
                     fabs(mpq_get_d(terms.at[i]->operands[j]->value)));
}

static Hunt hunt_for(Session *session, Simulator *simulator, size_t goal)
{
    Hunt hunt = {session,
                 goal,
                 simulator,
                 .seed = goal,
                 .ranges = NEW_ARRAY(session->transition->store->arena, Interval, simulator->inputs.count),
                 .nearest.margin = INFINITY};
    note_sizes(&hunt);
    return hunt;
}

static bool plays_through(const Hunt *hunt, const Model *model, size_t ticks)
{
    Run *found = simulated_run(hunt->simulator, ticks);
    found->model = model;
    found->precision = 128 + 2 * (long)ticks;
    Playback playback = {.run = found,
                         .check = model->transition->program->checks.at[model->slice.facts.at[0]],
                         .tick = ticks - 1};
    play_back(&playback);
    return playback.keeps_facts;
}

bool simulates_for(Session *session, const Model *model, size_t ticks)
{
    Arena *arena = model->store->arena;
    Simulator *simulator = simulator_new(session->transition, model->slice.facts, SIZE_MAX);
    if (!simulator || simulator->most_ticks < ticks || model->slice.facts.count == 0)
        return false;
    Hunt hunt = hunt_for(session, simulator, SIZE_MAX);
    simulator->values = NEW_ARRAY(arena, double, ticks * simulator->tape->terms.count);
    simulator->choices = NEW_ARRAY(arena, double, ticks * simulator->inputs.count);
    for (size_t tries = 0; tries < MOST_TRIES && hunt.work < (size_t)16 * FIRST_WORK && hunt.rejections < 2;
         tries++) {
        choose_inputs(&hunt, ticks);
        /* A plant that starts at rest may stay so. */
        for (size_t i = 0; tries == 0 && i < simulator->inputs.count; i++)
            choose_input(&hunt, i, ticks, input_of(&hunt, i)->origin.instance ? STYLE_LOW : STYLE_MIDDLE);
        const Approach approach = run(&hunt, ticks);
        if (!approach.keeps_facts || approach.ticks < ticks)
            continue;
        if (plays_through(&hunt, model, ticks))
            return true;
        hunt.rejections++;
    }
    return false;
}

void run_simulation(Session *session)
{
    Arena *arena = session->transition->store->arena;
    VEC(Hunt) hunts = {0};
    for (size_t i = 0; i < session->open.count && i < MOST_GOALS; i++) {
        const size_t goal = session->open.at[i];
        Simulator *simulator = simulator_new(session->transition, allowed_facts(session, goal), goal);
        if (simulator)
            PUSH(arena, hunts, hunt_for(session, simulator, goal));
    }
    for (size_t round = 0, work = FIRST_WORK; round < ROUNDS; round++, work *= 4)
        EACH (i, hunts)
            if (indices_contain(session->open, hunts.at[i].goal))
                hunt_round(&hunts.at[i], work);
}

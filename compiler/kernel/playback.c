#include "kernel/playback.h"

#include "base/text.h"
#include "kernel/inexact.h"
#include "kernel/run_path.h"
#include "kernel/run_table.h"
#include "kernel/run_trace.h"
#include "kernel/solution.h"
#include "plant/flow.h"

/* A run longer than LONGEST_FULL_REPLAY ticks leaves out those in which the model has nothing due. */
enum { LONGEST_FULL_REPLAY = 20000, FIRST_TICKS_SHOWN = 2, LAST_TICKS_SHOWN = 8, MOST_REPLAYS = 4 };

typedef VEC(uint64_t) Ticks;

/* A value from outside. */
typedef struct Answer {
    const Term **latest; /* stands for its input */
    uint64_t tick;
    const Term *value;
    const Term *call; /* of the extern fun that gave it, if any */
    bool is_chosen;
} Answer;

typedef VEC(Answer) Answers;

typedef struct Replay {
    const Model *model;
    TermStore *store;
    Playback *target;
    Remainder *remainder;
    uint64_t tick;
    Map shaped;          /* by input, for the present tick */
    Map chosen;          /* by one of the transition's inputs or starts, and the tick */
    Map agreed;          /* where it chose none for a call, the result that an equal call has */
    const Term **latest; /* for each input, the value that it keeps where the solver chose none */
    Answer last_outside;
    Answers calls, inexact_calls;
    Answers free_results; /* those of calls that the solver had no need of */
    Inexact *inexact;
    Map results;
    bool broken, spoiled;
    RunTable *table;
    RunTrace *trace;
    RunPath *path;
    const Term *moment;          /* the latest */
    bool is_at_moment;           /* the last solution that was drawn goes only that far */
    const Term **at_start;       /* of the present tick: each state */
    const Term *const *solution; /* of the `ode` that is being read */
} Replay;

static const Term *some_value(TermStore *store, const Type *type)
{
    const Term *zero = term_number(store, sort_of(type), 0);
    return type_admits(type, zero->value) ? zero : term_constant(store, zero->sort, type->low);
}

static const Term **latest_of(const Replay *replay, Origin origin)
{
    const Transition *transition = replay->model->transition;
    const Input *input = transition_input_of(transition, origin);
    return input ? &replay->latest[input - transition->inputs.at] : NULL;
}

static const Term *as_double(Replay *replay, const Term *value)
{
    const Enclosure bounds = enclose(replay->store->arena, &replay->inexact->enclosures, value);
    const Rational nearest = bounds.low ? rational_nearest_double(replay->store->arena, bounds.low) : NULL;
    return nearest ? term_constant(replay->store, SORT_REAL, nearest) : value;
}

/* An exact result may be irrational, so it is replaced by its double, and the error is 0. */
static const Term *on_hardware(Replay *replay, Executor *executor, Origin origin, const Term *value)
{
    if (!origin.call || origin.call->kind != CALL_ROUNDING)
        return value->sort == SORT_REAL && !origin.cell->ghost ? as_double(replay, value) : value;
    const Term **exact = &executor->leaves[origin.call->reads.at[0].cell->offset];
    *exact = as_double(replay, *exact);
    return term_number(replay->store, SORT_REAL, 0);
}

static void shape_inputs(Replay *replay, Executor *executor);

static const Term *const *draw_solution(Replay *replay, const Executor *executor, const Call *call)
{
    if (!replay->broken) {
        run_path_note(replay->path, executor, call, replay->tick);
        replay->is_at_moment = call->advance->moment != NULL;
    }
    return true_solution(replay->inexact, executor, call);
}

/* An `ode` takes nothing from the solver but its disturbances, and in the last tick a moment. Returns NULL
 * for those. */
static const Term *from_equations(Replay *replay, Executor *executor, Origin origin)
{
    const Term *zero = term_number(replay->store, SORT_REAL, 0);
    if (!origin.call)
        return NULL;
    /* Only an `ode` with no enclosure leaves a whole state to a slack, or to the step. */
    replay->spoiled |=
        !replay->broken &&
        (origin.call->is_unsolved || (origin.call->kind == CALL_SLACK && type_is_scalar(origin.cell->type)));
    if (origin.call->kind == CALL_MOMENT && replay->tick != replay->target->tick)
        return zero;
    if (origin.call->kind != CALL_SOLUTION)
        return nominal_value(executor, origin);
    if (origin.leaf == 0)
        replay->solution = replay->spoiled ? NULL : draw_solution(replay, executor, origin.call);
    replay->spoiled |= !replay->broken && (!replay->solution || executor->program->trusts_throughout);
    return replay->solution ? replay->solution[origin.leaf] : zero;
}

static const Term *outside(Executor *executor, Origin origin)
{
    Replay *replay = executor->context;
    const Term **latest = latest_of(replay, origin);
    const Input *inputs = replay->model->transition->inputs.at;
    const Term *value =
        latest ? map_get_pair(&replay->chosen, &inputs[latest - replay->latest], replay->tick) : NULL;
    const Term *shaped = latest ? map_get_pair(&replay->shaped, latest, 0) : NULL;
    const Term *given = from_equations(replay, executor, origin);
    value = given ? given : shaped ? shaped : value;
    const bool is_chosen = value != NULL;
    if (!value && latest)
        value = map_get_pair(&replay->agreed, latest, replay->tick);
    if (!value && replay->remainder && origin.call && origin.call->kind == CALL_STEP)
        value = executor->leaves[origin.cell->offset + origin.leaf];
    if (!value)
        value = latest && *latest && !origin.call && !origin.instance
                    ? *latest
                    : some_value(replay->store, origin_type(origin));
    if (replay->target->as_hardware && !(origin.call && origin.call->kind > CALL_ROUNDING))
        value = on_hardware(replay, executor, origin, value);
    if (latest)
        *latest = value;
    if (origin.call && origin.call->kind == CALL_MOMENT && !replay->broken)
        replay->moment = value;
    if (origin.call && origin.call->nominal && origin.leaf + 1 == origin.cell->type->leaves)
        shape_inputs(replay, executor);
    replay->spoiled |=
        !replay->broken && term_well_typed(replay->store, value, origin_type(origin)) != replay->store->yes;
    run_trace_note(replay->trace, origin, replay->trace ? approximated(replay->inexact, value) : value);
    replay->last_outside = (Answer){latest, replay->tick, value, NULL, is_chosen};
    return value;
}

static const Term *due(Executor *executor, uint32_t period)
{
    const Replay *replay = executor->context;
    return replay->tick % period == 0 ? replay->store->yes : replay->store->no;
}

/* Irrational arguments that are written differently may still be equal. */
static bool may_be_the_same(Replay *replay, const Term *a, const Term *b)
{
    bool possible = same(a->name, b->name);
    for (size_t i = 0; possible && i < a->count; i++)
        possible = !is_surely(replay->inexact,
                              term_apply(replay->store, OP_EQ, a->operands[i], b->operands[i]), false);
    return possible;
}

static void compare_with_inexact_calls(Replay *replay, Answer answer)
{
    bool is_exact = true;
    for (size_t i = 0; i < answer.call->count; i++)
        is_exact &= answer.call->operands[i]->op == OP_CONSTANT;
    const Answers *others = is_exact ? &replay->inexact_calls : &replay->calls;
    EACH (i, *others)
        replay->spoiled |= others->at[i].call != answer.call && others->at[i].value != answer.value &&
                           may_be_the_same(replay, others->at[i].call, answer.call);
    PUSH(replay->store->arena, replay->calls, answer);
    if (!is_exact)
        PUSH(replay->store->arena, replay->inexact_calls, answer);
}

static void check_purity(Replay *replay, const Term *holds)
{
    Arena *arena = replay->store->arena;
    Terms terms = {0};
    visit_begin(replay->store);
    visit(replay->store, holds, &terms);
    EACH (i, terms) {
        if (terms.at[i]->op != OP_CALL)
            continue;
        Answer answer = replay->last_outside;
        answer.call = terms.at[i];
        compare_with_inexact_calls(replay, answer);
        const Answer *earlier = map_get_pair(&replay->results, answer.call, 0);
        if (!answer.is_chosen)
            PUSH(arena, replay->free_results, answer);
        if (!earlier || (answer.is_chosen && !earlier->is_chosen))
            map_put_pair(arena, &replay->results, answer.call, 0, arena_copy(arena, &answer, sizeof answer));
        else if (answer.is_chosen)
            replay->spoiled |= earlier->value != answer.value;
    }
}

/* Returns whether equal calls gave equal results. Where they did not, the next replay has them agree. */
static bool reconcile_results(Replay *replay)
{
    bool pure = true;
    EACH (i, replay->free_results) {
        const Answer *answer = &replay->free_results.at[i];
        const Answer *right = map_get_pair(&replay->results, answer->call, 0);
        pure = pure && answer->value == right->value;
        map_put_pair(replay->store->arena, &replay->agreed, answer->latest, answer->tick, right->value);
    }
    return pure;
}

static void reach(Executor *executor, const Check *check, const Term *holds)
{
    Replay *replay = executor->context;
    Arena *arena = replay->store->arena;
    if (replay->broken || replay->spoiled || holds == replay->store->yes || executor->is_enclosure)
        return;
    if (!check) {
        check_purity(replay, holds);
    } else if (check == replay->target->check &&
               (!replay->target->only_then || replay->tick == replay->target->tick) &&
               is_surely(replay->inexact, holds, false)) {
        replay->broken = true;
        run_table_add(replay->table, number_text(arena, replay->tick), executor, replay->latest);
    } else if (check->kind == CHECK_ROUNDING || indices_contain(replay->model->slice.facts, check->index)) {
        replay->spoiled = !is_surely(replay->inexact, holds, true);
    } else if (replay->remainder && indices_contain(replay->remainder->facts, check->index) &&
               !is_surely(replay->inexact, holds, true)) {
        PUSH(arena, replay->remainder->unmet, check->index);
    }
}

static void start(Replay *replay, Executor *executor)
{
    const Transition *transition = replay->model->transition;
    TermStore *store = replay->store;

    rewrite_begin(store);
    EACH (i, transition->starts) {
        const Input *input = &transition->starts.at[i];
        const Type *type = origin_type(input->origin);
        const Term *chosen = map_get_pair(&replay->chosen, input, 0);
        if (chosen && chosen->sort == SORT_REAL && replay->target->as_hardware)
            chosen = as_double(replay, chosen);
        const Term *value = chosen ? chosen : some_value(store, type);
        replay->spoiled |= term_and(store, term_within(store, value, type),
                                    term_well_typed(store, value, type)) != store->yes;
        rewrite_set(store, input->variable, value);
        if (chosen)
            run_trace_start(replay->trace, input->origin, value);
        executor->leaves[input->origin.cell->offset + input->origin.leaf] = chosen;
    }
    EACH (i, transition->states) {
        const State *state = &transition->states.at[i];
        if (state->cell)
            executor->leaves[state->cell->offset + state->leaf] = rewrite(store, state->initial);
    }
}

static const Leap *leap_from(const Run *run, uint64_t tick)
{
    EACH (i, run->leaps)
        if (run->leaps.at[i].from == tick)
            return &run->leaps.at[i];
    return NULL;
}

static Ticks active_ticks_to(const Run *run, uint64_t last)
{
    const Model *model = run->model;
    Ticks ticks = {0};
    for (uint64_t step = 0; step <= last; step += model->ticks_per_step) {
        while (leap_from(run, step))
            step = leap_from(run, step)->to;
        for (size_t i = 0; i < model->offsets.count && step + model->offsets.at[i] <= last; i++)
            PUSH(model->store->arena, ticks, step + model->offsets.at[i]);
    }
    return ticks;
}

static void set_state(Executor *executor, const State *state, const Term *value)
{
    if (state->cell)
        executor->leaves[state->cell->offset + state->leaf] = value;
}

/* Returns whether a leap ends at `tick`. */
static bool land(Replay *replay, Executor *executor, uint64_t tick)
{
    const Model *model = replay->model;
    EACH (i, replay->target->run->leaps) {
        const Leap *leap = &replay->target->run->leaps.at[i];
        if (leap->to != tick)
            continue;
        rewrite_begin(replay->store);
        EACH (j, model->states) {
            rewrite_set(replay->store, model->states.at[j].variable, leap->states.at[j]);
            set_state(executor, &model->states.at[j], leap->states.at[j]);
        }
        EACH (j, model->merged)
            set_state(executor, &model->merged.at[j], rewrite(replay->store, model->merged.at[j].next));
        replay->tick = tick;
        return true;
    }
    return false;
}

static void shape_inputs(Replay *replay, Executor *executor)
{
    const Transition *transition = replay->model->transition;
    TermStore *store = replay->store;
    if (replay->target->run->shapers.count == 0 || !replay->at_start)
        return;
    rewrite_begin(store);
    EACH (i, transition->states)
        rewrite_set(store, transition->states.at[i].variable, replay->at_start[i]);
    EACH (i, transition->dues)
        rewrite_set(store, transition->dues.at[i].variable, due(executor, transition->dues.at[i].period));
    EACH (i, transition->inputs) {
        const Input *input = &transition->inputs.at[i];
        const Term *chosen =
            input->nominal ? replay->latest[i] : map_get_pair(&replay->chosen, input, replay->tick);
        rewrite_set(store, input->variable, chosen ? chosen : some_value(store, origin_type(input->origin)));
    }
    EACH (i, replay->target->run->shapers) {
        const Shaper shaper = replay->target->run->shapers.at[i];
        const Term *value = settled(replay->inexact, rewrite(store, shaper.formula));
        replay->spoiled |= !enclose(store->arena, &replay->inexact->enclosures, value).low;
        map_put_pair(store->arena, &replay->shaped, &replay->latest[shaper.input], 0, value);
    }
}

static void play_tick(Replay *replay, Executor *executor)
{
    const States states = replay->model->transition->states;
    for (size_t i = 0; replay->inexact->precision > 0 && i < states.count; i++) {
        const Term **leaf =
            states.at[i].cell ? &executor->leaves[states.at[i].cell->offset + states.at[i].leaf] : NULL;
        const Term *value = leaf ? shortened(replay->inexact, *leaf) : NULL;
        if (value)
            *leaf = value;
    }
    if (replay->target->run->shapers.count > 0)
        replay->at_start = NEW_ARRAY(replay->store->arena, const Term *, states.count);
    for (size_t i = 0; replay->at_start && i < states.count; i++)
        replay->at_start[i] = states.at[i].cell
                                  ? executor->leaves[states.at[i].cell->offset + states.at[i].leaf]
                              : replay->tick == 0 ? replay->store->yes
                                                  : replay->store->no;
    shape_inputs(replay, executor);
    execute_tick(executor);
}

static void run_last_tick(Replay *replay, Executor *executor)
{
    const Transition *transition = replay->model->transition;
    Arena *arena = replay->store->arena;
    Map *values = &replay->target->last_tick;
    EACH (i, transition->states) {
        const State *state = &transition->states.at[i];
        if (state->cell)
            map_put_pair(arena, values, state->variable, 0,
                         executor->leaves[state->cell->offset + state->leaf]);
    }
    EACH (i, transition->dues)
        map_put_pair(arena, values, transition->dues.at[i].variable, 0,
                     due(executor, transition->dues.at[i].period));
    execute_tick(executor);
    EACH (i, transition->inputs)
        map_put_pair(arena, values, transition->inputs.at[i].variable, 0,
                     replay->latest[i]
                         ? replay->latest[i]
                         : some_value(replay->store, origin_type(transition->inputs.at[i].origin)));
}

static void run_ticks(Replay *replay, Executor *executor)
{
    Arena *arena = replay->store->arena;
    const Ticks ticks = active_ticks_to(replay->target->run, replay->target->tick);
    for (size_t i = 0; i < ticks.count && !replay->broken && !replay->spoiled; i++) {
        const bool shown = i < FIRST_TICKS_SHOWN || i + LAST_TICKS_SHOWN >= ticks.count;
        if (land(replay, executor, ticks.at[i]) || !shown)
            run_table_add_gap(replay->table);
        for (; ticks.at[i] > replay->tick && replay->target->tick <= LONGEST_FULL_REPLAY; replay->tick++) {
            play_tick(replay, executor);
            run_trace_through(replay->trace, replay->tick);
        }
        if (ticks.at[i] > replay->tick)
            run_trace_through(replay->trace, ticks.at[i] - 1);
        replay->tick = ticks.at[i];
        if (replay->target->only_then && replay->tick == replay->target->tick)
            run_last_tick(replay, executor);
        else
            play_tick(replay, executor);
        run_trace_through(replay->trace, replay->tick);
        replay->target->breaks_sooner = replay->broken && replay->tick != replay->target->tick;
        replay->target->sooner_tick = replay->tick;
        replay->spoiled |= replay->target->breaks_sooner;
        if (shown && !replay->broken)
            run_table_add(replay->table, number_text(arena, replay->tick), executor, replay->latest);
        replay->tick++;
    }
}

/* Of any earlier replay, this keeps only the rows to show and the values from outside. */
static void replay_once(Replay *replay)
{
    const Model *model = replay->model;
    *replay = (Replay){.model = model,
                       .store = model->store,
                       .target = replay->target,
                       .remainder = replay->target->remainder,
                       .chosen = replay->chosen,
                       .agreed = replay->agreed,
                       .latest = replay->latest,
                       .trace = replay->target->wants_trace ? run_trace_new(model->transition) : NULL,
                       .path = replay->target->wants_path
                                   ? run_path_new(model->store->arena, &replay->inexact->enclosures)
                                   : NULL,
                       .inexact = replay->inexact,
                       .table = replay->table};
    EACH (i, model->transition->inputs)
        replay->latest[i] = NULL;
    if (replay->remainder)
        replay->remainder->unmet.count = 0;
    run_table_clear(replay->table);
    Executor *executor = executor_new(model->store, model->transition->program);
    executor->context = replay;
    executor->outside = outside;
    executor->due = due;
    executor->reach = reach;
    start(replay, executor);
    run_table_add(replay->table, "start", executor, replay->latest);
    run_ticks(replay, executor);
}

static bool is_of_sort(Rational value, Sort sort)
{
    return value &&
           (sort == SORT_REAL || (rational_is_whole(value) &&
                                  (sort == SORT_INT || mpq_sgn(value) == 0 || mpq_cmp_ui(value, 1, 1) == 0)));
}

static bool take_choices(Replay *replay, Choices choices, const Input *inputs, size_t count)
{
    EACH (i, choices) {
        const Choice choice = choices.at[i];
        if (choice.input >= count || !is_of_sort(choice.value, inputs[choice.input].variable->sort))
            return false;
        if (replay->model->transition->program->on_doubles &&
            inputs[choice.input].variable->sort == SORT_INT &&
            !rational_to_int64(choice.value, &(int64_t){0}))
            return false;
        map_put_pair(replay->store->arena, &replay->chosen, &inputs[choice.input], choice.tick,
                     term_constant(replay->store, inputs[choice.input].variable->sort, choice.value));
    }
    return true;
}

bool play_back(Playback *playback)
{
    if (playback->remainder && playback->tick > LONGEST_FULL_REPLAY)
        return false;
    const Model *model = playback->run->model;
    const Transition *transition = model->transition;
    Inexact *inexact = inexact_new(model->store, playback->run->precision);
    Replay replay = {.model = model,
                     .inexact = inexact,
                     .store = model->store,
                     .target = playback,
                     .table = run_table_new(model, playback->check, &inexact->enclosures),
                     .latest = NEW_ARRAY(model->store->arena, const Term *, transition->inputs.count)};
    if (!take_choices(&replay, playback->run->starts, transition->starts.at, transition->starts.count) ||
        !take_choices(&replay, playback->run->inputs, transition->inputs.at, transition->inputs.count))
        return false;
    bool pure = false;
    for (size_t i = 0; i < MOST_REPLAYS && !pure; i++) {
        replay_once(&replay);
        pure = reconcile_results(&replay);
    }
    const bool at_moment = replay.broken && replay.is_at_moment;
    playback->table = run_table_grid(replay.table, at_moment);
    playback->moment = at_moment ? run_table_value(replay.table, &type_real, replay.moment) : NULL;
    if (replay.path && replay.broken && !replay.spoiled)
        playback->path = run_path_text(replay.path, transition->program->spec, playback->tick, at_moment);
    if (playback->wants_trace)
        playback->trace = run_trace_text(replay.trace);
    playback->keeps_facts = pure && !replay.broken && !replay.spoiled;
    return pure && replay.broken && !replay.spoiled &&
           !(replay.remainder && replay.remainder->unmet.count > 0);
}

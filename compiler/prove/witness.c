/* Before anything is called refuted, the solver's run is replayed on core in exact arithmetic. That takes
   from the solver only what comes from outside, and owes nothing to slicing, folding or merging. */
#include "prove/session.h"

#include "base/text.h"
#include "core/columns.h"
#include "prove/enclosure.h"
#include "prove/relevance.h"
#include "prove/run_trace.h"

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

typedef struct Replay {
    const Model *model;
    TermStore *store;
    Occasion target;
    Remainder *remainder;
    uint64_t tick;
    Map chosen;          /* the solver's value for an input at a tick */
    Map agreed;          /* where it chose none for a call, the result that an equal call has */
    const Term **latest; /* for each input, the value that it keeps where the solver chose none */
    Answer last_outside;
    VEC(Answer) free_results; /* those of calls that the solver had no need of */
    Map enclosures, results;
    bool broken, spoiled;
    Origins rows;
    Strings *cells; /* for each row */
    bool *worth_showing;
    RunTrace *trace;
} Replay;

static const Term *some_value(TermStore *store, const Type *type)
{
    const Term *zero = term_number(store, sort_of(type), 0);
    return type_admits(type, zero->value) ? zero : term_constant(store, zero->sort, type->low);
}

static const Term **latest_of(const Replay *replay, Origin origin)
{
    const Transition *transition = replay->model->transition;
    const Input *input = map_get_pair(&transition->inputs_by_origin, origin_object(origin), origin.leaf);
    return input ? &replay->latest[input - transition->inputs.at] : NULL;
}

static const Term *outside(Executor *executor, Origin origin)
{
    Replay *replay = executor->context;
    const Term **latest = latest_of(replay, origin);
    const Term *value = latest ? map_get_pair(&replay->chosen, latest, replay->tick) : NULL;
    const bool is_chosen = value != NULL;
    if (!value && latest)
        value = map_get_pair(&replay->agreed, latest, replay->tick);
    if (!value && replay->remainder && origin.call && origin.call->kind == CALL_STEP)
        value = executor->leaves[origin.cell->offset + origin.leaf];
    if (!value)
        value = latest && *latest && !origin.call && !origin.instance
                    ? *latest
                    : some_value(replay->store, origin_type(origin));
    if (latest)
        *latest = value;
    replay->spoiled |=
        !replay->broken && term_well_typed(replay->store, value, origin_type(origin)) != replay->store->yes;
    run_trace_note(replay->trace, origin, value);
    replay->last_outside = (Answer){latest, replay->tick, value, NULL, is_chosen};
    return value;
}

static const Term *due(Executor *executor, uint32_t period)
{
    const Replay *replay = executor->context;
    return replay->tick % period == 0 ? replay->store->yes : replay->store->no;
}

static const char *value_text(Replay *replay, const Type *type, const Term *value)
{
    Arena *arena = replay->store->arena;
    const Enclosure bounds = enclose(arena, &replay->enclosures, value);
    if (bounds.low && mpq_equal(bounds.low, bounds.high))
        return type_value_text(arena, type, bounds.low);
    return bounds.low && type->kind == TYPE_REAL
               ? arena_format(arena, "~%.12g", rational_to_double(bounds.low))
               : "?";
}

static void add_column(Replay *replay, const Executor *executor)
{
    EACH (i, replay->rows) {
        const Origin row = replay->rows.at[i];
        const Term *value =
            row.instance ? *latest_of(replay, row) : executor->leaves[row.cell->offset + row.leaf];
        replay->worth_showing[i] |= !row.instance || value == replay->store->yes;
        PUSH(replay->store->arena, replay->cells[i],
             value ? value_text(replay, origin_type(row), value) : "");
    }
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
    if (replay->broken || replay->spoiled || holds == replay->store->yes)
        return;
    if (!check) {
        check_purity(replay, holds);
    } else if (check == replay->target.check && surely_is(arena, &replay->enclosures, holds, false)) {
        replay->broken = true;
        add_column(replay, executor);
    } else if (check->kind == CHECK_ROUNDING || indices_contain(replay->model->slice.facts, check->index)) {
        replay->spoiled = !surely_is(arena, &replay->enclosures, holds, true);
    } else if (replay->remainder && indices_contain(replay->remainder->facts, check->index) &&
               !surely_is(arena, &replay->enclosures, holds, true)) {
        PUSH(arena, replay->remainder->unmet, check->index);
    }
}

static void read_solution(Replay *replay, const Unrolling *unrolling)
{
    const Model *model = replay->model;
    for (size_t frame = 0; frame <= replay->target.tick / model->ticks_per_step; frame++) {
        EACH (i, model->inputs) {
            const StepInput *input = &model->inputs.at[i];
            const uint64_t tick = frame * model->ticks_per_step + input->offset;
            if (tick <= replay->target.tick)
                map_put_pair(replay->store->arena, &replay->chosen, latest_of(replay, input->source->origin),
                             tick, solver_value(unrolling->solver, unrolling->frames.at[frame].inputs[i]));
        }
    }
}

static void start(Replay *replay, const Unrolling *unrolling, Executor *executor)
{
    const Transition *transition = replay->model->transition;
    TermStore *store = replay->store;
    Map in_model = {0};
    EACH (i, replay->model->starts)
        map_put_pair(store->arena, &in_model, replay->model->starts.at[i], 0, store);
    rewrite_begin(store);
    EACH (i, transition->starts) {
        const Input *input = &transition->starts.at[i];
        const Type *type = origin_type(input->origin);
        const Term *value = map_get_pair(&in_model, input->variable, 0)
                                ? solver_value(unrolling->solver, input->variable)
                                : some_value(store, type);
        replay->spoiled |= term_and(store, term_within(store, value, type),
                                    term_well_typed(store, value, type)) != store->yes;
        rewrite_set(store, input->variable, value);
        if (map_get_pair(&in_model, input->variable, 0))
            run_trace_start(replay->trace, input->origin, value);
        executor->leaves[input->origin.cell->offset + input->origin.leaf] =
            map_get_pair(&in_model, input->variable, 0) ? value : NULL;
    }
    EACH (i, transition->states) {
        const State *state = &transition->states.at[i];
        if (state->cell)
            executor->leaves[state->cell->offset + state->leaf] = rewrite(store, state->initial);
    }
}

static Ticks active_ticks_to(const Model *model, uint64_t last)
{
    Ticks ticks = {0};
    for (uint64_t step = 0; step <= last; step += model->ticks_per_step)
        for (size_t i = 0; i < model->offsets.count && step + model->offsets.at[i] <= last; i++)
            PUSH(model->store->arena, ticks, step + model->offsets.at[i]);
    return ticks;
}

static void run_ticks(Replay *replay, Executor *executor, Strings *header)
{
    Arena *arena = replay->store->arena;
    const Ticks ticks = active_ticks_to(replay->model, replay->target.tick);
    for (size_t i = 0; i < ticks.count && !replay->broken && !replay->spoiled; i++) {
        for (; ticks.at[i] > replay->tick && replay->target.tick <= LONGEST_FULL_REPLAY; replay->tick++) {
            execute_tick(executor);
            run_trace_through(replay->trace, replay->tick);
        }
        if (ticks.at[i] > replay->tick)
            run_trace_through(replay->trace, ticks.at[i] - 1);
        replay->tick = ticks.at[i];
        execute_tick(executor);
        run_trace_through(replay->trace, replay->tick);
        replay->spoiled |= replay->broken && replay->tick != replay->target.tick;
        const bool shown = i < FIRST_TICKS_SHOWN || i + LAST_TICKS_SHOWN >= ticks.count;
        if (shown || i == FIRST_TICKS_SHOWN)
            PUSH(arena, *header,
                 shown ? arena_format(arena, "%llu", (unsigned long long)replay->tick) : "...");
        if (shown && !replay->broken)
            add_column(replay, executor);
        for (size_t row = 0; !shown && i == FIRST_TICKS_SHOWN && row < replay->rows.count; row++)
            PUSH(arena, replay->cells[row], "...");
        replay->tick++;
    }
}

static const char *call_name(Arena *arena, Origins rows, const Call *call)
{
    EACH (i, rows)
        if (rows.at[i].call && rows.at[i].call != call && same(rows.at[i].call->name, call->name))
            return arena_format(arena, "%s@%zu:%zu()", call->name, span_line(call->at),
                                span_column(call->at));
    return arena_format(arena, "%s()", call->name);
}

static const char *row_name(Arena *arena, Origins rows, Origin row)
{
    if (row.instance)
        return forced_column(arena, row.instance);
    return row.call ? type_leaf_name(arena, call_name(arena, rows, row.call), row.cell->type, row.leaf)
                    : variable_column(arena, row.cell, row.leaf);
}

/* Of any earlier replay, this keeps only the rows to show and the values from outside. */
static void replay_once(Replay *replay, const Search *search, bool wants_trace, Grid *table)
{
    const Model *model = replay->model;
    Arena *arena = model->store->arena;
    *replay = (Replay){.model = model,
                       .store = model->store,
                       .target = replay->target,
                       .remainder = search->remainder,
                       .chosen = replay->chosen,
                       .agreed = replay->agreed,
                       .latest = replay->latest,
                       .trace = wants_trace ? run_trace_new(model->transition) : NULL,
                       .rows = replay->rows};
    EACH (i, model->transition->inputs)
        replay->latest[i] = NULL;
    if (replay->remainder)
        replay->remainder->unmet.count = 0;
    replay->cells = NEW_ARRAY(arena, Strings, replay->rows.count);
    replay->worth_showing = NEW_ARRAY(arena, bool, replay->rows.count);
    Executor *executor = executor_new(model->store, model->transition->program);
    executor->context = replay;
    executor->outside = outside;
    executor->due = due;
    executor->reach = reach;
    start(replay, search->base, executor);
    *table = (Grid){0};
    PUSH(arena, table->cells, "tick");
    PUSH(arena, table->cells, "start");
    add_column(replay, executor);
    run_ticks(replay, executor, &table->cells);
}

bool replay_solution(const Search *search, Occasion broken, Grid *table, const char **trace)
{
    if (search->remainder && broken.tick > LONGEST_FULL_REPLAY)
        return false;
    const Model *model = search->base->model;
    Arena *arena = model->store->arena;
    Replay replay = {.model = model,
                     .store = model->store,
                     .target = broken,
                     .rows = relevant_to(model, broken.check),
                     .latest = NEW_ARRAY(arena, const Term *, model->transition->inputs.count)};
    read_solution(&replay, search->base);
    bool pure = false;
    for (size_t i = 0; i < MOST_REPLAYS && !pure; i++) {
        replay_once(&replay, search, trace != NULL, table);
        pure = reconcile_results(&replay);
    }
    table->columns = table->cells.count;
    EACH (i, replay.rows) {
        if (replay.worth_showing[i])
            PUSH(arena, table->cells, row_name(arena, replay.rows, replay.rows.at[i]));
        for (size_t j = 0; replay.worth_showing[i] && j < replay.cells[i].count; j++)
            PUSH(arena, table->cells, replay.cells[i].at[j]);
    }
    if (trace)
        *trace = run_trace_text(replay.trace);
    return pure && replay.broken && !replay.spoiled &&
           !(replay.remainder && replay.remainder->unmet.count > 0);
}

const char *state_name(Arena *arena, const Cell *cell, size_t leaf)
{
    return cell->origin ? arena_format(arena, "pre(%s)", state_name(arena, cell->origin, leaf))
                        : variable_column(arena, cell, leaf);
}

Grid describe_state(const Unrolling *unrolling, size_t frame, const Check *goal)
{
    const Model *model = unrolling->model;
    Arena *arena = model->store->arena;
    Terms cone = {0};
    visit_begin(model->store);
    const Indices events = model->transition->events_of[goal->index];
    EACH (i, events)
        visit_cone(model->transition, model->transition->events.at[events.at[i]].holds, &cone);
    EACH (i, model->merged)
        if (was_visited(model->store, model->merged.at[i].variable))
            visit(model->store, model->merged.at[i].next, &cone);
    Grid grid = {.columns = 2};
    PUSH(arena, grid.cells, "variable");
    PUSH(arena, grid.cells, "value");
    for (size_t i = 0; i < model->states.count && grid.cells.count <= (size_t)2 * MOST_ROWS; i++) {
        const State *state = &model->states.at[i];
        if (!state->cell || !was_visited(model->store, state->variable))
            continue;
        PUSH(arena, grid.cells, state_name(arena, state->cell, state->leaf));
        PUSH(arena, grid.cells,
             type_value_text(arena, type_leaf(state->cell->type, state->leaf),
                             solver_value(unrolling->solver, unrolling->frames.at[frame].states[i])->value));
    }
    return grid;
}

/* Whether a trusted call, an extern fun or an extern component can always keep its contract. Eliminating its
   results from the contract leaves the situations in which it can, and a bounded search then looks for a run
   that leaves them. */
#include "prove/session.h"

#include "base/text.h"
#include "core/columns.h"
#include "prove/region.h"

enum { SEARCHED_STEPS = 32, QUERY_MS = 3000 };

static bool is_promised(const Check *promise, const Check *fact)
{
    if (promise->function)
        return fact->kind == CHECK_CALL && fact->origin == promise->function;
    const Stmt *call = promise->origin;
    for (size_t i = 0; call && i < call->ensures.count; i++)
        if (fact->origin == call->ensures.at[i])
            return true;
    return !call && (fact->kind == CHECK_GUARANTEE || fact->kind == CHECK_RANGE);
}

static const Term *contract_of(const Transition *transition, const Check *promise)
{
    Terms parts = {0};
    /* All calls of an extern fun share one check; those of this call come straight after its promise. */
    const Check *last_promise = NULL;
    EACH (i, transition->events) {
        const Check *check = transition->events.at[i].check;
        last_promise = check && check->kind == CHECK_PROMISE ? check : last_promise;
        if (check && is_promised(promise, check) && (!promise->function || last_promise == promise))
            PUSH(transition->store->arena, parts, transition->events.at[i].holds);
    }
    return term_all(transition->store, parts);
}

/* NULL where elimination does not apply. */
static const Term *can_be_kept(const Session *session, const Check *promise)
{
    const Transition *transition = session->transition;
    TermStore *store = transition->store;
    const Term *contract = contract_of(transition, promise);
    const Terms variables = variables_of(store, contract);
    Terms given = {0};
    bool is_linear = !contract->nonlinear && !contract->opaque;
    EACH (i, variables) {
        const Input *input = transition_input(transition, variables.at[i]);
        const Call *call = input ? input->origin.call : NULL;
        is_linear = is_linear && (promise->function || !(call && call->kind == CALL_FUNCTION));
        if (!call || call->at.start != promise->at.start) {
            PUSH(store->arena, given, variables.at[i]);
            continue;
        }
        const Type *type = origin_type(input->origin);
        contract = term_and(store, contract,
                            term_and(store, term_within(store, variables.at[i], type),
                                     term_well_typed(store, variables.at[i], type)));
    }
    const Logic logic = {.z3 = session->z3, .store = store};
    return is_linear
               ? region_term(store, region_simplify(&logic, store->yes,
                                                    region_project(&logic, store->yes, contract, given)))
               : NULL;
}

static void add_row(Arena *arena, Grid *grid, const char *name, const Type *type, const Term *value)
{
    PUSH(arena, grid->cells, name);
    PUSH(arena, grid->cells, type_value_text(arena, type, value->value));
}

static Grid describe_situation(const Unrolling *run, size_t step, Terms variables)
{
    const Model *model = run->model;
    Arena *arena = model->store->arena;
    const Frame *frame = &run->frames.at[step];
    Grid grid = {.columns = 2};
    EACH (i, model->merged)
        if (terms_contain(variables, model->merged.at[i].variable))
            PUSH(arena, variables, model->merged.at[i].next);
    EACH (i, model->states) {
        const State *state = &model->states.at[i];
        if (state->cell && terms_contain(variables, state->variable))
            add_row(arena, &grid, state_name(arena, state->cell, state->leaf),
                    type_leaf(state->cell->type, state->leaf), solver_value(run->solver, frame->states[i]));
    }
    EACH (i, model->inputs) {
        const Input *input = model->inputs.at[i].source;
        const Origin origin = input->origin;
        if (terms_contain(variables, input->variable))
            add_row(arena, &grid,
                    origin.instance ? forced_column(arena, origin.instance)
                                    : variable_column(arena, origin.cell, origin.leaf),
                    origin_type(origin), solver_value(run->solver, frame->inputs[i]));
    }
    return grid;
}

/* A run with a sine or a cosine in it may rest on a wrong value of one. */
static bool has_wave(const Unrolling *run)
{
    EACH (i, run->purifier.stand_ins)
        if (run->purifier.stand_ins.at[i].term->op == OP_SIN ||
            run->purifier.stand_ins.at[i].term->op == OP_COS)
            return true;
    return false;
}

static News search_for_breach(Session *session, size_t goal, Terms variables)
{
    const Transition *transition = session->transition;
    Arena *arena = transition->store->arena;
    const Slice slice = {.facts = allowed_facts(session, goal), .goals = session->job->goals};
    Unrolling *run = unrolling_new(model_new(transition, slice, SCHEDULE_PHASED), true, session->z3, "");
    Search search = {.session = session, .base = run, .milliseconds = QUERY_MS};
    News news = {.kind = NEWS_STUCK};
    Satisfiability result = UNSATISFIABLE;
    for (size_t step = 0; step < SEARCHED_STEPS && result == UNSATISFIABLE; step++) {
        const Occasion breach = {.tick = step * run->model->ticks_per_step,
                                 .fails = goals_fail_at(run, step, slice.goals)};
        result = unrolling_check(run, breach.fails, (Terms){0}, QUERY_MS);
        news.tick = breach.tick;
        if (result == SATISFIABLE && !has_wave(run) && solve_simply(&search, &breach))
            news = (News){
                .kind = NEWS_SETTLED, .tick = breach.tick, .grid = describe_situation(run, step, variables)};
    }
    if (news.kind == NEWS_STUCK)
        news.text = arena_format(arena, "it can before tick %llu", (unsigned long long)news.tick);
    solver_free(run->solver);
    return news;
}

/* With NEWS_SETTLED, a grid of two columns is a situation in which it cannot; with none, it always can. */
void check_promise(Session *session)
{
    const Transition *transition = session->transition;
    TermStore *store = transition->store;
    const size_t goal = session->open.at[0];
    const Indices events = transition->events_of[goal];
    const Term *kept =
        events.count > 0 ? can_be_kept(session, transition->program->checks.at[goal]) : store->yes;
    News news = {.kind = kept ? NEWS_SETTLED : NEWS_STUCK, .text = "its contract is not linear"};
    if (kept && is_possible(&(Logic){.z3 = session->z3, .store = store}, term_not(store, kept))) {
        /* So far the goal says only that the call is not reached. */
        EACH (i, events)
            transition->events.at[events.at[i]].holds =
                term_or(store, transition->events.at[events.at[i]].holds, kept);
        news = search_for_breach(session, goal, variables_of(store, kept));
    }
    news.goals = session->job->goals;
    send_news(session, news);
}

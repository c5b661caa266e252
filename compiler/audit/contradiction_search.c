/* Looks for a tick that no run gets through. A run that comes back to a state it has been in shows that there
   is none, and most units have a short one. */
#include "audit/inquiries.h"

#include "audit/shrink.h"
#include "engines/engines.h"
#include "verdicts/verdicts.h"

#include <sys/time.h>
#include <time.h>

/* The allowance is processor time, so that a busy machine looks as far as an idle one. */
enum { QUERY_MS = 1000, LOOP_QUERY_MS = 200, ALLOWED_SECONDS = 1, MOST_PRODUCTS = 40 };

typedef struct Inquiry {
    Session *session;
    clock_t until;
    uint64_t dead_tick;
    bool settled;
} Inquiry;

static Satisfiability can_take(const Inquiry *inquiry, Unrolling *run, size_t steps)
{
    unroll_to(run, steps);
    Satisfiability result = UNDECIDED;
    do
        result = unrolling_check(run, run->frames.at[steps].reached, (Terms){0}, QUERY_MS);
    while (result == UNDECIDED && clock() < inquiry->until);
    return result;
}

static const Term *same_state(const Unrolling *run, size_t first, size_t second)
{
    TermStore *store = run->model->store;
    Terms equal = {0};
    EACH (i, run->model->states)
        PUSH(store->arena, equal,
             term_apply(store, OP_EQ, run->frames.at[first].states[i], run->frames.at[second].states[i]));
    return term_all(store, equal);
}

static bool can_loop(Unrolling *run, size_t steps)
{
    TermStore *store = run->model->store;
    unroll_to(run, steps);
    const Term *loops = term_or(store, same_state(run, steps - 1, steps), same_state(run, steps / 2, steps));
    return loops != store->no && unrolling_check(run, term_and(store, loops, run->frames.at[steps].reached),
                                                 (Terms){0}, LOOP_QUERY_MS) == SATISFIABLE;
}

static Unrolling *runs_of(const Session *session, Indices facts, Schedule schedule)
{
    return unrolling_new(model_new(session->transition, (Slice){.facts = facts}, schedule), true, session->z3,
                         "");
}

static bool still_conflict(void *context, Indices facts)
{
    const Inquiry *inquiry = context;
    Unrolling *run = runs_of(inquiry->session, facts, SCHEDULE_PHASED);
    const bool dead = can_take(inquiry, run, (size_t)(inquiry->dead_tick / run->model->ticks_per_step) + 1) ==
                      UNSATISFIABLE;
    solver_free(run->solver);
    return dead;
}

static void report(const Inquiry *inquiry, NewsKind kind, uint64_t ticks, Indices conflict)
{
    send_news(inquiry->session,
              (News){.kind = kind, .goals = inquiry->session->job->goals, .tick = ticks, .facts = conflict});
}

/* The contradiction is reported at once, in case time runs out while it is being narrowed down. */
static void narrow_down(Inquiry *inquiry, Indices facts, uint64_t ticks)
{
    report(inquiry, NEWS_STUCK, ticks - 1, facts);
    Unrolling *run = runs_of(inquiry->session, facts, SCHEDULE_PHASED);
    size_t alive = 0;
    size_t dead = (size_t)((ticks - 1) / run->model->ticks_per_step) + 1;
    while (dead - alive > 1) {
        const size_t middle = alive + (dead - alive) / 2;
        *(can_take(inquiry, run, middle) == UNSATISFIABLE ? &dead : &alive) = middle;
    }
    inquiry->dead_tick = alive * run->model->ticks_per_step;
    solver_free(run->solver);
    const Indices conflict = shrink(run->model->store->arena, facts, facts, still_conflict, inquiry);
    report(inquiry, NEWS_SETTLED, inquiry->dead_tick, conflict);
}

/* Returns whether to look further. */
static bool look_to(Inquiry *inquiry, Unrolling *run, size_t steps)
{
    const Model *model = run->model;
    const uint64_t ticks = steps * model->ticks_per_step;
    if (can_loop(run, steps)) {
        report(inquiry, NEWS_SETTLED, UINT64_MAX, (Indices){0});
        inquiry->settled = true;
        return false;
    }
    const Satisfiability result = can_take(inquiry, run, steps);
    const bool at_horizon = steps * model->offsets.count >= VACUITY_HORIZON;
    inquiry->settled = result == UNSATISFIABLE;
    if (result == UNSATISFIABLE)
        narrow_down(inquiry, model->slice.facts, ticks);
    else if (result == SATISFIABLE)
        report(inquiry, at_horizon ? NEWS_SETTLED : NEWS_STUCK, ticks, (Indices){0});
    return result == SATISFIABLE && !at_horizon && clock() < inquiry->until;
}

static bool still_drain(void *context, Indices facts)
{
    Inquiry *inquiry = context;
    uint64_t tick = 0;
    const bool as_soon = find_drain(inquiry->session, facts, &tick) && tick <= inquiry->dead_tick;
    inquiry->dead_tick = as_soon ? tick : inquiry->dead_tick;
    return as_soon;
}

static void look_for_drain(Inquiry *inquiry, Indices facts)
{
    if (!find_drain(inquiry->session, facts, &inquiry->dead_tick))
        return;
    report(inquiry, NEWS_STUCK, inquiry->dead_tick, facts);
    const Indices conflict =
        shrink(inquiry->session->transition->store->arena, facts, facts, still_drain, inquiry);
    report(inquiry, NEWS_SETTLED, inquiry->dead_tick, conflict);
}

/* The solver overruns its time limit on these, by seconds. */
static bool has_many_products(const Model *model)
{
    Terms terms = {0};
    visit_begin(model->store);
    EACH (i, model->events)
        visit(model->store, model->events.at[i].holds, &terms);
    size_t count = 0;
    EACH (i, terms)
        count += terms.at[i]->nonlinear || terms.at[i]->opaque;
    return count > MOST_PRODUCTS;
}

static bool simulates_to_horizon(const Inquiry *inquiry, const Model *model)
{
    const size_t steps = (VACUITY_HORIZON + model->offsets.count - 1) / model->offsets.count;
    const uint64_t ticks = steps * model->ticks_per_step;
    const bool found = simulates_for(inquiry->session, model, (size_t)ticks);
    if (found)
        report(inquiry, NEWS_SETTLED, ticks, (Indices){0});
    return found;
}

static void look_to_horizon(Inquiry *inquiry, Unrolling *run)
{
    const Model *model = run->model;
    const bool is_hard = model->nonlinear || model->opaque || model->transition->program->has_plants;
    if (is_hard && !has_many_products(model) && can_loop(run, 2)) {
        report(inquiry, NEWS_SETTLED, UINT64_MAX, (Indices){0});
        inquiry->settled = true;
    } else if (!is_hard || !simulates_to_horizon(inquiry, model)) {
        for (size_t steps = 2; look_to(inquiry, run, steps);)
            steps *= 2;
    }
}

void search_for_contradiction(Session *session)
{
    const Transition *transition = session->transition;
    Inquiry inquiry = {.session = session, .until = clock() + (clock_t)ALLOWED_SECONDS * CLOCKS_PER_SEC};
    Indices facts = {0};
    EACH (i, transition->program->checks)
        if (transition->program->checks.at[i]->role == ROLE_GIVEN &&
            !indices_contain(session->job->withheld, i))
            PUSH(transition->store->arena, facts, i);
    Unrolling *run = runs_of(session, facts, better_schedule(transition, (Slice){.facts = facts}));
    /* On a plant's facts Z3 overstays its limit for minutes. SIGPROF then ends the worker; its news stand. */
    if (transition->program->has_plants)
        setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = ALLOWED_SECONDS + 1}, NULL);
    look_to_horizon(&inquiry, run);
    setitimer(ITIMER_PROF, &(struct itimerval){0}, NULL);
    solver_free(run->solver);
    if (!inquiry.settled)
        look_for_drain(&inquiry, facts);
}

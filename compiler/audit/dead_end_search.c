/* Whether a run reaches a situation in which a trusted contract has no result. Its marker says at
   first that its place is never reached; here it is made to say that the contract can be kept there. */
#include "audit/inquiries.h"

#include "audit/keepable.h"
#include "engines/engines.h"
#include "engines/lemmas/guess.h"
#include "engines/methods/k_induction.h"
#include "kernel/playback.h"
#include "verdicts/verdicts.h"

enum { QUERY_MS = 2000, FIRST_STEPS = 3, SEARCHED_STEPS = 32, MOST_ROUNDS = 24, MOST_TICKS_FOLDED = 512 };

typedef enum Outcome { OUTCOME_OPEN, OUTCOME_NEVER, OUTCOME_RUN } Outcome;

typedef struct Hunt {
    const Session *session;
    Session quiet; /* its goal is closed once it is proved */
    Slice slice;   /* with every clause, as each that is proved helps induction */
    Slice lean;    /* with only those that are taken as given, which allow the same runs */
    Search search;
    Playback found;
} Hunt;

static void report(const Hunt *hunt, News news)
{
    news.goals = hunt->slice.goals;
    send_news(hunt->session, news);
}

static Outcome search_to_step(Hunt *hunt, size_t steps)
{
    Search *search = &hunt->search;
    Unrolling *base = search->base;
    for (; search->cleared < steps; search->cleared++) {
        const Term *fails = goals_fail_at(base, search->cleared, hunt->slice.goals);
        const Satisfiability result = unrolling_check(base, fails, (Terms){0}, QUERY_MS);
        const Occasions occasions = base->frames.at[search->cleared].occasions;
        for (size_t i = 0; result == SATISFIABLE && i < occasions.count; i++) {
            if (!solver_holds(base->solver, occasions.at[i].fails) || !solve_simply(search, &occasions.at[i]))
                continue;
            hunt->found.run = run_of(base->solver, base, search->cleared + 1);
            hunt->found.tick = occasions.at[i].tick;
            return OUTCOME_RUN;
        }
        if (result != UNSATISFIABLE)
            break;
    }
    report(hunt, (News){.kind = NEWS_STUCK, .tick = search->cleared * base->model->ticks_per_step});
    return OUTCOME_OPEN;
}

static Outcome search_shallowly(Hunt *hunt, Induction *induction)
{
    (void)induction;
    return search_to_step(hunt, FIRST_STEPS);
}

static Outcome search_deeper(Hunt *hunt, Induction *induction)
{
    (void)induction;
    return search_to_step(hunt, SEARCHED_STEPS);
}

static Outcome as_far_as_proved(const Hunt *hunt)
{
    return hunt->quiet.open.count == 0 ? OUTCOME_NEVER : OUTCOME_OPEN;
}

static Outcome induct_plainly(Hunt *hunt, Induction *induction)
{
    for (size_t depth = 0; depth <= 2 && induction->search.goals.count > 0; depth++)
        induct(induction, depth, guess_from_types(induction->proof.model));
    return as_far_as_proved(hunt);
}

static Outcome induct_with_lemmas(Hunt *hunt, Induction *induction)
{
    if (induction->search.goals.count > 0)
        induct_with_guesses(induction, true);
    return as_far_as_proved(hunt);
}

static Outcome leap(Hunt *hunt, Induction *induction)
{
    (void)induction;
    const Transition *transition = hunt->session->transition;
    const Model *model = hunt->search.base->model;
    if (model->schedule == SCHEDULE_PHASED &&
        active_ticks(transition, hunt->lean, MOST_TICKS_FOLDED) <= MOST_TICKS_FOLDED)
        model = model_new(transition, hunt->lean, SCHEDULE_FOLDED);
    hunt->found.run = leap_to(hunt->session->z3, model, hunt->slice.goals.at[0], &hunt->found.tick);
    return hunt->found.run ? OUTCOME_RUN : OUTCOME_OPEN;
}

static Outcome search_far(Hunt *hunt, Induction *induction)
{
    (void)induction;
    return search_to_step(hunt, VACUITY_HORIZON);
}

static Outcome ask_spacer(Hunt *hunt, Induction *induction)
{
    Proof proof = induction->proof;
    if (proof.model->nonlinear ||
        !find_invariant(hunt->session->z3, &proof, hunt->slice.goals.at[0], &proof.lemmas))
        return OUTCOME_OPEN;
    proof.goals = hunt->slice.goals;
    report_proof(&hunt->quiet, &proof, NO_TIME_LIMIT);
    return as_far_as_proved(hunt);
}

static Outcome explore(Hunt *hunt)
{
    static Outcome (*const ways[])(Hunt *, Induction *) = {
        search_shallowly, induct_plainly, leap, induct_with_lemmas, search_deeper, search_far, ask_spacer};
    const Transition *transition = hunt->session->transition;
    hunt->quiet.neighbours = NULL;
    if (is_large(transition->program))
        prove_locally(&hunt->quiet, hunt->slice.goals.at[0]);
    if (hunt->quiet.open.count == 0)
        return OUTCOME_NEVER;
    const Model *model = model_new(transition, hunt->slice, better_schedule(transition, hunt->slice));
    const Model *lean = model_new(transition, hunt->lean, better_schedule(transition, hunt->lean));
    hunt->search =
        (Search){.base = unrolling_new(lean, true, hunt->session->z3, ""), .milliseconds = QUERY_MS};
    Induction *induction = induction_new(&hunt->quiet, model, false, QUERY_MS);
    Outcome outcome = OUTCOME_OPEN;
    for (size_t i = 0; i < COUNT_OF(ways) && outcome == OUTCOME_OPEN; i++)
        outcome = ways[i](hunt, induction);
    induction_free(induction);
    solver_free(hunt->search.base->solver);
    return outcome;
}

/* Most contracts can be kept in any situation at all, and then no run need be looked at. */
static bool can_fail_anywhere(const Session *session, const Term *holds)
{
    TermStore *store = session->transition->store;
    Terms known = {0};
    Purifier purifier = {.store = store, .prefix = "", .known = &known, .nonlinear = holds->nonlinear};
    const Term *fails = purify(&purifier, term_not(store, holds));
    Solver *solver = solver_new(session->z3, store);
    const Satisfiability result =
        solver_check(solver, term_and(store, fails, term_all(store, known)), (Terms){0}, QUERY_MS);
    solver_free(solver);
    return result != UNSATISFIABLE;
}

/* So that the table of a run shows all that the contract names. */
static void adopt_reads(const Transition *transition, size_t goal, Indices clauses)
{
    EACH (i, clauses)
        EACH (j, transition->leaves_read[clauses.at[i]])
            PUSH(transition->store->arena, transition->leaves_read[goal],
                 transition->leaves_read[clauses.at[i]].at[j]);
}

static void hunt_down(Hunt *hunt, Event *event)
{
    const Session *session = hunt->session;
    const Term *unreached = event->holds;
    Keepable *keepable = keepable_new(session->z3, session->transition, event->check);
    adopt_reads(session->transition, event->check->index, keepable_clauses(keepable));
    Keeping keeping = KEEPING_LEARNED;
    for (size_t round = 0; round < MOST_ROUNDS && keeping == KEEPING_LEARNED; round++) {
        event->holds = term_or(session->transition->store, unreached, keepable_formula(keepable));
        const Outcome outcome = can_fail_anywhere(session, event->holds) ? explore(hunt) : OUTCOME_NEVER;
        if (outcome == OUTCOME_NEVER)
            report(hunt, (News){.kind = NEWS_SETTLED});
        keeping = outcome == OUTCOME_RUN && play_back(&hunt->found)
                      ? keepable_examine(keepable, &hunt->found.last_tick)
                      : KEEPING_UNSURE;
        if (outcome == OUTCOME_RUN && keeping == KEEPING_UNSURE)
            report(hunt, (News){.kind = NEWS_STUCK, .tick = hunt->found.tick, .text = "unconfirmed"});
    }
    if (keeping == KEEPING_IMPOSSIBLE)
        report(hunt, (News){.kind = NEWS_SETTLED, .tick = hunt->found.tick, .grid = hunt->found.table});
    event->holds = unreached;
}

static Indices givens_of(Arena *arena, const Program *program)
{
    Indices givens = {0};
    EACH (i, program->checks) {
        const Check *check = program->checks.at[i];
        const bool is_assumed = check->kind == CHECK_ASSUMPTION || check->kind == CHECK_INPUT_RANGE;
        if (check->role == ROLE_GIVEN &&
            (check->scope->unit->kind == UNIT_EXTERN || check->kind == CHECK_ENSURES ||
             check->kind == CHECK_CALL || (is_assumed && !check->scope->part)))
            PUSH(arena, givens, i);
    }
    return givens;
}

/* NEWS_SETTLED has the run as its grid, or none if there is no dead end. NEWS_STUCK has the ticks that were
   searched, or with a text, the tick of a run that could not be confirmed. */
void search_for_dead_end(Session *session)
{
    const Transition *transition = session->transition;
    size_t goal = session->open.at[0];
    Hunt hunt = {.session = session,
                 .quiet = trial_of(session, &goal),
                 .slice = {allowed_facts(session, goal), session->job->goals},
                 .lean = {givens_of(transition->store->arena, transition->program), session->job->goals},
                 .found = {.check = transition->program->checks.at[goal], .only_then = true}};
    if (transition->events_of[goal].count == 0)
        report(&hunt, (News){.kind = NEWS_SETTLED});
    else
        hunt_down(&hunt, &transition->events.at[transition->events_of[goal].at[0]]);
}

/* What each kind of job does with the engines. */
#include "prove/cache.h"
#include "prove/guess.h"
#include "prove/portfolio.h"

/* Up to FOLD_FIRST ticks, folding is cheap and needs no lemma about phases. */
enum {
    FOLD_FIRST = 64,
    MOST_TICKS_FOR_SPACER = 128,
    MOST_SEARCHED_TERMS = 12000000,
    NONLINEAR_GUESSES = 60,
    RETRY_QUERY_MS = 10000
};

Schedule better_schedule(const Transition *transition, Slice slice)
{
    return active_ticks(transition, slice, FOLD_FIRST) <= FOLD_FIRST ? SCHEDULE_FOLDED : SCHEDULE_PHASED;
}

/* The goals of one job may all use the same facts. */
static Slice whole_slice(const Session *session)
{
    Arena *arena = session->transition->store->arena;
    Slice slice = {.facts = allowed_facts(session, session->open.at[0])};
    EACH (i, session->open)
        PUSH(arena, slice.goals, session->open.at[i]);
    return slice;
}

static bool has_work(const Induction *induction)
{
    return induction->search.goals.count > 0 && induction->proof.model->store->count < MOST_SEARCHED_TERMS;
}

static void share(const Induction *induction)
{
    if (has_work(induction) && induction->search.refutes &&
        induction->search.session->job->strategy == STRATEGY_INDUCTION)
        send_news(induction->search.session,
                  (News){.kind = NEWS_LEARNED, .text = proof_to_text(&induction->proof)});
}

static void append(Arena *arena, Terms *terms, Terms more)
{
    EACH (i, more)
        PUSH(arena, *terms, more.at[i]);
}

static void append_indices(Arena *arena, Indices *indices, Indices more)
{
    EACH (i, more)
        PUSH(arena, *indices, more.at[i]);
    indices_sort(indices);
}

/* Each family is tried together with those before it, since lemmas often hold only together. */
void induct_with_guesses(Induction *induction, bool all)
{
    const Model *model = induction->proof.model;
    Arena *arena = model->store->arena;
    const Guesser *guesser = guesser_new(model);
    Terms guesses = guess_from_types(model);
    append(arena, &guesses, guess_simple(guesser));
    if (model->nonlinear) {
        guesses.count = guesses.count > NONLINEAR_GUESSES ? NONLINEAR_GUESSES : guesses.count;
        induct(induction, 1, guesses);
        return;
    }
    induct(induction, 0, guesses);
    if (has_work(induction) && model->phases.count > 0) {
        append(arena, &guesses, guess_drift(guesser));
        induct(induction, 0, guesses);
    }
    if (!has_work(induction) || !all)
        return;
    append(arena, &guesses, guess_equalities(guesser, induction->search.session->z3, &induction->proof));
    induct(induction, 1, guesses);
    share(induction);
    if (!has_work(induction))
        return;
    append(arena, &guesses, guess_implications(guesser));
    induct(induction, 0, guesses);
    share(induction);
}

static void run_induction(Session *session, const Model *model)
{
    Induction *induction = induction_new(session, model, true, NO_TIME_LIMIT);
    search_to(&induction->search, 1);
    induct(induction, 0, guess_from_types(model));
    if (has_work(induction))
        induct(induction, 1, guess_from_types(model));
    if (has_work(induction))
        induct(induction, 2, (Terms){0});
    search_to(&induction->search, 4);
    Proof shared;
    if (has_work(induction) && proof_from_text(session->transition, session->job->shared, model, &shared))
        induct(induction, shared.depth, model_adopt(model, shared.lemmas));
    if (has_work(induction))
        induct_with_guesses(induction, true);
    for (size_t depth = 1; depth <= DEEPEST_PROOF && has_work(induction); depth += 1 + depth / 3)
        induct(induction, depth, (Terms){0});
    induction_free(induction);
}

/* The effort is counted in steps, so that whether a goal is conditional does not depend on the machine's
 * load. */
void prove_again(Session *session, const Proof *before, Slice slice, unsigned milliseconds)
{
    const bool can_fold = active_ticks(session->transition, slice, MOST_FOLDED_TICKS) <= MOST_FOLDED_TICKS;
    const Model *model =
        model_new(session->transition, slice, can_fold ? before->model->schedule : SCHEDULE_PHASED);
    Induction *induction = induction_new(session, model, false, milliseconds);
    Terms lemmas = model_adopt(model, before->lemmas);
    append(model->store->arena, &lemmas, guess_from_types(model));
    search_to(&induction->search, 1);
    induct(induction, before->depth, lemmas);
    if (session->open.count > 0)
        induct(induction, before->depth + 1, lemmas);
    /* Fewer facts can mean a shorter hyperperiod, and so more steps for the same proof. */
    const size_t shrinkage = (size_t)(before->model->ticks_per_step / model->ticks_per_step);
    if (session->open.count > 0 && shrinkage > 1 && shrinkage <= FOLD_FIRST &&
        before->depth < DEEPEST_PROOF / FOLD_FIRST)
        induct(induction, (before->depth + 1) * shrinkage, lemmas);
    induction_free(induction);
}

/* Which proof came first is a matter of timing, so this second try owes nothing to it. */
static void prove_afresh(Session *session, Slice slice)
{
    const Model *model = model_new(session->transition, slice, better_schedule(session->transition, slice));
    Induction *induction = induction_new(session, model, false, RETRY_QUERY_MS);
    search_to(&induction->search, 1);
    if (has_work(induction))
        induct_with_guesses(induction, false);
    if (has_work(induction))
        induct(induction, 1, guess_from_types(model));
    induction_free(induction);
}

static void run_retry(Session *session, Slice slice)
{
    Proof before;
    if (!proof_from_text(session->transition, session->job->shared, NULL, &before))
        return;
    append_indices(session->transition->store->arena, &slice.goals, before.goals);
    prove_again(session, &before, slice, RETRY_QUERY_MS);
    if (session->open.count > 0 && !is_large(session->transition->program))
        prove_afresh(session, slice);
}

static void run_search(Session *session, const Model *model)
{
    Search search = {.session = session,
                     .base = unrolling_new(model, true, session->z3, ""),
                     .goals = whole_slice(session).goals,
                     .refutes = true,
                     .milliseconds = NO_TIME_LIMIT};
    while (search.goals.count > 0 && model->store->count < MOST_SEARCHED_TERMS)
        search_to(&search, search.cleared + 1 + search.cleared / 8);
    solver_free(search.base->solver);
}

static void run_spacer(Session *session, Slice slice)
{
    const Transition *transition = session->transition;
    Arena *arena = transition->store->arena;
    const size_t goal = session->open.at[0];
    Proof proof = {0};
    if (!proof_from_text(transition, session->job->shared, NULL, &proof) ||
        !indices_contain(proof.model->slice.goals, goal)) {
        const bool folds = active_ticks(transition, slice, MOST_TICKS_FOR_SPACER) <= MOST_TICKS_FOR_SPACER;
        proof = (Proof){.model = model_new(transition, slice, folds ? SCHEDULE_FOLDED : SCHEDULE_PHASED)};
    }
    if (proof.model->nonlinear || !find_invariant(session->z3, &proof, goal, &proof.lemmas))
        return;
    PUSH(arena, proof.goals, goal);
    indices_sort(&proof.goals);
    report_proof(session, &proof, false, NO_TIME_LIMIT);
}

/* A goal that simplification has made true has no event, and needs no fact. */
static void report_trivial(Session *session)
{
    const Transition *transition = session->transition;
    Slice trivial = {0};
    EACH (i, session->open)
        if (transition->events_of[session->open.at[i]].count == 0)
            PUSH(transition->store->arena, trivial.goals, session->open.at[i]);
    if (trivial.goals.count > 0)
        report_proof(
            session,
            &(Proof){.model = model_new(transition, trivial, SCHEDULE_FOLDED), .goals = trivial.goals}, false,
            NO_TIME_LIMIT);
}

static void report_cached(Session *session)
{
    enum { CONFIRMATION_MS = 20000 };
    const Indices goals = session->job->goals;
    EACH (i, goals) {
        const char *text =
            indices_contain(session->open, goals.at[i])
                ? cache_read(session->transition->store->arena, session->cache, session->key, goals.at[i])
                : NULL;
        Proof proof;
        if (text && proof_from_text(session->transition, text, NULL, &proof))
            report_proof(session, &proof, true, CONFIRMATION_MS);
    }
}

static void run_on_whole(Session *session, Strategy strategy)
{
    const Transition *transition = session->transition;
    const Slice slice = whole_slice(session);
    const size_t ticks = active_ticks(transition, slice, MOST_FOLDED_TICKS);
    const Schedule usual = ticks <= FOLD_FIRST ? SCHEDULE_FOLDED : SCHEDULE_PHASED;
    if (strategy == STRATEGY_SPACER)
        run_spacer(session, slice);
    else if (strategy == STRATEGY_RETRY)
        run_retry(session, slice);
    else if (strategy == STRATEGY_SEARCH)
        run_search(session, model_new(transition, slice, usual));
    else if (strategy == STRATEGY_INDUCTION)
        run_induction(session, model_new(transition, slice, usual));
    else if (ticks > 1 && ticks <= MOST_FOLDED_TICKS)
        run_induction(session, model_new(transition, slice,
                                         usual == SCHEDULE_FOLDED ? SCHEDULE_PHASED : SCHEDULE_FOLDED));
}

void run_job(Session *session)
{
    const Job *job = session->job;
    switch (job->strategy) {
    case STRATEGY_CACHE: report_cached(session); return;
    case STRATEGY_CONSISTENCY: check_consistency(session); return;
    case STRATEGY_NEEDS: find_essentials(session); return;
    case STRATEGY_PROMISE: check_promise(session); return;
    default: break;
    }
    report_trivial(session);
    if (job->strategy != STRATEGY_LOCAL && session->open.count > 0)
        run_on_whole(session, job->strategy);
    for (size_t i = 0; job->strategy == STRATEGY_LOCAL && i < job->goals.count; i++)
        if (indices_contain(session->open, job->goals.at[i]))
            prove_locally(session, job->goals.at[i]);
}

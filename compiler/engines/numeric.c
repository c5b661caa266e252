/* Induction in which each claim is shown by a certificate, with lemmas that numerical methods guess. */
#include "engines/engines.h"

#include "engines/lemmas/guess.h"
#include "engines/lemmas/law.h"
#include "engines/methods/k_induction.h"
#include "engines/numeric/argue.h"
#include "kernel/arithmetic/claims.h"

#include <string.h>

enum { PLAIN_PROOF_MS = 300, MOST_CLAIMS = 3000, LINEAR_QUERY_MS = 1000, MOST_EFFORT = 16, DEEPEST = 3 };

typedef struct Work {
    Session *session;
    Arguer arguer;
    Proof known;
    Responses responses;
    Indices goals; /* those that are open, and were not seen to fail at the start */
    bool has_linear_lemmas;
    bool was_slow; /* Z3, on some linear case */
} Work;

/* What one try has, or has left. */
typedef struct Try {
    Proof proof;
    Responses responses;
    Text certificate;
} Try;

static void drop_claim(Try *try, const Claim *claim)
{
    size_t kept = 0;
    if (claim->goal)
        drop_goal(&try->proof.goals, claim->goal->index);
    EACH (i, try->proof.lemmas)
        if (try->proof.lemmas.at[i] != claim->lemma)
            try->proof.lemmas.at[kept++] = try->proof.lemmas.at[i];
    try->proof.lemmas.count = kept;
    kept = 0;
    EACH (i, try->responses)
        if (try->responses.at[i] != claim->response)
            try->responses.at[kept++] = try->responses.at[i];
    try->responses.count = kept;
}

static void forget(Claims *claims, const Claim dropped)
{
    EACH (i, claims->list) {
        Claim *claim = &claims->list.at[i];
        if (claim->goal == dropped.goal && claim->lemma == dropped.lemma &&
            claim->response == dropped.response)
            claim->fails = claims->unrolling->model->store->no;
    }
}

static bool has_new_claim(const Work *work, const Try *try)
{
    return try->proof.goals.count + try->proof.lemmas.count + try->responses.count >
           work->known.goals.count + work->known.lemmas.count + work->responses.count;
}

/* A law seldom needs the bounds that come of it, and those are many and slow Z3 down. */
static Outcome show(Work *work, const Claims *claims, size_t place, Text *certificate)
{
    Text alone = {.arena = certificate->arena};
    work->arguer.plant_claim =
        work->known.model->transition->program->has_plants ? claims->list.at[place].fails : NULL;
    if (claims->list.at[place].response &&
        argue_query(&work->arguer, query_for(claims, place, true), &alone) == OUTCOME_SHOWN) {
        text_format(certificate, "alone %s", alone.bytes);
        return OUTCOME_SHOWN;
    }
    return argue_query(&work->arguer, query_for(claims, place, false), certificate);
}

/* Drops each claim that is not shown. Returns whether all were. */
static bool show_all(Work *work, Try *try, bool base)
{
    Claims claims = claims_of(&try->proof, try->responses, base);
    bool all = true;
    for (size_t i = 0; i < claims.list.count && has_new_claim(work, try); i++) {
        const Claim claim = claims.list.at[i];
        if (!claim.must_be_shown || claim.fails == try->proof.model->store->no)
            continue;
        const Outcome outcome = i < MOST_CLAIMS ? show(work, &claims, i, &try->certificate) : OUTCOME_GAVE_UP;
        work->was_slow |= work->arguer.is_slow;
        if (outcome == OUTCOME_SHOWN)
            continue;
        if (claim.goal && base && outcome == OUTCOME_FALSE)
            drop_goal(&work->goals, claim.goal->index);
        if (claim.goal && !base && work->arguer.stuck && try->proof.depth > 0)
            report_stuck(work->session, claim.goal->index, "",
                         describe_state(claims.unrolling, try->proof.depth, claim.goal, work->arguer.stuck));
        drop_claim(try, &claim);
        forget(&claims, claim);
        all = false;
    }
    return all;
}

static Try try_of(const Work *work, size_t depth, Terms candidates, const Response *response)
{
    const Model *model = work->known.model;
    Arena *arena = model->store->arena;
    Try try = {.proof = {model, depth > work->known.depth ? depth : work->known.depth,
                         indices_sorted(arena, work->known.goals)},
               .certificate.arena = arena};
    EACH (i, work->goals)
        PUSH(arena, try.proof.goals, work->goals.at[i]);
    indices_sort(&try.proof.goals);
    terms_append(arena, &try.proof.lemmas, work->known.lemmas);
    terms_append(arena, &try.proof.lemmas, candidates);
    EACH (i, work->responses)
        PUSH(arena, try.responses, work->responses.at[i]);
    if (response)
        PUSH(arena, try.responses, response);
    return try;
}

/* A linear proof is first tried without one, so that a second solver can confirm all of it. */
static bool needs_certificate(const Try *try)
{
    bool needs = try->responses.count > 0 || try->proof.model->nonlinear || try->proof.model->opaque;
    EACH (i, try->proof.lemmas)
        needs |= try->proof.lemmas.at[i]->nonlinear || try->proof.lemmas.at[i]->opaque;
    return needs;
}

/* Adds the open goals and the candidates that hold together at that depth. Returns whether that was any goal.
 */
static bool try_with(Work *work, size_t depth, Terms candidates, const Response *response, bool keeps_lemmas)
{
    const Model *model = work->known.model;
    Try try = try_of(work, depth, candidates, response);
    for (bool is_shown = false; !is_shown;) {
        /* The claims must be in the order in which the kernel will read them. */
        if (work->goals.count == 0 ||
            !proof_from_text(model->transition, proof_to_text(&try.proof), model, &try.proof) ||
            !has_new_claim(work, &try) || (!keeps_lemmas && try.proof.goals.count <= work->known.goals.count))
            return false;
        try.certificate.length = 0;
        text_add(&try.certificate, "");
        EACH (i, try.responses)
            write_response(&try.certificate, try.responses.at[i]);
        is_shown = show_all(work, &try, true) && show_all(work, &try, false);
    }
    const bool has_goal = try.proof.goals.count > work->known.goals.count;
    work->known = try.proof;
    work->responses = try.responses;
    EACH (i, try.proof.goals)
        drop_goal(&work->goals, try.proof.goals.at[i]);
    try.proof.certificate = NULL;
    if (has_goal && !work->was_slow && !needs_certificate(&try) &&
        report_proof(work->session, &try.proof, PLAIN_PROOF_MS))
        return true;
    try.proof.certificate = text_string(&try.certificate);
    return has_goal && report_proof(work->session, &try.proof, NO_TIME_LIMIT);
}

/* Those that hold whatever the products are. */
static Terms linear_lemmas(const Work *work)
{
    Session quiet = trial_of(work->session, &(size_t){SIZE_MAX});
    Induction *induction =
        induction_new(&quiet, model_without_products(work->known.model), false, LINEAR_QUERY_MS);
    induction->wants_lemmas = true;
    induct_with_guesses(induction, true);
    induction_free(induction);
    return induction->proof.lemmas;
}

static void try_linear_lemmas(Work *work)
{
    if (work->goals.count > 0 && !work->has_linear_lemmas)
        try_with(work, 1, linear_lemmas(work), NULL, true);
    work->has_linear_lemmas = true;
}

static void try_responses(Work *work)
{
    const Model *model = work->known.model;
    for (size_t i = 0; i < 2 && work->responses.count == 0; i++) {
        const Response *response =
            guess_response(work->session->z3, model, work->known.lemmas, work->goals, i == 0);
        if (!response)
            continue;
        /* The step that makes a response active begins at the first state, and nowhere else. */
        const Term *starts = term_or(model->store, is_started(model), first_state(model));
        try_with(work, 0, (Terms){&starts, 1, 1}, response, true);
    }
}

static void try_guesses(Work *work)
{
    Z3 *z3 = work->session->z3;
    const Model *model = work->known.model;
    /* Over several ticks a response takes long to find. */
    const bool is_long = model->ticks_per_step > 1 && model->transition->program->has_plants;
    if (!is_long)
        try_responses(work);
    try_with(work, 1, (Terms){0}, NULL, false);
    if (is_long && work->goals.count > 0)
        try_responses(work);
    /* The rotation of one mode needs to know what holds in the others. */
    if (work->goals.count > 0 && has_sums_of_waves(z3, model)) {
        try_linear_lemmas(work);
        try_with(work, 1, guess_rotations(z3, model, work->known.lemmas), NULL, false);
    }
    if (work->goals.count > 0 && work->arguer.effort == 1)
        try_with(work, 1, guess_intervals(z3, model, work->known.lemmas), NULL, true);
    const Terms ellipsoids =
        work->goals.count > 0 ? guess_ellipsoids(z3, model, work->known.lemmas, work->goals) : (Terms){0};
    EACH (i, ellipsoids)
        try_with(work, 1, (Terms){&ellipsoids.at[i], 1, 1}, NULL, false);
    try_linear_lemmas(work);
}

static Terms clauses_as_lemmas(const Model *model)
{
    Guesser guesser = {.model = model, .store = model->store, .at_start = model->transition->at_start};
    collect_predicates(&guesser);
    Terms lemmas = guess_from_types(model);
    terms_append(model->store->arena, &lemmas, guesser.formulas);
    return lemmas;
}

/* A second step of a plant has as many variables again, and mostly only the clauses' truth is needed of it.
 */
static void try_clauses_as_lemmas(Work *work)
{
    const Model *model = work->known.model;
    if (!model->transition->program->has_plants || work->goals.count == 0)
        return;
    try_with(work, 0, clauses_as_lemmas(model), NULL, false);
    bool needs_region = false;
    EACH (i, work->goals)
        needs_region |= model->transition->program->checks.at[work->goals.at[i]]->why_in_doubt != NULL;
    if (needs_region)
        try_with(work, 0, guess_regions(model), NULL, false);
}

static Work work_on(Session *session, const Model *model)
{
    return (Work){session,
                  {.z3 = session->z3, .store = model->store},
                  .known.model = model,
                  .goals = indices_sorted(model->store->arena, model->slice.goals)};
}

void prove_numerically(Session *session, const Model *model, size_t most_effort)
{
    Work work = work_on(session, model);
    /* Which depth is the right one is not known, and a wrong one can take long to fail. */
    if (model->transition->program->has_plants && model->nonlinear)
        try_with(&work, 0, clauses_as_lemmas(model), NULL, false);
    try_with(&work, 0, guess_from_types(model), NULL, true);
    if (!model->transition->program->has_plants)
        try_with(&work, 1, (Terms){0}, NULL, false);
    for (size_t effort = 1; effort <= most_effort && work.goals.count > 0 && session->open.count > 0;
         effort *= 4) {
        work.arguer.effort = effort;
        try_clauses_as_lemmas(&work);
        try_with(&work, 0, (Terms){0}, NULL, false);
        if (work.goals.count > 0)
            try_guesses(&work);
        for (size_t depth = 2; depth <= DEEPEST && effort > 1; depth++)
            try_with(&work, depth, (Terms){0}, NULL, false);
    }
    arguer_free(&work.arguer);
}

void prove_numerically_again(Session *session, const Model *model, const Proof *before)
{
    Work work = work_on(session, model);
    Terms lemmas = model_adopt(model, before->lemmas);
    terms_append(model->store->arena, &lemmas, guess_from_types(model));
    work.arguer.effort = 1;
    try_with(&work, 0, guess_from_types(model), NULL, true);
    if (strncmp(before->certificate, "response", strlen("response")) == 0)
        try_responses(&work);
    for (size_t depth = before->depth > 1; depth <= before->depth || depth == 1; depth++)
        try_with(&work, depth, lemmas, NULL, false);
    arguer_free(&work.arguer);
}

static void run_if(Session *session, bool nonlinear, size_t most_effort)
{
    const Slice slice = whole_slice(session);
    const Model *model = model_new(session->transition, slice, better_schedule(session->transition, slice));
    if ((model->nonlinear || model->opaque) == nonlinear)
        prove_numerically(session, model, most_effort);
}

void run_numeric(Session *session)
{
    run_if(session, true, MOST_EFFORT);
}

void run_numeric_on_linear(Session *session)
{
    run_if(session, false, 1);
}

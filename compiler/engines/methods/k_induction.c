/* k-induction on goals and candidate lemmas together. Whatever a counterexample to induction breaks is
   dropped, until the rest are inductive (the Houdini algorithm), so one false claim spoils no other. */
#include "engines/methods/k_induction.h"

#include "logic/evaluator.h"

enum { LEMMA_QUERY_MS = 2000, SHALLOW = 4 };

typedef struct Claim {
    const Term *lemma; /* NULL for a goal */
    size_t goal;
    const Term *is_on; /* a switch: the claim is taken as holding so far, and is being checked */
    const Term *fails;
    bool alive;
} Claim;

typedef VEC(Claim) Claims;

/* One round of dropping claims. */
typedef struct Sieve {
    Unrolling *unrolling;
    size_t frame; /* the state in which lemmas are checked */
    Claims claims;
    const Evaluator *lemmas;
    unsigned milliseconds;
    const Session *explains_to; /* or NULL */
} Sieve;

Induction *induction_new(Session *session, const Model *model, bool refutes, unsigned milliseconds)
{
    Arena *arena = model->store->arena;
    Induction *induction = NEW(arena, Induction);
    *induction = (Induction){
        .search = {session, unrolling_new(model, true, session->z3, ""), {0}, 0, refutes, milliseconds},
        .step = unrolling_new(model, false, session->z3, ""),
        .proof.model = model,
        .milliseconds = milliseconds};
    EACH (i, model->slice.goals)
        PUSH(arena, induction->search.goals, model->slice.goals.at[i]);
    return induction;
}

void induction_free(Induction *induction)
{
    solver_free(induction->search.base->solver);
    solver_free(induction->step->solver);
}

static void define(Unrolling *unrolling, const Term *formula)
{
    PUSH(unrolling->model->store->arena, unrolling->definitions, formula);
}

static void drop(const Sieve *sieve, Claim *claim)
{
    const Model *model = sieve->unrolling->model;
    claim->alive = false;
    define(sieve->unrolling, term_not(model->store, claim->is_on));
}

static void explain(const Sieve *sieve, const Claim *claim)
{
    if (sieve->explains_to && !claim->lemma)
        report_stuck(sieve->explains_to, claim->goal, "",
                     describe_state(sieve->unrolling, sieve->frame - 1,
                                    sieve->unrolling->model->transition->program->checks.at[claim->goal],
                                    NULL));
}

/* Asking the solver about each of thousands of lemmas is slow, so they are evaluated on its state. */
static bool load_state(const Sieve *sieve)
{
    const Unrolling *unrolling = sieve->unrolling;
    const Frame *frame = &unrolling->frames.at[sieve->frame];
    if (unrolling->model->nonlinear || unrolling->model->opaque ||
        !solver_holds(unrolling->solver, frame->reached))
        return false;
    EACH (i, unrolling->model->states)
        if (evaluator_slot(sieve->lemmas, unrolling->model->states.at[i].variable))
            evaluator_set(sieve->lemmas, unrolling->model->states.at[i].variable,
                          solver_value(unrolling->solver, frame->states[i])->value);
    return evaluator_run(sieve->lemmas);
}

static bool drop_broken(Sieve *sieve)
{
    const bool loaded = load_state(sieve);
    bool dropped = false;
    EACH (i, sieve->claims) {
        Claim *claim = &sieve->claims.at[i];
        if (claim->alive && (claim->lemma && loaded ? !evaluator_holds(sieve->lemmas, claim->lemma)
                                                    : solver_holds(sieve->unrolling->solver, claim->fails))) {
            explain(sieve, claim);
            drop(sieve, claim);
            dropped = true;
        }
    }
    return dropped;
}

static Terms switches_of(const Sieve *sieve)
{
    Terms switches = {0};
    EACH (i, sieve->claims)
        if (sieve->claims.at[i].alive)
            PUSH(sieve->unrolling->model->store->arena, switches, sieve->claims.at[i].is_on);
    return switches;
}

static void sift_together(Sieve *sieve)
{
    TermStore *store = sieve->unrolling->model->store;
    Terms fail = {0};
    EACH (i, sieve->claims)
        PUSH(store->arena, fail, term_and(store, sieve->claims.at[i].is_on, sieve->claims.at[i].fails));
    const Term *is_sifting = term_variable(store, SORT_BOOL, "sifting");
    define(sieve->unrolling, term_implies(store, is_sifting, term_any(store, fail)));
    Satisfiability result = term_any(store, fail) == store->no ? UNSATISFIABLE : SATISFIABLE;
    while (result == SATISFIABLE) {
        const Terms switches = switches_of(sieve);
        result = switches.count == 0
                     ? UNSATISFIABLE
                     : unrolling_check(sieve->unrolling, is_sifting, switches, sieve->milliseconds);
        if (result == SATISFIABLE && !drop_broken(sieve))
            result = UNDECIDED;
    }
    EACH (i, sieve->claims)
        sieve->claims.at[i].alive &= result == UNSATISFIABLE;
    define(sieve->unrolling, term_not(store, is_sifting));
}

/* For nonlinear solvers, which do badly on a disjunction of unrelated questions. */
static void sift_one_by_one(Sieve *sieve)
{
    for (bool dropped = true; dropped;) {
        dropped = false;
        EACH (i, sieve->claims) {
            Claim *claim = &sieve->claims.at[i];
            const Satisfiability result =
                claim->alive
                    ? unrolling_check(sieve->unrolling, claim->fails, switches_of(sieve), sieve->milliseconds)
                    : UNSATISFIABLE;
            if (result == SATISFIABLE)
                explain(sieve, claim);
            if (result != UNSATISFIABLE)
                drop(sieve, claim);
            dropped |= result != UNSATISFIABLE;
        }
    }
}

static void sift(Sieve *sieve)
{
    if (sieve->unrolling->model->nonlinear)
        sift_one_by_one(sieve);
    else
        sift_together(sieve);
    EACH (i, sieve->claims)
        if (sieve->claims.at[i].alive)
            define(sieve->unrolling, term_not(sieve->unrolling->model->store, sieve->claims.at[i].is_on));
}

static Claims lemma_claims(Unrolling *unrolling, size_t frame, Terms lemmas)
{
    TermStore *store = unrolling->model->store;
    const Terms fail = lemmas_fail_at(unrolling, frame, lemmas);
    Claims claims = {0};
    EACH (i, lemmas)
        PUSH(store->arena, claims,
             ((Claim){lemmas.at[i], 0, term_variable(store, SORT_BOOL, "on"), fail.at[i], true}));
    return claims;
}

static Terms living_lemmas(Arena *arena, Claims claims)
{
    Terms lemmas = {0};
    EACH (i, claims)
        if (claims.at[i].alive && claims.at[i].lemma)
            PUSH(arena, lemmas, claims.at[i].lemma);
    return lemmas;
}

static Terms true_at_first(Induction *induction, size_t depth, Terms lemmas, const Evaluator *evaluator)
{
    for (size_t frame = 0; frame <= depth && lemmas.count > 0; frame++) {
        Sieve sieve = {
            induction->search.base, frame, lemma_claims(induction->search.base, frame, lemmas), evaluator,
            LEMMA_QUERY_MS,         NULL};
        sift(&sieve);
        lemmas = living_lemmas(induction->proof.model->store->arena, sieve.claims);
    }
    return lemmas;
}

static void add_goal_claims(Induction *induction, Sieve *sieve, size_t depth)
{
    TermStore *store = induction->proof.model->store;
    const Indices goals = induction->search.goals;
    if (goals.count == 0)
        return;
    Claim **claim_of = NEW_ARRAY(store->arena, Claim *, LAST(goals) + 1);
    const size_t first = sieve->claims.count;
    EACH (i, goals)
        PUSH(store->arena, sieve->claims,
             ((Claim){NULL, goals.at[i], term_variable(store, SORT_BOOL, "on"), store->no, true}));
    EACH (i, goals)
        claim_of[goals.at[i]] = &sieve->claims.at[first + i];
    for (size_t frame = 0; frame <= depth; frame++) {
        const Occasions occasions = induction->step->frames.at[frame].occasions;
        EACH (i, occasions) {
            const size_t goal = occasions.at[i].check->index;
            Claim *claim = goal <= LAST(goals) ? claim_of[goal] : NULL;
            if (claim && frame == depth)
                claim->fails = term_or(store, claim->fails, occasions.at[i].fails);
            else if (claim)
                define(induction->step,
                       term_implies(store, claim->is_on, term_not(store, occasions.at[i].fails)));
        }
    }
}

static void assume_so_far(Induction *induction, const Sieve *sieve, size_t depth, Terms lemmas)
{
    TermStore *store = induction->proof.model->store;
    Unrolling *step = induction->step;
    for (size_t frame = 0; frame <= depth; frame++) {
        const Terms fail = lemmas_fail_at(step, frame, lemmas);
        EACH (i, fail)
            define(step, term_implies(store, sieve->claims.at[i].is_on, term_not(store, fail.at[i])));
        define(step, term_not(store, term_any(store, lemmas_fail_at(step, frame, induction->proof.lemmas))));
        define(step, term_not(store, goals_fail_at(step, frame, induction->proof.goals)));
    }
}

static Terms without_known(const Induction *induction, Terms candidates)
{
    Arena *arena = induction->proof.model->store->arena;
    Map seen = {0};
    EACH (i, induction->proof.lemmas)
        map_put_pair(arena, &seen, induction->proof.lemmas.at[i], 0, arena);
    Terms fresh = {0};
    EACH (i, candidates) {
        if (candidates.at[i]->op != OP_CONSTANT && !map_get_pair(&seen, candidates.at[i], 0))
            PUSH(arena, fresh, candidates.at[i]);
        map_put_pair(arena, &seen, candidates.at[i], 0, arena);
    }
    return fresh;
}

/* Most surviving guesses follow from a few of them, and would only slow every later query. */
static void keep_essential(Induction *induction, Terms survivors, const Evaluator *evaluator)
{
    enum { FEW = 8 };
    const Model *model = induction->proof.model;
    TermStore *store = model->store;
    Unrolling *any = unrolling_new(model, false, induction->search.session->z3, "");
    Sieve sieve = {any, 0, lemma_claims(any, 0, survivors), evaluator, LEMMA_QUERY_MS, NULL};
    define(any, term_all(store, unrolling_at(any, 0, induction->proof.lemmas)));
    define(any, term_any(store, lemmas_fail_at(any, 0, survivors)));
    Satisfiability result = survivors.count <= FEW ? UNDECIDED : SATISFIABLE;
    while (result == SATISFIABLE &&
           (result = unrolling_check(any, store->yes, (Terms){0}, LEMMA_QUERY_MS)) == SATISFIABLE) {
        const bool loaded = load_state(&sieve);
        size_t i = 0;
        while (i < survivors.count && (!loaded || evaluator_holds(evaluator, survivors.at[i])))
            i++;
        result = i < survivors.count && sieve.claims.at[i].alive ? SATISFIABLE : UNDECIDED;
        if (result == SATISFIABLE) {
            sieve.claims.at[i].alive = false;
            define(any, term_not(store, sieve.claims.at[i].fails));
        }
    }
    EACH (i, survivors)
        if (result != UNSATISFIABLE || !sieve.claims.at[i].alive)
            PUSH(store->arena, induction->proof.lemmas, survivors.at[i]);
    solver_free(any->solver);
}

static bool base_holds(Search *search, Claims claims, size_t depth)
{
    EACH (i, claims) {
        if (claims.at[i].alive)
            search_to(search, depth);
        if (claims.at[i].alive && !indices_contain(search->goals, claims.at[i].goal))
            return false;
    }
    return true;
}

void induct(Induction *induction, size_t depth, Terms candidates)
{
    Proof *proof = &induction->proof;
    TermStore *store = proof->model->store;
    Search *search = &induction->search;
    /* Deep searches are another job's, so there the base waits until the step has succeeded. */
    const bool base_first = candidates.count > 0 || depth <= SHALLOW;
    search_to(search, base_first ? depth : 0);
    if (search->goals.count == 0 && !induction->wants_lemmas)
        return;
    candidates = without_known(induction, candidates);
    const Evaluator *evaluator = evaluator_new(store, candidates);
    const Terms lemmas = true_at_first(induction, depth, candidates, evaluator);
    const bool guessing = lemmas.count > 0 && induction->milliseconds == NO_TIME_LIMIT;
    Sieve sieve = {induction->step,
                   depth + 1,
                   lemma_claims(induction->step, depth + 1, lemmas),
                   evaluator,
                   guessing ? LEMMA_QUERY_MS : induction->milliseconds,
                   search->refutes && depth > 0 && lemmas.count == 0 ? search->session : NULL};
    assume_so_far(induction, &sieve, depth, lemmas);
    add_goal_claims(induction, &sieve, depth);
    sift(&sieve);

    if (!base_first && !base_holds(search, sieve.claims, depth))
        return;
    const size_t known = proof->goals.count + proof->lemmas.count;
    const Terms survivors = living_lemmas(store->arena, sieve.claims);
    if (survivors.count > 0)
        keep_essential(induction, survivors, evaluator);
    EACH (i, sieve.claims) {
        if (sieve.claims.at[i].alive && !sieve.claims.at[i].lemma) {
            PUSH(store->arena, proof->goals, sieve.claims.at[i].goal);
            drop_goal(&search->goals, sieve.claims.at[i].goal);
        }
    }
    indices_sort(&proof->goals);
    if (proof->goals.count + proof->lemmas.count > known) {
        proof->depth = depth > proof->depth ? depth : proof->depth;
        report_proof(search->session, proof, induction->milliseconds);
    }
}

/* Looks for an invariant that implies the first goal, with the lemmas found so far. Linear problems only. */
#include "engines/engines.h"

#include "solver/horn.h"

enum { MOST_TICKS_FOR_SPACER = 128 };

static void add_conjuncts(Arena *arena, const Term *formula, Terms *conjuncts)
{
    for (size_t i = 0; formula->op == OP_AND && i < 2; i++)
        add_conjuncts(arena, formula->operands[i], conjuncts);
    if (formula->op != OP_AND)
        PUSH(arena, *conjuncts, formula);
}

bool find_invariant(Z3 *z3, const Proof *known, size_t goal, Terms *lemmas)
{
    const Model *model = known->model;
    TermStore *store = model->store;
    Reachability problem = {.start = model->start,
                            .initial = unrolling_new(model, true, NULL, "")->frames.at[0].states};
    EACH (i, model->states)
        PUSH(store->arena, problem.states, model->states.at[i].variable);
    Unrolling *step = unrolling_new(model, false, NULL, "");
    const Term *goal_fails = goals_fail_at(step, 0, (Indices){&goal, 1, 1});
    Terms given = unrolling_at(step, 0, known->lemmas);
    PUSH(store->arena, given, term_not(store, goals_fail_at(step, 0, known->goals)));
    PUSH(store->arena, given, term_all(store, step->definitions));
    const Term *always = term_all(store, given);
    problem.before = step->frames.at[0].states;
    problem.after = step->frames.at[1].states;
    problem.step = term_and(store, always, step->frames.at[1].reached);
    problem.fails = term_and(store, always, goal_fails);
    const Term *invariant = find_horn_invariant(z3, store, &problem);
    if (invariant)
        add_conjuncts(store->arena, invariant, lemmas);
    return invariant != NULL;
}

void run_spacer(Session *session)
{
    const Slice slice = whole_slice(session);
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
    report_proof(session, &proof, NO_TIME_LIMIT);
}

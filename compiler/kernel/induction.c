#include "kernel/induction.h"

#include "kernel/arithmetic/certificate.h"

Terms lemmas_fail_at(Unrolling *unrolling, size_t frame, Terms lemmas)
{
    TermStore *store = unrolling->model->store;
    const Terms fail = unrolling_at(unrolling, frame, lemmas);
    EACH (i, fail)
        fail.at[i] = term_and(store, unrolling->frames.at[frame].reached, term_not(store, fail.at[i]));
    return fail;
}

const Term *goals_fail_at(Unrolling *unrolling, size_t frame, Indices goals)
{
    TermStore *store = unrolling->model->store;
    unroll_to(unrolling, frame + 1);
    const Occasions occasions = unrolling->frames.at[frame].occasions;
    Terms fail = {0};
    EACH (i, occasions)
        if (indices_contain(goals, occasions.at[i].check->index))
            PUSH(store->arena, fail, occasions.at[i].fails);
    return term_any(store, fail);
}

static const Term *claim_fails_in(const Proof *proof, Unrolling *unrolling, size_t frame)
{
    TermStore *store = proof->model->store;
    const Term *goal_fails = goals_fail_at(unrolling, frame, proof->goals);
    return term_or(store, goal_fails, term_any(store, lemmas_fail_at(unrolling, frame + 1, proof->lemmas)));
}

const Term *proof_base_fails(const Proof *proof, Unrolling *from_start)
{
    Terms fail = lemmas_fail_at(from_start, 0, proof->lemmas);
    for (size_t frame = 0; frame < proof->depth; frame++)
        PUSH(proof->model->store->arena, fail, claim_fails_in(proof, from_start, frame));
    return term_any(proof->model->store, fail);
}

const Term *proof_step_fails(const Proof *proof, Unrolling *from_anywhere)
{
    TermStore *store = proof->model->store;
    const Term *held_so_far = term_not(store, proof_base_fails(proof, from_anywhere));
    return term_and(store, held_so_far, claim_fails_in(proof, from_anywhere, proof->depth));
}

static bool cannot_fail(const Proof *proof, Z3 *z3, bool base, unsigned milliseconds)
{
    Unrolling *unrolling = unrolling_new(proof->model, base, z3, "");
    TermStore *store = proof->model->store;
    const Term *fails = base ? proof_base_fails(proof, unrolling) : proof_step_fails(proof, unrolling);
    PUSH(store->arena, unrolling->definitions, fails);
    const bool valid = fails == store->no ||
                       unrolling_check(unrolling, store->yes, (Terms){0}, milliseconds) == UNSATISFIABLE;
    solver_free(unrolling->solver);
    return valid;
}

bool proof_is_valid(const Proof *proof, Z3 *z3, unsigned milliseconds)
{
    if (proof->certificate)
        return certificate_is_valid(proof, z3, milliseconds);
    return cannot_fail(proof, z3, true, milliseconds) && cannot_fail(proof, z3, false, milliseconds);
}

#include "kernel/arithmetic/claims.h"

typedef struct Lister {
    const Proof *proof;
    Responses responses;
    Claims claims;
    bool shows;
} Lister;

static void add(Lister *lister, size_t reached_frame, const Term *holds, Claim claim)
{
    TermStore *store = lister->proof->model->store;
    claim.fails =
        term_and(store, lister->claims.unrolling->frames.at[reached_frame].reached, term_not(store, holds));
    PUSH(store->arena, lister->claims.list, claim);
}

static const Term *at_state(Lister *lister, size_t frame, const Term *formula)
{
    return unrolling_at(lister->claims.unrolling, frame, (Terms){&formula, 1, 1}).at[0];
}

/* A response's bounds are never shown: they hold once its claims have held at the start and in each step so
 * far. */
static void add_state(Lister *lister, size_t frame)
{
    TermStore *store = lister->proof->model->store;
    EACH (i, lister->responses)
        add(lister, frame, at_state(lister, frame, response_bounds(lister->responses.at[i], store)),
            (Claim){.response = lister->responses.at[i]});
    EACH (i, lister->proof->lemmas) {
        const Term *lemma = lister->proof->lemmas.at[i];
        add(lister, frame, at_state(lister, frame, lemma),
            (Claim){.must_be_shown = lister->shows, .lemma = lemma});
    }
}

static void add_step(Lister *lister, size_t frame)
{
    Unrolling *unrolling = lister->claims.unrolling;
    const Model *model = lister->proof->model;
    unroll_to(unrolling, frame + 1);
    const Occasions occasions = unrolling->frames.at[frame].occasions;
    EACH (i, occasions)
        if (indices_contain(lister->proof->goals, occasions.at[i].check->index))
            PUSH(model->store->arena, lister->claims.list,
                 ((Claim){occasions.at[i].fails, lister->shows, .goal = occasions.at[i].check}));
    EACH (i, lister->responses)
        add(lister, frame + 1,
            unrolling_in_step(unrolling, frame, response_law(lister->responses.at[i], model)),
            (Claim){.must_be_shown = lister->shows, .response = lister->responses.at[i]});
    add_state(lister, frame + 1);
}

Claims claims_of(const Proof *proof, Responses responses, bool base)
{
    Lister lister = {proof, responses, {.unrolling = unrolling_new(proof->model, base, NULL, "")}, base};
    lister.claims.unrolling->keeps_functions = true;
    for (size_t i = 0; base && i < responses.count; i++)
        add(&lister, 0, at_state(&lister, 0, response_starts(responses.at[i], proof->model->store)),
            (Claim){.must_be_shown = true, .response = responses.at[i]});
    add_state(&lister, 0);
    for (size_t frame = 0; frame < proof->depth; frame++)
        add_step(&lister, frame);
    lister.shows = true;
    if (!base)
        add_step(&lister, proof->depth);
    return lister.claims;
}

Terms query_for(const Claims *claims, size_t place, bool alone)
{
    TermStore *store = claims->unrolling->model->store;
    Terms formulas = {0};
    Terms seen = {0};
    for (size_t i = alone ? place : 0; i <= place; i++)
        PUSH(store->arena, formulas,
             i == place ? claims->list.at[i].fails : term_not(store, claims->list.at[i].fails));
    visit_begin(store);
    EACH (i, formulas)
        visit(store, formulas.at[i], &seen);
    const Terms definitions = claims->unrolling->definitions;
    for (size_t i = definitions.count; i-- > 0;) {
        const Term *variable = defined_by(definitions.at[i]);
        if (variable && !was_visited(store, variable))
            continue;
        PUSH(store->arena, formulas, definitions.at[i]);
        visit(store, definitions.at[i], &seen);
    }
    return formulas;
}

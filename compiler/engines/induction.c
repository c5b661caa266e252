/* Bounded search and k-induction in turn, on all the facts, with guessed lemmas. It decides most goals. */
#include "engines/engines.h"

#include "engines/lemmas/guess.h"
#include "engines/methods/k_induction.h"

static void induct_on(Session *session, const Model *model, bool shares)
{
    Induction *induction = induction_new(session, model, true, NO_TIME_LIMIT);
    induction->shares = shares;
    search_to(&induction->search, 1);
    induct(induction, 0, guess_from_types(model));
    if (has_work(&induction->search))
        induct(induction, 1, guess_from_types(model));
    if (has_work(&induction->search))
        induct(induction, 2, (Terms){0});
    search_to(&induction->search, 4);
    Proof shared;
    if (has_work(&induction->search) &&
        proof_from_text(session->transition, session->job->shared, model, &shared))
        induct(induction, shared.depth, model_adopt(model, shared.lemmas));
    if (has_work(&induction->search))
        induct_with_guesses(induction, true);
    for (size_t depth = 1; depth <= DEEPEST_PROOF && has_work(&induction->search); depth += 1 + depth / 3)
        induct(induction, depth, (Terms){0});
    induction_free(induction);
}

void run_induction(Session *session)
{
    const Slice slice = whole_slice(session);
    induct_on(session, model_new(session->transition, slice, better_schedule(session->transition, slice)),
              true);
}

/* Folded where the usual model is phased, and the other way round. */
void run_induction_on_other_schedule(Session *session)
{
    const Slice slice = whole_slice(session);
    const size_t ticks = active_ticks(session->transition, slice, MOST_FOLDED_TICKS);
    if (ticks > 1 && ticks <= MOST_FOLDED_TICKS)
        induct_on(
            session,
            model_new(session->transition, slice, ticks <= FOLD_FIRST ? SCHEDULE_PHASED : SCHEDULE_FOLDED),
            false);
}

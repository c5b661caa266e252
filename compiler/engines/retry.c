/* The shared proof again, from fewer facts and a little deeper. */
#include "engines/engines.h"

#include "engines/lemmas/guess.h"
#include "engines/methods/k_induction.h"

enum { RETRY_QUERY_MS = 10000 };

/* The effort is counted in steps, so that whether a goal is conditional does not depend on the machine's
 * load. */
void prove_again(Session *session, const Proof *before, Slice slice, unsigned milliseconds)
{
    const bool can_fold = active_ticks(session->transition, slice, MOST_FOLDED_TICKS) <= MOST_FOLDED_TICKS;
    const Model *model =
        model_new(session->transition, slice, can_fold ? before->model->schedule : SCHEDULE_PHASED);
    if (before->certificate) {
        prove_numerically_again(session, model, before);
        return;
    }
    Induction *induction = induction_new(session, model, false, milliseconds);
    Terms lemmas = model_adopt(model, before->lemmas);
    terms_append(model->store->arena, &lemmas, guess_from_types(model));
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
    if (has_work(&induction->search))
        induct_with_guesses(induction, false);
    if (has_work(&induction->search))
        induct(induction, 1, guess_from_types(model));
    induction_free(induction);
}

void run_retry(Session *session)
{
    Slice slice = whole_slice(session);
    Proof before;
    if (!proof_from_text(session->transition, session->job->shared, NULL, &before))
        return;
    EACH (i, before.goals)
        PUSH(session->transition->store->arena, slice.goals, before.goals.at[i]);
    indices_sort(&slice.goals);
    prove_again(session, &before, slice, RETRY_QUERY_MS);
    if (session->open.count > 0 && !before.certificate && !is_large(session->transition->program))
        prove_afresh(session, slice);
}

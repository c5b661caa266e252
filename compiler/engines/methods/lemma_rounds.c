/* Induction with one family of guessed lemmas after another. */
#include "engines/methods/k_induction.h"

#include "engines/lemmas/guess.h"

enum { NONLINEAR_GUESSES = 60 };

static bool goes_on(const Induction *induction)
{
    return induction->wants_lemmas || has_work(&induction->search);
}

static void share(const Induction *induction)
{
    if (induction->shares && goes_on(induction))
        send_news(induction->search.session,
                  (News){.kind = NEWS_LEARNED, .text = proof_to_text(&induction->proof)});
}

/* Each family is tried together with those before it, since lemmas often hold only together. */
void induct_with_guesses(Induction *induction, bool all)
{
    const Model *model = induction->proof.model;
    Arena *arena = model->store->arena;
    const Guesser *guesser = guesser_new(model);
    Terms guesses = guess_from_types(model);
    terms_append(arena, &guesses, guess_simple(guesser));
    if (model->nonlinear) {
        guesses.count = guesses.count > NONLINEAR_GUESSES ? NONLINEAR_GUESSES : guesses.count;
        induct(induction, 1, guesses);
        return;
    }
    induct(induction, 0, guesses);
    if (goes_on(induction) && model->phases.count > 0) {
        terms_append(arena, &guesses, guess_drift(guesser));
        induct(induction, 0, guesses);
    }
    if (!goes_on(induction) || !all)
        return;
    terms_append(arena, &guesses,
                 guess_equalities(guesser, induction->search.session->z3, &induction->proof));
    induct(induction, 1, guesses);
    share(induction);
    if (!goes_on(induction))
        return;
    terms_append(arena, &guesses, guess_implications(guesser));
    induct(induction, 0, guesses);
    const Terms sums = goes_on(induction) ? guess_sums(guesser) : (Terms){0};
    if (sums.count > 0)
        induct(induction, 1, sums);
    share(induction);
}

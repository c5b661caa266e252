#include "engines/numeric/argue.h"

enum { MOST_LEMMA_ROUNDS = 150, DEEPEST_SPLIT = 12, LINEAR_MS = 8000 };

void arguer_free(Arguer *arguer)
{
    if (arguer->stuck)
        abstraction_free(arguer->stuck);
    arguer->stuck = NULL;
}

static Outcome argue_case(Arguer *arguer, const Case *whole, size_t depth, Text *text);

static Outcome argue_both(Arguer *arguer, const Case *whole, const Term *condition, size_t depth, Text *text)
{
    text_add(text, "split");
    write_terms(text, (Terms){&condition, 1, 1});
    Outcome outcome = OUTCOME_SHOWN;
    for (size_t side = 0; side < 2 && outcome == OUTCOME_SHOWN; side++) {
        const Case part = case_split(whole, condition, side == 0);
        outcome = argue_case(arguer, &part, depth + 1, text);
    }
    return outcome;
}

/* A condition to split on ends the search with OUTCOME_GAVE_UP. */
static Outcome refine(Arguer *arguer, Abstraction *abstraction, bool may_split, Lemmas *lemmas,
                      const Term **split)
{
    Map told = {0};
    for (size_t round = 0; round < MOST_LEMMA_ROUNDS * arguer->effort; round++) {
        const Satisfiability result =
            abstraction_check(abstraction, arguer->store->yes, (unsigned)(LINEAR_MS * arguer->effort));
        if (result != SATISFIABLE)
            return result == UNSATISFIABLE ? OUTCOME_SHOWN : OUTCOME_GAVE_UP;
        const Comparisons comparisons = comparisons_of(abstraction);
        if (comparisons.literals.count == 0)
            return OUTCOME_FALSE;
        if ((*split = may_split ? comparisons.split : NULL))
            return OUTCOME_GAVE_UP;
        const size_t first = lemmas->statements.count;
        const Outcome outcome = find_lemmas(arguer, &comparisons, lemmas);
        if (outcome != OUTCOME_SHOWN || map_get_pair(&told, LAST(lemmas->statements), 0))
            return outcome == OUTCOME_SHOWN ? OUTCOME_GAVE_UP : outcome;
        map_put_pair(arguer->store->arena, &told, LAST(lemmas->statements), 0, arguer);
        for (size_t i = first; i < lemmas->statements.count; i++)
            abstraction_add(abstraction, lemmas->statements.at[i]);
    }
    return OUTCOME_GAVE_UP;
}

static Outcome argue_case(Arguer *arguer, const Case *whole, size_t depth, Text *text)
{
    Lemmas lemmas = {.text.arena = text->arena};
    Abstraction *abstraction = case_is_impossible(whole) ? NULL : abstraction_new(arguer->z3, whole);
    const Term *split = NULL;
    const Outcome outcome =
        abstraction ? refine(arguer, abstraction, depth < DEEPEST_SPLIT, &lemmas, &split) : OUTCOME_SHOWN;
    if (outcome == OUTCOME_SHOWN)
        text_format(text, "%slinear\n", text_string(&lemmas.text));
    if (outcome != OUTCOME_SHOWN && !split && solver_has_solution(abstraction->solver)) {
        arguer_free(arguer);
        arguer->stuck = abstraction;
    } else if (abstraction) {
        abstraction_free(abstraction);
    }
    return split ? argue_both(arguer, whole, split, depth, text) : outcome;
}

Outcome argue_query(Arguer *arguer, Terms query, Text *text)
{
    arguer_free(arguer);
    const Case whole = case_of(arguer->store, query);
    text_add(text, "claim\n");
    return argue_case(arguer, &whole, 0, text);
}

#include "engines/numeric/argue.h"

#include "engines/numeric/sizes.h"
#include "engines/numeric/splits.h"

#include <time.h>

enum {
    MOST_LEMMA_ROUNDS = 150,
    MOST_LINEAR_LEMMAS = 5000,
    DEEPEST_SPLIT = 12,
    DEEPEST_BLIND_SPLIT = 4,
    MOST_SIZES = 24,
    LONGEST_STRETCH = 8,
    LINEAR_MS = 8000,
    QUICK_MS = 400,
    IMPATIENT_MS = 150
};

void arguer_free(Arguer *arguer)
{
    if (arguer->stuck)
        abstraction_free(arguer->stuck);
    arguer->stuck = NULL;
}

/* Z3's limit is on the clock, which also runs while this worker waits for a core. */
static Satisfiability check_for(Abstraction *abstraction, unsigned milliseconds)
{
    const clock_t started = clock();
    Satisfiability result = UNDECIDED;
    for (unsigned stretch = 1; result == UNDECIDED && stretch <= LONGEST_STRETCH &&
                               (double)(clock() - started) / CLOCKS_PER_SEC < milliseconds * 0.7e-3;
         stretch *= 2)
        result = abstraction_check(abstraction, abstraction->whole.store->yes, milliseconds * stretch);
    return result;
}

static Outcome argue_case(Arguer *arguer, const Case *whole, size_t depth, Text *text);

static Outcome argue_both(Arguer *arguer, const Case *whole, const Term *condition, size_t depth, Text *text)
{
    text_add(text, "split");
    write_terms(text, (Terms){&condition, 1, 1});
    Outcome outcome = OUTCOME_SHOWN;
    for (size_t side = 0; side < 2 && outcome == OUTCOME_SHOWN; side++) {
        const Case half = case_split(whole, condition, side == 0);
        const Case part = case_at_its_easiest(&half);
        outcome = argue_case(arguer, &part, depth + 1, text);
    }
    return outcome;
}

static Outcome rule_out(Arguer *arguer, Abstraction *abstraction, const Comparisons *comparisons,
                        Lemmas *lemmas, Map *told)
{
    const size_t first = lemmas->statements.count;
    const Outcome outcome = find_lemmas(arguer, comparisons, lemmas);
    if (outcome != OUTCOME_SHOWN)
        return outcome;
    for (size_t i = first; i < lemmas->statements.count; i++)
        abstraction_add(abstraction, lemmas->statements.at[i]);
    const bool is_new = !map_get_pair(told, LAST(lemmas->statements), 0);
    map_put_pair(arguer->store->arena, told, LAST(lemmas->statements), 0, arguer);
    return is_new ? OUTCOME_SHOWN : OUTCOME_GAVE_UP;
}

/* A bound on a saturated command seldom depends on what is inside the saturation. */
static bool rule_out_shallowly(Arguer *arguer, Abstraction *abstraction, Lemmas *lemmas, Map *told)
{
    const Comparisons comparisons = comparisons_of(abstraction, true);
    return comparisons.is_shallow && comparisons.literals.count > 0 &&
           rule_out(arguer, abstraction, &comparisons, lemmas, told) == OUTCOME_SHOWN;
}

/* A condition to split on ends the search with OUTCOME_GAVE_UP. */
static Outcome refine(Arguer *arguer, Abstraction *abstraction, bool may_split, Lemmas *lemmas,
                      const Term **split)
{
    const size_t effort = arguer->effort > 0 ? arguer->effort : 1;
    const size_t most = (abstraction->is_boolean ? MOST_LINEAR_LEMMAS : MOST_LEMMA_ROUNDS) * effort;
    Map told = {0};
    bool is_shallow = abstraction->is_detailed;
    for (size_t round = 0; round < most; round++) {
        const Satisfiability result =
            check_for(abstraction, arguer->effort > 0 ? (unsigned)(LINEAR_MS * effort) : QUICK_MS);
        if (result != SATISFIABLE)
            return result == UNSATISFIABLE ? OUTCOME_SHOWN : OUTCOME_GAVE_UP;
        is_shallow = is_shallow && rule_out_shallowly(arguer, abstraction, lemmas, &told);
        if (is_shallow)
            continue;
        const Comparisons comparisons = comparisons_of(abstraction, false);
        if (comparisons.literals.count == 0)
            return OUTCOME_FALSE;
        *split = !may_split          ? NULL
                 : comparisons.split ? comparisons.split
                                     : discrete_condition(&abstraction->whole);
        if (*split)
            return OUTCOME_GAVE_UP;
        const Outcome outcome = rule_out(arguer, abstraction, &comparisons, lemmas, &told);
        if (outcome != OUTCOME_SHOWN)
            return outcome;
    }
    return OUTCOME_GAVE_UP;
}

static bool is_linear(const Case *whole)
{
    EACH (i, whole->conjuncts)
        if (whole->conjuncts.at[i]->nonlinear || whole->conjuncts.at[i]->opaque)
            return false;
    return true;
}

/* Z3's exact simplex is slow on many comparisons with long numbers. Those are left to lemmas, which GLPK
 * finds. */
static bool is_too_slow(Abstraction *abstraction)
{
    return is_linear(&abstraction->whole) && check_for(abstraction, IMPATIENT_MS) == UNDECIDED;
}

static Outcome argue_last_case(Arguer *arguer, Abstraction *abstraction, size_t depth, Text *text)
{
    const Case whole = abstraction->whole;
    Lemmas lemmas = {.text.arena = text->arena};
    const Term *split = NULL;
    const Outcome outcome = refine(arguer, abstraction, depth < DEEPEST_SPLIT, &lemmas, &split);
    if (outcome == OUTCOME_SHOWN)
        text_format(text, "%s%s\n", text_string(&lemmas.text),
                    abstraction->is_boolean ? "boolean" : "linear");
    if (outcome != OUTCOME_SHOWN && !split && !abstraction->is_boolean &&
        solver_has_solution(abstraction->solver)) {
        arguer_free(arguer);
        arguer->stuck = abstraction;
    } else {
        abstraction_free(abstraction);
    }
    return split ? argue_both(arguer, &whole, split, depth, text) : outcome;
}

static Outcome argue_case(Arguer *arguer, const Case *whole, size_t depth, Text *text)
{
    if (case_is_impossible(whole)) {
        text_add(text, "linear\n");
        return OUTCOME_SHOWN;
    }
    const Term *choice = depth < DEEPEST_BLIND_SPLIT ? discrete_condition(whole) : NULL;
    if (choice)
        return argue_both(arguer, whole, choice, depth, text);
    if (!arguer->is_slow) {
        Abstraction *abstraction = abstraction_new(arguer->z3, whole);
        if (!is_too_slow(abstraction))
            return argue_last_case(arguer, abstraction, depth, text);
        abstraction_free(abstraction);
        arguer->is_slow = true;
    }
    choice = depth < DEEPEST_BLIND_SPLIT ? any_discrete_condition(whole) : NULL;
    choice = choice || depth >= DEEPEST_SPLIT ? choice : buried_condition(whole);
    if (choice)
        return argue_both(arguer, whole, choice, depth, text);
    return argue_last_case(arguer,
                           (is_linear(whole) ? boolean_abstraction_new : abstraction_new)(arguer->z3, whole),
                           depth, text);
}

static Case without(const Case *whole, Terms terms, Text *text)
{
    text_add(text, "without");
    write_terms(text, terms);
    return case_without(whole, terms);
}

static bool is_shown_without(Arguer *arguer, const Case *whole, Terms terms, Text *text)
{
    const Case part = without(whole, terms, text);
    return argue_case(arguer, &part, 0, text) == OUTCOME_SHOWN;
}

/* With a number for each size, and none of the facts that have a case for each stretch of a period. The case
   that is shown comes first in a split, so the texts of the others are added in reverse. */
static bool argue_roughly(Arguer *arguer, Case whole, const Term *claim, Text *text)
{
    Text rough = {.arena = text->arena};
    whole = without(&whole, needless_in(&whole, claim), &rough);
    Terms unwanted = {0};
    const Sizes sizes = sizes_in(&whole, &unwanted);
    if (sizes.count == 0 || sizes.count > MOST_SIZES)
        return false;
    Case *too_large = NEW_ARRAY(text->arena, Case, sizes.count);
    EACH (i, sizes) {
        text_add(&rough, "split");
        write_terms(&rough, (Terms){&sizes.at[i].is_small, 1, 1});
        const Case halves[] = {case_split(&whole, sizes.at[i].is_small, true),
                               case_split(&whole, sizes.at[i].is_small, false)};
        whole = case_at_its_easiest(&halves[0]);
        too_large[i] = case_at_its_easiest(&halves[1]);
        PUSH(text->arena, unwanted, sizes.at[i].largest);
    }
    bool is_shown = is_shown_without(arguer, &whole, unwanted, &rough);
    for (size_t i = sizes.count; is_shown && i-- > 0;)
        is_shown = is_shown_without(arguer, &too_large[i], sizes.at[i].others, &rough);
    if (is_shown)
        text_add(text, rough.bytes);
    return is_shown;
}

Outcome argue_query(Arguer *arguer, Terms query, Text *text)
{
    arguer_free(arguer);
    const Case all = case_of(arguer->store, query);
    const Case whole = case_at_its_easiest(&all);
    text_add(text, "claim\n");
    arguer->is_slow = false;
    const size_t effort = arguer->effort;
    arguer->effort = 0;
    const bool is_shown = arguer->plant_claim && argue_roughly(arguer, whole, arguer->plant_claim, text);
    arguer->effort = effort;
    if (is_shown)
        return OUTCOME_SHOWN;
    arguer_free(arguer);
    arguer->is_slow = false;
    return argue_case(arguer, &whole, 0, text);
}

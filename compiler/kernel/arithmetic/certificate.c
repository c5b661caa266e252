#include "kernel/arithmetic/certificate.h"

#include "kernel/arithmetic/abstraction.h"
#include "kernel/arithmetic/claims.h"
#include "kernel/arithmetic/lemma.h"

enum { DEEPEST_SPLIT = 64 };

typedef struct Checker {
    TermStore *store;
    Words words;
    Map variables;
    Z3 *z3; /* NULL where the queries are only gathered */
    unsigned milliseconds;
    Terms queries;
} Checker;

static bool check_last_case(Checker *checker, const Case *whole)
{
    Terms lemmas = {0};
    while (take_word(&checker->words, "lemma")) {
        const Terms values = next_terms(&checker->words, checker->store, &checker->variables, SORT_REAL);
        PUSH(checker->store->arena, lemmas,
             checked_lemma(&checker->words, checker->store, values, checker->z3, checker->milliseconds));
    }
    const bool is_boolean = take_word(&checker->words, "boolean");
    if (!is_boolean && !take_word(&checker->words, "linear"))
        return false;
    if (case_is_impossible(whole))
        return true;
    Abstraction *abstraction = (is_boolean ? boolean_abstraction_new : abstraction_new)(checker->z3, whole);
    EACH (i, lemmas)
        abstraction_add(abstraction, lemmas.at[i]);
    PUSH(checker->store->arena, checker->queries, term_all(checker->store, abstraction->linear));
    const bool is_impossible = !checker->z3 || abstraction_check(abstraction, checker->store->yes,
                                                                 checker->milliseconds) == UNSATISFIABLE;
    abstraction_free(abstraction);
    return is_impossible;
}

static bool check_cases(Checker *checker, const Case *whole, size_t depth)
{
    if (take_word(&checker->words, "without")) {
        const Case part =
            case_without(whole, next_terms(&checker->words, checker->store, &checker->variables, SORT_REAL));
        return depth < DEEPEST_SPLIT && check_cases(checker, &part, depth + 1);
    }
    if (!take_word(&checker->words, "split"))
        return check_last_case(checker, whole);
    const Term *condition =
        term_all(checker->store, next_terms(&checker->words, checker->store, &checker->variables, SORT_BOOL));
    for (size_t side = 0; side < 2; side++) {
        const Case half = case_split(whole, condition, side == 0);
        const Case part = case_at_its_easiest(&half);
        if (depth == DEEPEST_SPLIT || !check_cases(checker, &part, depth + 1))
            return false;
    }
    return true;
}

static bool check_claims(Checker *checker, const Claims *claims)
{
    TermStore *store = checker->store;
    EACH (i, claims->list) {
        if (!claims->list.at[i].must_be_shown || claims->list.at[i].fails == store->no)
            continue;
        const Terms query = query_for(claims, i, take_word(&checker->words, "alone"));
        Terms terms = {0};
        visit_begin(store);
        EACH (j, query)
            visit(store, query.at[j], &terms);
        checker->variables = (Map){0};
        EACH (j, terms)
            if (terms.at[j]->op == OP_VARIABLE)
                map_put(store->arena, &checker->variables, terms.at[j]->name, terms.at[j]);
        const Case all = case_of(store, query);
        const Case whole = case_at_its_easiest(&all);
        if (!take_word(&checker->words, "claim") || !check_cases(checker, &whole, 0))
            return false;
    }
    return true;
}

static bool check(Checker *checker, const Proof *proof)
{
    checker->store = proof->model->store;
    checker->words = (Words){checker->store->arena, proof->certificate, false};
    Responses responses = {0};
    while (take_word(&checker->words, "response")) {
        PUSH(checker->store->arena, responses, checked_response(&checker->words, proof->model));
        if (!LAST(responses))
            return false;
    }
    for (size_t half = 0; half < 2; half++) {
        const Claims claims = claims_of(proof, responses, half == 0);
        if (!check_claims(checker, &claims))
            return false;
    }
    return has_no_more_words(&checker->words);
}

bool certificate_is_valid(const Proof *proof, Z3 *z3, unsigned milliseconds)
{
    return z3 && check(&(Checker){.z3 = z3, .milliseconds = milliseconds}, proof);
}

bool certificate_queries(const Proof *proof, Terms *queries)
{
    Checker checker = {0};
    const bool is_right = check(&checker, proof);
    *queries = checker.queries;
    return is_right;
}

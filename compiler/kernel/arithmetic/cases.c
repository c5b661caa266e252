#include "kernel/arithmetic/cases.h"

enum { MOST_ROUNDS = 40, MOST_SQUARES = 64, LONGEST_DEFINITION = 400 };

static void add_conjuncts(TermStore *store, const Term *formula, Map *seen, Terms *conjuncts)
{
    if (formula == store->yes || map_get_pair(seen, formula, 0))
        return;
    map_put_pair(store->arena, seen, formula, 0, formula);
    const bool negated = formula->op == OP_NOT;
    const Term *inner = negated ? formula->operands[0] : formula;
    if (inner->op == (negated ? OP_OR : OP_AND)) {
        for (size_t i = 0; i < 2; i++)
            add_conjuncts(store, negated ? term_not(store, inner->operands[i]) : inner->operands[i], seen,
                          conjuncts);
    } else {
        PUSH(store->arena, *conjuncts, map_get_pair(seen, term_not(store, formula), 0) ? store->no : formula);
    }
}

bool case_is_impossible(const Case *whole)
{
    EACH (i, whole->conjuncts)
        if (whole->conjuncts.at[i] == whole->store->no)
            return true;
    return false;
}

/* One round of definitions. */
typedef struct Definer {
    Normaliser plain;
    Definitions *found;
    Map value_of;
} Definer;

static bool leads_to(const Definer *definer, const Term *term, const Term *variable, Map *seen)
{
    if (term == variable || map_get_pair(seen, term, 0))
        return term == variable;
    map_put_pair(definer->plain.store->arena, seen, term, 0, term);
    const Term *value = term->op == OP_VARIABLE ? map_get_pair(&definer->value_of, term, 0) : NULL;
    for (size_t i = 0; i < term->count; i++)
        if (leads_to(definer, term->operands[i], variable, seen))
            return true;
    return value && leads_to(definer, value, variable, seen);
}

static bool define(Definer *definer, const Term *variable, const Term *value)
{
    Arena *arena = definer->plain.store->arena;
    if (variable->op != OP_VARIABLE || map_get_pair(&definer->value_of, variable, 0) ||
        leads_to(definer, value, variable, &(Map){0}))
        return false;
    map_put_pair(arena, &definer->value_of, variable, 0, value);
    PUSH(arena, definer->found->variables, variable);
    PUSH(arena, definer->found->values, value);
    return true;
}

static bool is_unit(Rational factor)
{
    return rational_is_whole(factor) && mpz_cmpabs_ui(mpq_numref(factor), 1) == 0;
}

/* It prefers the newest variable that stands alone, which is most often the one that the spec defines. */
static bool solve(Definer *definer, const Term *equation)
{
    TermStore *store = definer->plain.store;
    const Linear sum = literal_constraint(&definer->plain, equation).sum;
    for (size_t pass = 0; pass < 2 && sum.summands.count <= LONGEST_DEFINITION; pass++) {
        for (size_t i = sum.summands.count; i-- > 0;) {
            const Summand summand = sum.summands.at[i];
            if (summand.leaf->op != OP_VARIABLE || is_unit(summand.factor) != (pass == 0))
                continue;
            const Rational scale =
                op_evaluate(store->arena, OP_DIVIDE, rational_of(store->arena, -1), summand.factor);
            const Linear value =
                linear_add(store->arena, polynomial_of_monomial(store->arena, summand.leaf), scale, sum);
            if (map_get_pair(&definer->value_of, summand.leaf, 0))
                return false;
            if (define(definer, summand.leaf, linear_term(store, value, SORT_REAL)))
                return true;
        }
    }
    return false;
}

static bool is_definition(Definer *definer, const Term *conjunct)
{
    TermStore *store = definer->plain.store;
    if (conjunct->op == OP_NOT)
        return define(definer, conjunct->operands[0], store->no);
    if (conjunct->op != OP_EQ)
        return define(definer, conjunct, store->yes);
    const Term *const *sides = conjunct->operands;
    return compares_reals(conjunct)
               ? solve(definer, conjunct)
               : define(definer, sides[1], sides[0]) || define(definer, sides[0], sides[1]);
}

static void replace_defined(Normaliser *normaliser, const Definitions *definitions)
{
    EACH (i, definitions->variables)
        normaliser_replace(normaliser, definitions->variables.at[i], definitions->values.at[i]);
}

static Terms normal_terms(Normaliser *normaliser, Terms terms)
{
    Terms results = {0};
    EACH (i, terms)
        PUSH(normaliser->store->arena, results, normal(normaliser, terms.at[i]));
    return results;
}

/* A conjunct is put only for its occurrences inside other conjuncts, so none is used to do away with itself.
 */
static bool simplify_once(Case *whole)
{
    TermStore *store = whole->store;
    Definer definer = {.plain.store = store, .found = NEW(store->arena, Definitions)};
    Normaliser defined = {.store = store};
    Normaliser knowing = {.store = store};
    Terms kept = {0};
    EACH (i, whole->conjuncts)
        if (!is_definition(&definer, whole->conjuncts.at[i]))
            PUSH(store->arena, kept, whole->conjuncts.at[i]);
    replace_defined(&defined, definer.found);
    const bool defines = definer.found->variables.count > 0;
    for (size_t i = 0; !defines && i < kept.count; i++) {
        const bool negated = kept.at[i]->op == OP_NOT;
        normaliser_replace(&knowing, negated ? kept.at[i]->operands[0] : kept.at[i],
                           negated ? store->no : store->yes);
    }
    bool changed = defines;
    Map seen = {0};
    whole->conjuncts = (Terms){0};
    EACH (i, kept) {
        const Term *simpler = defines ? normal(&defined, kept.at[i]) : normal_inside(&knowing, kept.at[i]);
        changed |= simpler != kept.at[i];
        add_conjuncts(store, simpler, &seen, &whole->conjuncts);
    }
    if (defines) {
        whole->squares = normal_terms(&defined, whole->squares);
        definer.found->earlier = whole->definitions;
        whole->definitions = definer.found;
    }
    return changed;
}

static Case simplified(Case whole, Terms formulas)
{
    Map seen = {0};
    whole.conjuncts = (Terms){0};
    EACH (i, formulas)
        add_conjuncts(whole.store, formulas.at[i], &seen, &whole.conjuncts);
    for (size_t round = 0; round < MOST_ROUNDS && !case_is_impossible(&whole) && simplify_once(&whole);
         round++)
        continue;
    return whole;
}

Case case_of(TermStore *store, Terms formulas)
{
    Case whole = {.store = store};
    Terms all = {0};
    visit_begin(store);
    EACH (i, formulas)
        visit(store, formulas.at[i], &all);
    Normaliser normaliser = {.store = store};
    for (size_t i = 0; i < all.count && whole.squares.count < MOST_SQUARES; i++)
        if (all.at[i]->sort == SORT_REAL && is_product(all.at[i]) &&
            all.at[i]->operands[0] == all.at[i]->operands[1])
            PUSH(store->arena, whole.squares, normal(&normaliser, all.at[i]));
    return simplified(whole, normal_terms(&normaliser, formulas));
}

static const Term *with_definitions(TermStore *store, const Definitions *definitions, const Term *term)
{
    Normaliser normaliser = {.store = store};
    if (definitions)
        replace_defined(&normaliser, definitions);
    return normal(&normaliser, definitions && definitions->earlier
                                   ? with_definitions(store, definitions->earlier, term)
                                   : term);
}

const Term *case_apply(const Case *whole, const Term *term)
{
    return with_definitions(whole->store, whole->definitions, term);
}

Case case_split(const Case *whole, const Term *condition, bool truth)
{
    TermStore *store = whole->store;
    const Term *known = case_apply(whole, truth ? condition : term_not(store, condition));
    Normaliser knowing = {.store = store};
    if (known->op != OP_CONSTANT)
        normaliser_replace(&knowing, known->op == OP_NOT ? known->operands[0] : known,
                           known->op == OP_NOT ? store->no : store->yes);
    Terms formulas = normal_terms(&knowing, whole->conjuncts);
    PUSH(store->arena, formulas, known);
    Case part = *whole;
    part.squares = normal_terms(&knowing, whole->squares);
    return simplified(part, formulas);
}

/* Notes each way in which a term occurs. Anywhere but under `and`, `or` and `not`, that is both. */
static void note_polarity(Arena *arena, const Term *term, bool truth, Map *seen, Terms *variables)
{
    if (map_get_pair(seen, term, truth))
        return;
    map_put_pair(arena, seen, term, truth, term);
    if (term->op == OP_VARIABLE && term->sort == SORT_BOOL)
        PUSH(arena, *variables, term);
    for (size_t i = 0; i < term->count; i++) {
        if (term->op != OP_NOT)
            note_polarity(arena, term->operands[i], truth, seen, variables);
        if (term->op != OP_AND && term->op != OP_OR)
            note_polarity(arena, term->operands[i], !truth, seen, variables);
    }
}

Case case_at_its_easiest(const Case *whole)
{
    TermStore *store = whole->store;
    Map seen = {0};
    Terms variables = {0};
    Terms formulas = {0};
    EACH (i, whole->conjuncts)
        note_polarity(store->arena, whole->conjuncts.at[i], true, &seen, &variables);
    EACH (i, variables) {
        const bool helps_if_true = map_get_pair(&seen, variables.at[i], true) != NULL;
        if (helps_if_true != (map_get_pair(&seen, variables.at[i], false) != NULL))
            PUSH(store->arena, formulas, helps_if_true ? variables.at[i] : term_not(store, variables.at[i]));
    }
    if (formulas.count == 0)
        return *whole;
    terms_append(store->arena, &formulas, whole->conjuncts);
    const Case easier = simplified(*whole, formulas);
    return case_is_impossible(&easier) ? easier : case_at_its_easiest(&easier);
}

Case case_without(const Case *whole, Terms terms)
{
    Case part = *whole;
    part.conjuncts = (Terms){0};
    Terms unwanted = {0};
    EACH (i, terms)
        PUSH(whole->store->arena, unwanted, case_apply(whole, terms.at[i]));
    EACH (i, whole->conjuncts) {
        visit_begin(whole->store);
        visit(whole->store, whole->conjuncts.at[i], &(Terms){0});
        bool is_kept = true;
        EACH (j, unwanted)
            is_kept &= !was_visited(whole->store, unwanted.at[j]);
        if (is_kept)
            PUSH(whole->store->arena, part.conjuncts, whole->conjuncts.at[i]);
    }
    return part;
}

/* Tries the searches from the cheapest to the dearest. Some need bounds, which are then lemmas of their own.
 */
#include "engines/numeric/argue.h"

#include <math.h>

enum {
    FEW_BOXES = 200,
    MANY_BOXES = 40000,
    ENVELOPE_BOXES = 4000,
    SOLVER_MS = 100,
    MOST_BOXED_VARIABLES = 8
};

typedef struct Posed {
    Problem *problem;
    const char *text;     /* that it was read from */
    const Term *argument; /* what its one variable stands for; NULL if it has those of the comparisons */
} Posed;

/* A lemma in the variables of the problem that it was found for. */
typedef struct Found {
    const char *values, *rest, *used; /* each as text */
} Found;

/* It is kept by the problem's text, since the same comparisons come back in other queries. */
typedef struct Answer {
    Outcome outcome;
    size_t effort;
    VEC(Found) lemmas;
} Answer;

typedef struct Finder {
    Arguer *arguer;
    Arena *scratch;
    Answer *answer;
    Text certificate;
} Finder;

static Posed pose(const Finder *finder, Terms literals, Terms more)
{
    Terms all = {0};
    terms_append(finder->scratch, &all, literals);
    terms_append(finder->scratch, &all, more);
    Text text = {.arena = finder->scratch};
    write_terms(&text, all);
    return (Posed){problem_read(finder->scratch, &(Words){finder->scratch, text.bytes, false}), text.bytes,
                   NULL};
}

static Posed with_more(const Finder *finder, Posed posed, Terms more)
{
    return more.count == 0 ? posed : pose(finder, posed.problem->literals, more);
}

static const char *text_of(Arena *arena, Terms terms)
{
    Text text = {.arena = arena};
    write_terms(&text, terms);
    return text.bytes;
}

static Outcome keep(Finder *finder, Posed posed)
{
    Arena *arena = finder->arguer->store->arena;
    const Found found = {posed.argument ? text_of(arena, (Terms){&posed.argument, 1, 1}) : NULL,
                         arena_format(arena, "%s%s", posed.text, finder->certificate.bytes),
                         text_of(arena, used_literals(posed.problem))};
    PUSH(arena, finder->answer->lemmas, found);
    finder->certificate.length = 0;
    return OUTCOME_SHOWN;
}

static Posed with_ellipsoid_bounds(Finder *finder, Posed posed)
{
    const Terms guesses = ellipsoid_bounds(posed.problem);
    Terms shown = {0};
    EACH (i, guesses) {
        const Term *denied = term_not(posed.problem->store, guesses.at[i]);
        const Posed denial = with_more(finder, posed, (Terms){&denied, 1, 1});
        if (search_squares(denial.problem, 2, &finder->certificate) && keep(finder, denial) == OUTCOME_SHOWN)
            PUSH(finder->scratch, shown, guesses.at[i]);
    }
    return with_more(finder, posed, shown);
}

static Posed with_implied_bounds(Finder *finder, Posed posed)
{
    posed = with_more(finder, posed, linear_bounds(posed.problem));
    const Terms guesses = atom_bounds(posed.problem);
    EACH (i, guesses) {
        const Term *denied = term_not(posed.problem->store, guesses.at[i]);
        /* First, so that it is the one that is found to fail. */
        const Posed denial = pose(finder, (Terms){&denied, 1, 1}, posed.problem->literals);
        if (search_boxes(denial.problem, FEW_BOXES, &finder->certificate) == OUTCOME_SHOWN)
            keep(finder, denial);
    }
    return posed;
}

static const Term *number(TermStore *store, double value)
{
    return term_constant(store, SORT_REAL, rational_near(store->arena, value, 8));
}

/* Each is shown for one variable, which stands for the whole argument. */
static void add_envelope(Finder *finder, Posed posed, const Term *use, Interval range, Terms *shown)
{
    TermStore *store = posed.problem->store;
    const Term *argument = use->operands[0];
    const Term *x = term_variable(store, SORT_REAL, "v0");
    const double room = 1e-6 * (1 + interval_size(range));
    const Term *limits[] = {term_apply(store, OP_GE, x, number(store, range.low - room)),
                            term_apply(store, OP_LE, x, number(store, range.high + room))};
    const Terms guesses = function_envelope(store, use->op, x, range);
    EACH (i, guesses) {
        const Term *denied = term_not(store, guesses.at[i]);
        Posed denial = pose(finder, (Terms){limits, 2, 2}, (Terms){&denied, 1, 1});
        denial.argument = argument;
        if (search_boxes(denial.problem, ENVELOPE_BOXES, &finder->certificate) != OUTCOME_SHOWN)
            continue;
        keep(finder, denial);
        Normaliser normaliser = {.store = store};
        normaliser_replace(&normaliser, x, argument);
        PUSH(finder->scratch, *shown, normal(&normaliser, guesses.at[i]));
    }
}

static Posed with_envelopes(Finder *finder, Posed posed)
{
    Relaxation *relaxation = relaxation_new(posed.problem);
    Terms shown = {0};
    if (relaxation)
        relax(relaxation);
    for (size_t i = 0; relaxation && i < relaxation->nodes.count; i++) {
        const Term *use = relaxation->nodes.at[i].term;
        if (!op_is_transcendental(use->op) || use->operands[0]->nonlinear || use->operands[0]->opaque)
            continue;
        const Interval range = operand_range(relaxation, i, 0);
        if (interval_is_bounded(range) && range.high - range.low > 1e-9)
            add_envelope(finder, posed, use, range, &shown);
    }
    return with_more(finder, posed, shown);
}

static Outcome by_boxes(Finder *finder, Posed posed, size_t most)
{
    const Outcome outcome = search_boxes(posed.problem, most, &finder->certificate);
    return outcome == OUTCOME_SHOWN ? keep(finder, posed) : outcome;
}

static Outcome by_solver(Finder *finder, Posed posed, bool is_exact)
{
    const Posed fresh = pose(finder, posed.problem->literals, (Terms){0});
    const Satisfiability result =
        ask_solver(fresh.problem, finder->arguer->z3,
                   (unsigned)(SOLVER_MS * finder->arguer->effort * finder->arguer->effort));
    if (result != UNSATISFIABLE)
        return result == SATISFIABLE && is_exact ? OUTCOME_FALSE : OUTCOME_GAVE_UP;
    text_add(&finder->certificate, "solver\n");
    return keep(finder, fresh);
}

static bool has_transcendental(TermStore *store, Terms literals)
{
    Terms terms = {0};
    visit_begin(store);
    EACH (i, literals)
        visit(store, literals.at[i], &terms);
    EACH (i, terms)
        if (op_is_transcendental(terms.at[i]->op))
            return true;
    return false;
}

/* There may be thousands of these, so each is stated with no more than it needs. */
static Outcome search_linearly(Finder *finder, Posed posed, size_t certain)
{
    if (!search_sums(posed.problem, certain, &finder->certificate))
        return OUTCOME_GAVE_UP;
    const Posed brief = pose(finder, used_literals(posed.problem), (Terms){0});
    Text shorter = {.arena = finder->scratch};
    if (!search_sums(brief.problem, 0, &shorter))
        return keep(finder, posed);
    finder->certificate = shorter;
    return keep(finder, brief);
}

static Outcome search(Finder *finder, Posed posed, const double *point)
{
    Text *certificate = &finder->certificate;
    if (seems_to_hold_at(posed.problem, point))
        return OUTCOME_FALSE;
    if (search_products(posed.problem, certificate) || search_squares(posed.problem, 2, certificate))
        return keep(finder, posed);
    const Posed boxed = with_implied_bounds(finder, with_ellipsoid_bounds(finder, posed));
    Outcome outcome = by_boxes(finder, boxed, FEW_BOXES);
    if (outcome != OUTCOME_GAVE_UP)
        return outcome;
    const bool is_polynomial = !has_transcendental(posed.problem->store, posed.problem->literals);
    const Posed enveloped = with_envelopes(finder, boxed);
    if (enveloped.problem != posed.problem && search_squares(enveloped.problem, 2, certificate))
        return keep(finder, enveloped);
    if (finder->arguer->effort == 0)
        return OUTCOME_GAVE_UP;
    const Relaxation *relaxation = relaxation_new(boxed.problem);
    if (relaxation && relaxation->variables <= MOST_BOXED_VARIABLES / 2 + finder->arguer->effort / 2)
        outcome = by_boxes(finder, boxed, MANY_BOXES * finder->arguer->effort);
    if (outcome == OUTCOME_GAVE_UP)
        outcome = by_solver(finder, posed, is_polynomial);
    if (outcome == OUTCOME_GAVE_UP && search_squares(enveloped.problem, 4, certificate))
        return keep(finder, enveloped);
    return outcome;
}

Outcome find_lemmas(Arguer *arguer, const Comparisons *comparisons, Lemmas *lemmas)
{
    TermStore *store = arguer->store;
    const char *key = text_of(store->arena, comparisons->literals);
    Answer *answer = map_get(&arguer->answers, key);
    if (!answer || (answer->outcome == OUTCOME_GAVE_UP && answer->effort < arguer->effort)) {
        Arena scratch = {0};
        answer = arena_copy(store->arena, &(Answer){.effort = arguer->effort}, sizeof(Answer));
        Finder finder = {arguer, &scratch, answer, {.arena = &scratch}};
        const Posed posed = pose(&finder, comparisons->literals, (Terms){0});
        answer->outcome = comparisons->point ? search(&finder, posed, comparisons->point)
                                             : search_linearly(&finder, posed, comparisons->certain);
        map_put(store->arena, &arguer->answers, key, answer);
        arena_release(&scratch);
    }
    for (size_t i = 0; answer->outcome == OUTCOME_SHOWN && i < answer->lemmas.count; i++) {
        const Found found = answer->lemmas.at[i];
        const Terms values = found.values
                                 ? lemma_instances(found.values, SORT_REAL, store, comparisons->values)
                                 : comparisons->values;
        text_format(&lemmas->text, "lemma%s%s", text_of(store->arena, values), found.rest);
        PUSH(store->arena, lemmas->statements,
             term_not(store, term_all(store, lemma_instances(found.used, SORT_BOOL, store, values))));
    }
    return answer->outcome;
}

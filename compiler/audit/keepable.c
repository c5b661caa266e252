/* Results that a contract uses linearly are eliminated exactly. For each other one a term is guessed that
   gives a fitting value in the situation at hand, and the situations in which that guess fits are added to
   the formula. */
#include "audit/keepable.h"

#include "logic/enclosure.h"
#include "logic/linear.h"
#include "logic/purify.h"
#include "lower/markers.h"
#include "regions/region.h"

enum { QUERY_MS = 1000, MOST_GUESSES = 12 };

/* Clauses that share no result with the others, so that their cases do not multiply. */
typedef struct Group {
    const Term *clauses;
    Terms results;
    const Term *covered;
    bool is_exact;
} Group;

struct Keepable {
    Logic logic;
    const Transition *transition;
    Map is_result, has_result;
    Indices clauses;
    VEC(Group) groups;
    const Term *idle; /* nothing of the contract is due */
};

static bool has_result(Keepable *keepable, const Term *term)
{
    const bool *known = map_get_pair(&keepable->has_result, term, 0);
    if (known)
        return *known;
    bool found = map_get_pair(&keepable->is_result, term, 0) != NULL;
    for (size_t i = 0; i < term->count && !found; i++)
        found = has_result(keepable, term->operands[i]);
    Arena *arena = keepable->logic.store->arena;
    map_put_pair(arena, &keepable->has_result, term, 0, arena_copy(arena, &found, sizeof found));
    return found;
}

static Terms subterms_of(TermStore *store, const Term *term)
{
    Terms terms = {0};
    visit_begin(store);
    visit(store, term, &terms);
    return terms;
}

static const Term *substitute(TermStore *store, const Term *term, Terms from, Terms to)
{
    rewrite_begin(store);
    EACH (i, from)
        rewrite_set(store, from.at[i], to.at[i]);
    return rewrite(store, term);
}

/* The results under a product, a quotient, a root or a call. */
static Terms nonlinear_results(Keepable *keepable, const Term *clauses)
{
    TermStore *store = keepable->logic.store;
    const Terms terms = subterms_of(store, clauses);
    Terms under = {0};
    visit_begin(store);
    EACH (i, terms) {
        const Term *term = terms.at[i];
        const bool is_product = term->op == OP_MULTIPLY && !term->operands[0]->value;
        if (is_product || (op_is_division(term->op) && !term->operands[1]->value) || term->op == OP_CALL ||
            term->op == OP_SQRT || op_is_transcendental(term->op))
            visit(store, term, &under);
    }
    Terms results = {0};
    EACH (i, under)
        if (map_get_pair(&keepable->is_result, under.at[i], 0))
            PUSH(store->arena, results, under.at[i]);
    return results;
}

/* For clauses that are linear in their results. All that has no result in it is one variable meanwhile. */
static const Term *eliminate_results(Keepable *keepable, const Term *clauses)
{
    TermStore *store = keepable->logic.store;
    if (!has_result(keepable, clauses))
        return clauses;
    const Terms terms = subterms_of(store, clauses);
    Terms given = {0};
    Terms names = {0};
    EACH (i, terms) {
        for (size_t j = 0; has_result(keepable, terms.at[i]) && j < terms.at[i]->count; j++) {
            const Term *operand = terms.at[i]->operands[j];
            if (operand->value || has_result(keepable, operand) || terms_contain(given, operand))
                continue;
            PUSH(store->arena, given, operand);
            PUSH(store->arena, names, term_variable(store, operand->sort, "given"));
        }
    }
    const Region region =
        region_project(&keepable->logic, store->yes, substitute(store, clauses, given, names), names);
    return substitute(store, region_term(store, region_simplify(&keepable->logic, store->yes, region)), names,
                      given);
}

static void add_to_groups(Keepable *keepable, const Term *clause)
{
    TermStore *store = keepable->logic.store;
    Group joined = {.clauses = clause, .covered = store->no};
    const Terms variables = variables_of(store, clause);
    EACH (i, variables)
        if (has_result(keepable, variables.at[i]))
            PUSH(store->arena, joined.results, variables.at[i]);
    size_t kept = 0;
    EACH (i, keepable->groups) {
        const Group group = keepable->groups.at[i];
        bool shares = false;
        EACH (j, group.results)
            shares |= terms_contain(variables, group.results.at[j]);
        if (!shares) {
            keepable->groups.at[kept++] = group;
            continue;
        }
        joined.clauses = term_and(store, group.clauses, joined.clauses);
        EACH (j, group.results)
            if (!terms_contain(joined.results, group.results.at[j]))
                PUSH(store->arena, joined.results, group.results.at[j]);
    }
    keepable->groups.count = kept;
    PUSH(store->arena, keepable->groups, joined);
}

/* `excuse`, which has no result, or else `formula` must hold. */
static void split(Keepable *keepable, const Term *excuse, const Term *formula)
{
    TermStore *store = keepable->logic.store;
    const Term *const *x = formula->operands;
    if (formula->op == OP_AND) {
        split(keepable, excuse, x[0]);
        split(keepable, excuse, x[1]);
    } else if (formula->op == OP_OR && !has_result(keepable, x[0])) {
        split(keepable, term_or(store, excuse, x[0]), x[1]);
    } else if (formula != store->yes) {
        add_to_groups(keepable, term_or(store, excuse, formula));
    }
}

static bool is_promised(const Check *marker, const Check *fact)
{
    const TrustedContract *promise = marker->origin;
    if (promise->function)
        return fact->kind == CHECK_CALL && fact->origin == promise->function;
    for (size_t i = 0; promise->statement && i < promise->statement->ensures.count; i++)
        if (fact->origin == promise->statement->ensures.at[i])
            return true;
    return !promise->statement && (fact->kind == CHECK_GUARANTEE || fact->kind == CHECK_RANGE);
}

static bool ends_contract(const Check *marker, const Check *check)
{
    const Function *function = ((const TrustedContract *)marker->origin)->function;
    return check->scope != marker->scope || (function && check->kind == CHECK_MARKER &&
                                             ((const TrustedContract *)check->origin)->function == function);
}

/* The events from the marker to the contract's last. */
static Events events_of(const Transition *transition, const Check *marker)
{
    const size_t first = transition->events_of[marker->index].at[0] + 1;
    Events events = {transition->events.at + first, 0, 0};
    for (size_t i = 0; first + i < transition->events.count &&
                       !(events.at[i].check && ends_contract(marker, events.at[i].check));
         i++)
        events.count = events.at[i].check && is_promised(marker, events.at[i].check) ? i + 1 : events.count;
    return events;
}

static const Term *results_fit(Keepable *keepable, const Check *marker)
{
    const TrustedContract *promise = marker->origin;
    TermStore *store = keepable->logic.store;
    Terms fit = {0};
    EACH (i, keepable->transition->inputs) {
        const Input *input = &keepable->transition->inputs.at[i];
        const Call *call = input->origin.call;
        const bool is_one_call = promise->statement || promise->function;
        if (!call || !(is_one_call ? call->index == promise->call
                                   : call->kind == CALL_STEP && call->scope == marker->scope))
            continue;
        map_put_pair(store->arena, &keepable->is_result, input->variable, 0, input);
        PUSH(store->arena, fit, term_within(store, input->variable, origin_type(input->origin)));
        PUSH(store->arena, fit, term_well_typed(store, input->variable, origin_type(input->origin)));
    }
    return term_all(store, fit);
}

/* An extern fun that the contract calls may be given a result, so its value is written as the call. */
static const Term *with_calls(const Keepable *keepable, Events events, const Term *formula)
{
    const Transition *transition = keepable->transition;
    TermStore *store = transition->store;
    for (size_t i = transition->side_facts.count; i-- > 0;) {
        SideFact fact = transition->side_facts.at[i];
        const Event *event = &transition->events.at[fact.event];
        if (event < events.at || event >= events.at + events.count ||
            map_get_pair(&keepable->is_result, fact.result, 0))
            continue;
        const Terms terms = subterms_of(store, event->holds);
        EACH (j, terms)
            if (terms.at[j]->op == OP_CALL)
                formula =
                    substitute(store, formula, (Terms){&fact.result, 1, 1}, (Terms){&terms.at[j], 1, 1});
    }
    return formula;
}

static const Term *contract_of(Keepable *keepable, const Check *marker)
{
    TermStore *store = keepable->logic.store;
    const Events events = events_of(keepable->transition, marker);
    const Term *fit = results_fit(keepable, marker);
    Terms promised = {0};
    Terms of_calls = {0};
    EACH (i, events) {
        const Check *check = events.at[i].check;
        if (check && is_promised(marker, check)) {
            PUSH(store->arena, promised, events.at[i].holds);
            PUSH(store->arena, keepable->clauses, check->index);
        } else if (check && check->kind == CHECK_CALL && check->origin) {
            PUSH(store->arena, of_calls, events.at[i].holds);
        }
    }
    return term_and(store, fit,
                    with_calls(keepable, events,
                               term_implies(store, term_all(store, of_calls), term_all(store, promised))));
}

/* Said outright, this lets a model pass over the ticks at which nothing is due. */
static const Term *when_idle(const Transition *transition, const Term *contract)
{
    TermStore *store = transition->store;
    const Terms variables = variables_of(store, contract);
    const Term *idle = store->yes;
    rewrite_begin(store);
    EACH (i, transition->dues) {
        rewrite_set(store, transition->dues.at[i].variable, store->no);
        if (terms_contain(variables, transition->dues.at[i].variable))
            idle = term_and(store, idle, term_not(store, transition->dues.at[i].variable));
    }
    return rewrite(store, contract) == store->yes ? idle : store->no;
}

Keepable *keepable_new(Z3 *z3, const Transition *transition, const Check *promise)
{
    TermStore *store = transition->store;
    Keepable *keepable = NEW(store->arena, Keepable);
    *keepable = (Keepable){.logic = {.z3 = z3, .store = store}, .transition = transition};
    const Term *contract = contract_of(keepable, promise);
    keepable->idle = when_idle(transition, contract->op == OP_AND ? contract->operands[1] : contract);
    split(keepable, store->no, contract);
    EACH (i, keepable->groups) {
        Group *group = &keepable->groups.at[i];
        group->is_exact = nonlinear_results(keepable, group->clauses).count == 0;
        group->covered = group->is_exact ? eliminate_results(keepable, group->clauses) : store->no;
    }
    return keepable;
}

Indices keepable_clauses(const Keepable *keepable)
{
    return keepable->clauses;
}

const Term *keepable_formula(const Keepable *keepable)
{
    TermStore *store = keepable->logic.store;
    Terms all = {0};
    EACH (i, keepable->groups)
        PUSH(store->arena, all, keepable->groups.at[i].covered);
    return term_or(store, keepable->idle, term_all(store, all));
}

static const Term *in_situation(const Keepable *keepable, const Term *formula, const Map *situation)
{
    TermStore *store = keepable->logic.store;
    const Terms variables = variables_of(store, formula);
    rewrite_begin(store);
    EACH (i, variables)
        if (!map_get_pair(&keepable->is_result, variables.at[i], 0) &&
            map_get_pair(situation, variables.at[i], 0))
            rewrite_set(store, variables.at[i], map_get_pair(situation, variables.at[i], 0));
    return rewrite(store, formula);
}

/* With a `result`, `*value` becomes its value in the solution. */
static Satisfiability can_hold(const Keepable *keepable, const Term *formula, const Term *result,
                               const Term **value)
{
    TermStore *store = keepable->logic.store;
    Terms known = {0};
    Purifier purifier = {.store = store, .prefix = "", .known = &known, .nonlinear = formula->nonlinear};
    const Term *pure = purify(&purifier, formula);
    Solver *solver = solver_new(keepable->logic.z3, store);
    const Satisfiability answer =
        solver_check(solver, term_and(store, pure, term_all(store, known)), (Terms){0}, QUERY_MS);
    if (answer == SATISFIABLE && result)
        *value = solver_value(solver, result);
    solver_free(solver);
    return answer;
}

/* A slow part's output is its result where the part is due. */
static const Term *as_written(const Keepable *keepable, const Term *term)
{
    TermStore *store = keepable->logic.store;
    rewrite_begin(store);
    EACH (i, keepable->transition->dues)
        rewrite_set(store, keepable->transition->dues.at[i].variable, store->yes);
    return rewrite(store, term);
}

/* The value of `result` at which `comparison` turns; NULL if other results bear on that. */
static const Term *turning_point(Keepable *keepable, const Term *comparison, const Term *result)
{
    TermStore *store = keepable->logic.store;
    Arena *arena = store->arena;
    const Linear sum = constraint_of(arena, comparison).sum;
    const Rational factor = linear_factor(sum, result);
    if (!factor)
        return NULL;
    const Linear point = linear_add(arena, linear_of(arena, result),
                                    op_evaluate(arena, OP_DIVIDE, rational_of(arena, -1), factor), sum);
    bool fits = result->sort == SORT_REAL || rational_is_whole(point.constant);
    EACH (i, point.summands) {
        const Summand summand = point.summands.at[i];
        fits &= !has_result(keepable, summand.leaf) &&
                (result->sort == SORT_REAL ||
                 (summand.leaf->sort == SORT_INT && rational_is_whole(summand.factor)));
    }
    return fits ? linear_term(store, point, result->sort) : NULL;
}

/* What equations give it, then 0, its last value, and the ends of its inequalities. */
static Terms guesses_for(Keepable *keepable, const Term *clauses, const Term *result)
{
    TermStore *store = keepable->logic.store;
    const Terms terms = subterms_of(store, as_written(keepable, clauses));
    const Origin origin = transition_input(keepable->transition, result)->origin;
    Terms guesses = {0};
    Terms ends = {0};
    EACH (i, terms) {
        const Term *point = terms.at[i]->op != OP_NOT && is_constraint(terms.at[i])
                                ? turning_point(keepable, terms.at[i], result)
                                : NULL;
        Terms *list = terms.at[i]->op == OP_EQ ? &guesses : &ends;
        if (point && !terms_contain(*list, point))
            PUSH(store->arena, *list, point);
    }
    PUSH(store->arena, guesses, term_number(store, result->sort, 0));
    EACH (i, keepable->transition->states)
        if (keepable->transition->states.at[i].cell == origin.cell &&
            keepable->transition->states.at[i].leaf == origin.leaf)
            PUSH(store->arena, guesses, keepable->transition->states.at[i].variable);
    EACH (i, ends)
        PUSH(store->arena, guesses, ends.at[i]);
    return guesses;
}

/* `clauses` with a guess for one of `results`; NULL if they cannot be shown to hold. */
static const Term *with_a_guess(Keepable *keepable, const Term *clauses, Terms results, const Map *situation)
{
    TermStore *store = keepable->logic.store;
    for (size_t rank = 0; rank < MOST_GUESSES; rank++) {
        EACH (i, results) {
            const Terms guesses = guesses_for(keepable, clauses, results.at[i]);
            const Term *guessed = rank < guesses.count
                                      ? substitute(store, clauses, (Terms){&results.at[i], 1, 1},
                                                   (Terms){&guesses.at[rank], 1, 1})
                                      : store->no;
            if (can_hold(keepable, in_situation(keepable, guessed, situation), NULL, NULL) == SATISFIABLE)
                return guessed;
        }
    }
    const Term *value = NULL;
    can_hold(keepable, in_situation(keepable, clauses, situation), results.at[0], &value);
    return value ? substitute(store, clauses, (Terms){results.at, 1, 1}, (Terms){&value, 1, 1}) : NULL;
}

static Keeping examine_group(Keepable *keepable, Group *group, const Map *situation)
{
    TermStore *store = keepable->logic.store;
    const Term *here = in_situation(keepable, group->is_exact ? group->covered : group->clauses, situation);
    const Satisfiability possible = can_hold(keepable, here, NULL, NULL);
    if (possible != SATISFIABLE || group->is_exact)
        return possible == UNSATISFIABLE ? KEEPING_IMPOSSIBLE : KEEPING_UNSURE;
    const Term *clauses = group->clauses;
    for (Terms results; clauses && (results = nonlinear_results(keepable, clauses)).count > 0;)
        clauses = with_a_guess(keepable, clauses, results, situation);
    if (!clauses)
        return KEEPING_UNSURE;
    group->covered = term_or(store, group->covered, eliminate_results(keepable, clauses));
    return KEEPING_LEARNED;
}

Keeping keepable_examine(Keepable *keepable, const Map *situation)
{
    Keeping outcome = KEEPING_UNSURE;
    Map enclosures = {0};
    EACH (i, keepable->groups) {
        Group *group = &keepable->groups.at[i];
        if (surely_is(keepable->logic.store->arena, &enclosures,
                      in_situation(keepable, group->covered, situation), true))
            continue;
        const Keeping keeping = examine_group(keepable, group, situation);
        if (keeping == KEEPING_IMPOSSIBLE)
            return keeping;
        outcome = keeping == KEEPING_LEARNED ? keeping : outcome;
    }
    return outcome;
}

#include "kernel/arithmetic/abstraction.h"

enum { MOST_DETAILED_FUNCTIONS = 12 };

static bool is_function(const Term *term)
{
    return term->op == OP_SQRT || term->op == OP_CALL || op_is_transcendental(term->op);
}

static bool needs_a_variable(const Term *term)
{
    return is_function(term) || is_product(term) ||
           (op_is_division(term->op) && term->operands[1]->op != OP_CONSTANT);
}

static const Term *new_variable(TermStore *store, Sort sort)
{
    return term_variable(store, sort, arena_format(store->arena, "term:%u", (unsigned)store->count));
}

static const Term *as_boolean(Abstraction *abstraction, const Term *term)
{
    TermStore *store = abstraction->whole.store;
    const Term *result = term->count > 0 ? map_get_pair(&abstraction->abstracts, term, 0) : term;
    if (result)
        return result;
    const Term **operands = NEW_ARRAY(store->arena, const Term *, term->count);
    for (size_t i = 0; i < term->count; i++)
        operands[i] = as_boolean(abstraction, term->operands[i]);
    const bool is_hidden = compares_reals(term) || needs_a_variable(term);
    result = is_hidden ? new_variable(store, term->sort) : term_rebuild(store, term, operands);
    if ((term->op == OP_IF && term->sort == SORT_REAL) || (compares_reals(term) && term->op == OP_EQ))
        PUSH(store->arena, abstraction->undescribed, term);
    map_put_pair(store->arena, &abstraction->abstracts, term, 0, result);
    return result;
}

const Term *abstracted(Abstraction *abstraction, const Term *term)
{
    if (abstraction->is_boolean)
        return as_boolean(abstraction, term);
    TermStore *store = abstraction->whole.store;
    const Term *result =
        term->nonlinear || term->opaque ? map_get_pair(&abstraction->abstracts, term, 0) : term;
    if (result)
        return result;
    const Term **operands = NEW_ARRAY(store->arena, const Term *, term->count);
    for (size_t i = 0; i < term->count; i++)
        operands[i] = abstracted(abstraction, term->operands[i]);
    if (needs_a_variable(term)) {
        result = new_variable(store, term->sort);
        PUSH(store->arena, abstraction->undescribed, term);
    } else {
        result = term_rebuild(store, term, operands);
    }
    map_put_pair(store->arena, &abstraction->abstracts, term, 0, result);
    return result;
}

static const Term *tell(Abstraction *abstraction, const Term *normal_formula)
{
    const Term *formula = abstraction->is_boolean ? normal_formula
                                                  : without_extremes(&abstraction->normaliser,
                                                                     &abstraction->lifted, normal_formula);
    PUSH(abstraction->whole.store->arena, abstraction->linear, abstracted(abstraction, formula));
    if (abstraction->solver)
        solver_assert(abstraction->solver, LAST(abstraction->linear));
    return formula;
}

static void tell_facts(Abstraction *abstraction, Terms facts)
{
    EACH (i, facts)
        tell(abstraction, normal(&abstraction->normaliser, facts.at[i]));
}

/* What is said of an atom may bring in products, but of those no more than a sign is said. */
static void describe_new_atoms(Abstraction *abstraction)
{
    while (abstraction->undescribed.count > 0) {
        Terms facts = {0};
        const Term *atom = abstraction->undescribed.at[--abstraction->undescribed.count];
        describe_atom(abstraction->whole.store, atom, &facts);
        tell_facts(abstraction, facts);
    }
}

Abstraction *abstraction_new(Z3 *z3, const Case *whole)
{
    TermStore *store = whole->store;
    Abstraction *abstraction = NEW(store->arena, Abstraction);
    *abstraction = (Abstraction){
        .whole = *whole, .normaliser.store = store, .solver = z3 ? solver_new(z3, store) : NULL};
    EACH (i, whole->conjuncts) {
        const Term *conjunct = tell(abstraction, whole->conjuncts.at[i]);
        PUSH(store->arena, abstraction->conjuncts, conjunct);
    }
    Terms uses = {0};
    EACH (i, abstraction->undescribed)
        if (is_function(abstraction->undescribed.at[i]))
            PUSH(store->arena, uses, abstraction->undescribed.at[i]);
    abstraction->is_detailed = uses.count <= MOST_DETAILED_FUNCTIONS;
    Terms facts = {0};
    if (abstraction->is_detailed)
        relate_functions(&abstraction->normaliser, uses, &facts);
    EACH (i, whole->squares)
        PUSH(store->arena, facts,
             term_apply(store, OP_GE, whole->squares.at[i], term_number(store, SORT_REAL, 0)));
    tell_facts(abstraction, facts);
    describe_new_atoms(abstraction);
    return abstraction;
}

Abstraction *boolean_abstraction_new(Z3 *z3, const Case *whole)
{
    TermStore *store = whole->store;
    Abstraction *abstraction = NEW(store->arena, Abstraction);
    *abstraction = (Abstraction){.whole = *whole,
                                 .normaliser.store = store,
                                 .solver = z3 ? solver_new(z3, store) : NULL,
                                 .is_boolean = true};
    EACH (i, whole->conjuncts) {
        const Term *conjunct =
            tell(abstraction,
                 without_extremes(&abstraction->normaliser, &abstraction->lifted, whole->conjuncts.at[i]));
        PUSH(store->arena, abstraction->conjuncts, conjunct);
    }
    describe_new_atoms(abstraction);
    return abstraction;
}

void abstraction_free(Abstraction *abstraction)
{
    if (abstraction->solver)
        solver_free(abstraction->solver);
}

void abstraction_add(Abstraction *abstraction, const Term *true_formula)
{
    tell(abstraction, case_apply(&abstraction->whole, true_formula));
    describe_new_atoms(abstraction);
}

Satisfiability abstraction_check(Abstraction *abstraction, const Term *normal_formula, unsigned milliseconds)
{
    const Term *formula = abstracted(
        abstraction, without_extremes(&abstraction->normaliser, &abstraction->lifted, normal_formula));
    describe_new_atoms(abstraction);
    return solver_check(abstraction->solver, formula, (Terms){0}, milliseconds);
}

#include "kernel/arithmetic/lemma.h"

#include "logic/purify.h"

static bool is_literal(const Term *formula)
{
    return formula->op == OP_NOT ? compares_reals(formula->operands[0]) && formula->operands[0]->op != OP_EQ
                                 : compares_reals(formula);
}

static bool occurs(TermStore *store, const Term *variable, Linear sum)
{
    Terms found = {0};
    visit_begin(store);
    EACH (i, sum.summands)
        visit(store, sum.summands.at[i].leaf, &found);
    return was_visited(store, variable);
}

/* The variable with the highest number among those that it gives a value to; or NULL. */
static const Term *solve_for_last(TermStore *store, Linear sum, Linear *value)
{
    Arena *arena = store->arena;
    const Term *last = NULL;
    EACH (i, sum.summands) {
        const Summand summand = sum.summands.at[i];
        if (summand.leaf->op != OP_VARIABLE ||
            (last && number_in(last->name + 1) > number_in(summand.leaf->name + 1)))
            continue;
        const Rational scale = op_evaluate(arena, OP_DIVIDE, rational_of(arena, -1), summand.factor);
        const Linear rest = linear_add(arena, polynomial_of_monomial(arena, summand.leaf), scale, sum);
        if (!occurs(store, summand.leaf, rest) &&
            (polynomial_degree(rest) <= 1 || mpz_cmpabs(mpq_numref(scale), mpq_denref(scale)) == 0)) {
            last = summand.leaf;
            *value = rest;
        }
    }
    return last;
}

static void eliminate(Problem *problem, size_t equation)
{
    TermStore *store = problem->store;
    const Given source = problem->givens.at[equation];
    Linear value;
    const Term *variable = solve_for_last(store, source.constraint.sum, &value);
    if (!variable)
        return;
    Normaliser normaliser = {.store = store};
    normaliser_replace(&normaliser, variable, linear_term(store, value, SORT_REAL));
    EACH (i, problem->givens) {
        Given *given = &problem->givens.at[i];
        if (!occurs(store, variable, given->constraint.sum))
            continue;
        given->constraint.sum =
            polynomial_of(&normaliser, linear_term(store, given->constraint.sum, SORT_REAL));
        given->equations = indices_sorted(store->arena, given->equations);
        PUSH(store->arena, given->equations, equation);
        EACH (j, source.equations)
            PUSH(store->arena, given->equations, source.equations.at[j]);
    }
}

Problem *problem_read(Arena *arena, Words *words)
{
    Problem *problem = NEW(arena, Problem);
    problem->normaliser.store = problem->store = term_store_new(arena);
    const Terms literals = problem->literals =
        next_terms(words, problem->store, &problem->variables, SORT_BOOL);
    EACH (i, literals) {
        const bool is_constant = literals.at[i]->op == OP_CONSTANT;
        words->failed |= !is_constant && !is_literal(literals.at[i]);
        if (words->failed)
            return problem;
        const Constraint constraint =
            is_constant ? (Constraint){polynomial_number(arena, literals.at[i] == problem->store->no),
                                       AT_MOST_ZERO, NULL}
                        : literal_constraint(&problem->normaliser, literals.at[i]);
        PUSH(arena, problem->givens, ((Given){.constraint = constraint}));
    }
    EACH (i, problem->givens)
        if (problem->givens.at[i].constraint.relation == IS_ZERO)
            eliminate(problem, i);
    return problem;
}

Constraint use_given(Problem *problem, size_t place)
{
    Given *given = &problem->givens.at[place];
    given->is_used = true;
    EACH (i, given->equations)
        problem->givens.at[given->equations.at[i]].is_used = true;
    return given->constraint;
}

Satisfiability ask_solver(Problem *problem, Z3 *z3, unsigned milliseconds)
{
    TermStore *store = problem->store;
    Terms formulas = {0};
    Purifier purifier = {.store = store, .prefix = "", .known = &formulas, .nonlinear = true};
    EACH (i, problem->givens) {
        const Term *pure = purify(&purifier, constraint_literal(store, use_given(problem, i)));
        PUSH(store->arena, formulas, pure);
    }
    if (!z3)
        return UNSATISFIABLE;
    Solver *solver = solver_new(z3, store);
    const Satisfiability result = solver_check(solver, term_all(store, formulas), (Terms){0}, milliseconds);
    solver_free(solver);
    return result;
}

Terms lemma_instances(const char *text, Sort sort, TermStore *store, Terms values)
{
    Map variables = {0};
    EACH (i, values)
        map_put(store->arena, &variables, arena_format(store->arena, "v%zu", i), values.at[i]);
    return next_terms(&(Words){store->arena, text, false}, store, &variables, sort);
}

Terms used_literals(const Problem *problem)
{
    Terms used = {0};
    EACH (i, problem->givens)
        if (problem->givens.at[i].is_used)
            PUSH(problem->store->arena, used, problem->literals.at[i]);
    return used;
}

static const Term *lemma_statement(const Problem *problem, TermStore *store, Terms values)
{
    const Terms used = used_literals(problem);
    Text text = {.arena = problem->store->arena};
    write_terms(&text, used);
    const Terms instances = lemma_instances(text.bytes, SORT_BOOL, store, values);
    return instances.count == used.count ? term_not(store, term_all(store, instances)) : store->yes;
}

const Term *checked_lemma(Words *words, TermStore *store, Terms values, Z3 *z3, unsigned milliseconds)
{
    Arena scratch = {0};
    Words own = {&scratch, words->rest, words->failed};
    Problem *problem = problem_read(&scratch, &own);
    const bool is_right =
        take_word(&own, "squares") ? check_squares(problem, &own)
        : take_word(&own, "boxes")
            ? check_boxes(problem, &own)
            : take_word(&own, "solver") && ask_solver(problem, z3, milliseconds) == UNSATISFIABLE;
    words->rest = own.rest;
    words->failed |= own.failed || !is_right;
    const Term *statement = words->failed ? NULL : lemma_statement(problem, store, values);
    arena_release(&scratch);
    return statement;
}

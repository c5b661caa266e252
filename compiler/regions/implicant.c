#include "logic/linear.h"
#include "regions/cube.h"

typedef struct Explainer {
    const Logic *logic;
    Solver *solved;
    Cube cube;
    Map explained, resolved;
} Explainer;

static void explain(Explainer *explainer, const Term *formula);

bool terms_contain(Terms terms, const Term *term)
{
    EACH (i, terms)
        if (terms.at[i] == term)
            return true;
    return false;
}

Terms variables_of(TermStore *store, const Term *term)
{
    Terms nodes = {0};
    Terms variables = {0};
    visit_begin(store);
    visit(store, term, &nodes);
    EACH (i, nodes)
        if (nodes.at[i]->op == OP_VARIABLE)
            PUSH(store->arena, variables, nodes.at[i]);
    return variables;
}

static void add_literal(Explainer *explainer, const Term *literal)
{
    if (literal->op != OP_CONSTANT && !terms_contain(explainer->cube, literal))
        PUSH(explainer->logic->store->arena, explainer->cube, literal);
}

static const Term *taken_side(Explainer *explainer, const Term *choice)
{
    explain(explainer, choice->operands[0]);
    return choice->operands[solver_holds(explainer->solved, choice->operands[0]) ? 1 : 2];
}

/* A number with each choice made, and each enum fixed, as in the solution. */
static const Term *resolve(Explainer *explainer, const Term *number)
{
    TermStore *store = explainer->logic->store;
    const Term *result = map_get_pair(&explainer->resolved, number, 0);
    if (result)
        return result;
    if (number->op == OP_IF) {
        result = resolve(explainer, taken_side(explainer, number));
    } else if (map_get_pair(&explainer->logic->enums, number, 0)) {
        result = solver_value(explainer->solved, number);
        add_literal(explainer, term_apply(store, OP_EQ, number, result));
    } else {
        const Term *operands[2] = {NULL, NULL};
        for (size_t i = 0; i < number->count; i++)
            operands[i] = resolve(explainer, number->operands[i]);
        result = term_rebuild(store, number, operands);
    }
    map_put_pair(store->arena, &explainer->resolved, number, 0, result);
    return result;
}

static void explain_comparison(Explainer *explainer, const Term *atom, bool holds)
{
    TermStore *store = explainer->logic->store;
    const Term *left = resolve(explainer, atom->operands[0]);
    const Term *right = resolve(explainer, atom->operands[1]);
    const Term *literal = term_apply(store, atom->op, left, right);
    if (!holds && atom->op == OP_EQ) {
        const Term *below = term_apply(store, OP_LT, left, right);
        literal = solver_holds(explainer->solved, below) ? below : term_apply(store, OP_GT, left, right);
    } else if (!holds) {
        literal = term_not(store, literal);
    }
    if (is_constraint(literal))
        add_literal(explainer, constraint_term(store, constraint_of(store->arena, literal)));
}

/* Adds literals that give `formula` the value that it has in the solution. */
static void explain(Explainer *explainer, const Term *formula)
{
    TermStore *store = explainer->logic->store;
    if (formula->op == OP_CONSTANT || map_get_pair(&explainer->explained, formula, 0))
        return;
    map_put_pair(store->arena, &explainer->explained, formula, 0, formula);
    const Term *const *operands = formula->operands;
    if (formula->op == OP_VARIABLE) {
        add_literal(explainer, solver_holds(explainer->solved, formula) ? formula : term_not(store, formula));
    } else if (formula->op == OP_IF) {
        explain(explainer, taken_side(explainer, formula));
    } else if (operands[0]->sort != SORT_BOOL) {
        explain_comparison(explainer, formula, solver_holds(explainer->solved, formula));
    } else if ((formula->op == OP_AND || formula->op == OP_OR) &&
               solver_holds(explainer->solved, formula) == (formula->op == OP_OR)) {
        const bool first_decides = solver_holds(explainer->solved, operands[0]) == (formula->op == OP_OR);
        explain(explainer, operands[first_decides ? 0 : 1]);
    } else {
        for (size_t i = 0; i < formula->count; i++)
            explain(explainer, operands[i]);
    }
}

Cube implicant(const Logic *logic, Solver *solved, const Term *formula)
{
    Explainer explainer = {.logic = logic, .solved = solved};
    explain(&explainer, formula);
    return explainer.cube;
}

#include "logic/normal_form.h"

/* Each extreme in a sum doubles the comparisons. */
enum { MOST_IN_A_SUM = 3, DEEPEST = 6 };

int extreme_kind(Normaliser *normaliser, const Term *choice)
{
    Arena *arena = normaliser->store->arena;
    if (choice->op != OP_IF || !compares_reals(choice->operands[0]) || choice->operands[0]->op == OP_EQ)
        return 0;
    const Linear test = literal_constraint(normaliser, choice->operands[0]).sum;
    const Linear gain = polynomial_difference(arena, polynomial_of(normaliser, choice->operands[1]),
                                              polynomial_of(normaliser, choice->operands[2]));
    if (test.summands.count == 0 || gain.summands.count == 0)
        return 0;
    const Rational ratio =
        op_evaluate(arena, OP_DIVIDE, gain.summands.at[0].factor, test.summands.at[0].factor);
    return polynomial_is_zero(polynomial_difference(arena, gain, linear_scale(arena, ratio, test)))
               ? -mpq_sgn(ratio)
               : 0;
}

/* For the truth that is wanted, the cases go outside: "for some a, for all b" has few ways to hold, and
   "for all b, for some a" has many. */
static const Term *lifted(Normaliser *normaliser, Constraint constraint, bool truth, size_t depth)
{
    TermStore *store = normaliser->store;
    Summand chosen = {0};
    bool is_convex = false;
    size_t count = 0;
    EACH (i, constraint.sum.summands) {
        const Summand summand = constraint.sum.summands.at[i];
        const int kind = extreme_kind(normaliser, summand.leaf);
        if (kind != 0 && (count++ == 0 || is_convex == truth)) {
            chosen = summand;
            is_convex = kind == mpq_sgn(summand.factor);
        }
    }
    if (count == 0 || count > MOST_IN_A_SUM || depth == DEEPEST)
        return constraint_literal(store, constraint);
    const Term *sides[2];
    for (size_t i = 0; i < 2; i++) {
        const Linear change =
            polynomial_difference(store->arena, polynomial_of(normaliser, chosen.leaf->operands[i + 1]),
                                  polynomial_of_monomial(store->arena, chosen.leaf));
        sides[i] = lifted(normaliser,
                          (Constraint){linear_add(store->arena, constraint.sum, chosen.factor, change),
                                       constraint.relation, NULL},
                          truth, depth + 1);
    }
    return term_apply(store, is_convex ? OP_AND : OP_OR, sides[0], sides[1]);
}

static const Term *rewritten(Normaliser *normaliser, Map *memo, const Term *formula, bool truth)
{
    const Term *result = map_get_pair(memo, formula, truth);
    if (result)
        return result;
    result = formula;
    if (compares_reals(formula) && formula->op != OP_EQ) {
        result = lifted(normaliser, literal_constraint(normaliser, formula), truth, 0);
    } else if (formula->count > 0 && formula->op != OP_CALL &&
               formula->operands[formula->count - 1]->sort == SORT_BOOL) {
        const Term *operands[3];
        for (size_t i = 0; i < formula->count; i++)
            operands[i] = rewritten(normaliser, memo, formula->operands[i], truth != (formula->op == OP_NOT));
        result = term_rebuild(normaliser->store, formula, operands);
    }
    map_put_pair(normaliser->store->arena, memo, formula, truth, result);
    return result;
}

const Term *without_extremes(Normaliser *normaliser, Map *memo, const Term *formula)
{
    return rewritten(normaliser, memo, formula, true);
}

/* How large a plant's slack can be while the states stay in a box, by reading the facts with intervals. */
#include "engines/lemmas/law.h"

#include <math.h>

typedef struct Reading {
    Law *law;
    Map *box;
    const Term *slack;
    int sign;
} Reading;

static bool mentions(const Reading *reading, const Term *formula)
{
    visit_begin(reading->law->store);
    visit(reading->law->store, formula, &(Terms){0});
    return was_visited(reading->law->store, reading->slack);
}

static double most_by_comparison(const Reading *reading, const Term *literal)
{
    TermStore *store = reading->law->store;
    const Linear sum = literal_constraint(&reading->law->normaliser, literal).sum;
    const Rational factor = linear_factor(sum, reading->slack);
    if (!factor || mpq_sgn(factor) != reading->sign)
        return INFINITY;
    const Linear rest = linear_add(store->arena, sum, op_evaluate(store->arena, OP_NEGATE, factor, NULL),
                                   polynomial_of_monomial(store->arena, reading->slack));
    const Enclosure bounds = enclose(store->arena, reading->box, linear_term(store, rest, SORT_REAL));
    return bounds.low ? -mpq_get_d(bounds.low) / fabs(mpq_get_d(factor)) : INFINITY;
}

/* The most that the slack, times the sign, can be where the formula has that truth. */
static double most_where(const Reading *reading, const Term *formula, bool truth)
{
    TermStore *store = reading->law->store;
    if (!mentions(reading, formula))
        return surely_is(store->arena, reading->box, formula, !truth) ? -INFINITY : INFINITY;
    if (formula->op == OP_NOT)
        return most_where(reading, formula->operands[0], !truth);
    if (formula->op == OP_IF) {
        const Term *const *x = formula->operands;
        return fmax(fmin(most_where(reading, x[0], true), most_where(reading, x[1], truth)),
                    fmin(most_where(reading, x[0], false), most_where(reading, x[2], truth)));
    }
    if (formula->op == OP_AND || formula->op == OP_OR)
        return (formula->op == (truth ? OP_AND : OP_OR) ? fmin : fmax)(
            most_where(reading, formula->operands[0], truth),
            most_where(reading, formula->operands[1], truth));
    return compares_reals(formula) && formula->op != OP_EQ
               ? most_by_comparison(reading, truth ? formula : term_not(store, formula))
               : INFINITY;
}

Enclosure slack_range(Law *law, Map *box, const Term *slack)
{
    double most[2] = {INFINITY, INFINITY};
    for (size_t side = 0; side < 2; side++)
        EACH (i, law->step->whole.conjuncts)
            most[side] = fmin(most[side], most_where(&(Reading){law, box, slack, side ? 1 : -1},
                                                     law->step->whole.conjuncts.at[i], true));
    if (!isfinite(most[0] + most[1]))
        return (Enclosure){0};
    /* Where it is next to nothing, a much wider range is as good, and far easier to prove. */
    return (Enclosure){rational_near(law->store->arena, -most[0] - 1e-9, 6),
                       rational_near(law->store->arena, most[1] + 1e-9, 6)};
}

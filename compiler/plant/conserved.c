/* Looks among the sums of some simple terms, by exact elimination on their rates of change. */
#include "plant/trap.h"

enum { MOST_STATES = 16, MOST_STATES_IN_PRODUCTS = 6 };

typedef struct Row {
    Linear quantity, rate;
} Row;

/* NULL stands for the constant. */
static const Term *leading_leaf(Linear sum)
{
    return sum.summands.count > 0 ? sum.summands.at[0].leaf : NULL;
}

static Rational factor_on(Linear sum, const Term *leaf)
{
    return leaf ? linear_factor(sum, leaf) : sum.constant;
}

static Terms conserved_among(const Equations *equations, Terms candidates)
{
    TermStore *store = equations->store;
    Arena *arena = store->arena;
    Normaliser normaliser = {.store = store};
    const Terms rates = rates_of_change(equations, candidates);
    VEC(Row) pivots = {0};
    Terms found = {0};
    EACH (i, candidates) {
        Row row = {polynomial_of(&normaliser, candidates.at[i]), polynomial_of(&normaliser, rates.at[i])};
        EACH (j, pivots) {
            const Term *leaf = leading_leaf(pivots.at[j].rate);
            if (!factor_on(row.rate, leaf))
                continue;
            const Rational share =
                op_evaluate(arena, OP_DIVIDE, op_evaluate(arena, OP_NEGATE, factor_on(row.rate, leaf), NULL),
                            factor_on(pivots.at[j].rate, leaf));
            row = (Row){linear_add(arena, row.quantity, share, pivots.at[j].quantity),
                        linear_add(arena, row.rate, share, pivots.at[j].rate)};
        }
        if (!polynomial_is_zero(row.rate))
            PUSH(arena, pivots, row);
        else if (row.quantity.summands.count > 0)
            PUSH(arena, found, linear_term(store, row.quantity, SORT_REAL));
    }
    return found;
}

/* A rate with a sine of one state has an energy with its cosine. */
static Terms energy_terms(const Equations *equations)
{
    TermStore *store = equations->store;
    Terms terms = {0};
    EACH (i, equations->states) {
        const Term *state = equations->states.at[i];
        const Term *square = term_product(store, state, state);
        const Term *own[] = {state, term_product(store, square, state), term_product(store, square, square),
                             term_apply(store, OP_COS, state, NULL), term_apply(store, OP_SIN, state, NULL)};
        terms_append(store->arena, &terms, (Terms){own, COUNT_OF(own), 0});
        for (size_t j = 0; j <= i; j++)
            PUSH(store->arena, terms, term_product(store, state, equations->states.at[j]));
    }
    return terms;
}

/* Beside a linear one, most others would be its multiples. */
Terms conserved_quantities(const Equations *equations)
{
    const size_t n = equations->states.count;
    const Terms linear = n <= MOST_STATES ? conserved_among(equations, equations->states) : (Terms){0};
    return linear.count > 0 || n > MOST_STATES_IN_PRODUCTS
               ? linear
               : conserved_among(equations, energy_terms(equations));
}

#include "logic/polynomial.h"

#include <stdlib.h>

bool is_product(const Term *term)
{
    return term->op == OP_MULTIPLY && term->operands[0]->op != OP_CONSTANT;
}

static void add_factors(Arena *arena, const Term *monomial, Terms *factors)
{
    for (size_t i = 0; monomial && is_product(monomial) && i < 2; i++)
        add_factors(arena, monomial->operands[i], factors);
    if (!monomial || is_product(monomial))
        return;
    size_t place = factors->count;
    PUSH(arena, *factors, monomial);
    for (; place > 0 && factors->at[place - 1]->id > monomial->id; place--)
        factors->at[place] = factors->at[place - 1];
    factors->at[place] = monomial;
}

Terms factors_of(Arena *arena, const Term *monomial)
{
    Terms factors = {0};
    add_factors(arena, monomial, &factors);
    return factors;
}

const Term *monomial_product(TermStore *store, const Term *a, const Term *b)
{
    Terms factors = factors_of(store->arena, a);
    add_factors(store->arena, b, &factors);
    const Term *product = NULL;
    EACH (i, factors)
        product = product ? term_product(store, product, factors.at[i]) : factors.at[i];
    return product;
}

Linear polynomial_number(Arena *arena, int64_t value)
{
    return linear_constant(rational_of(arena, value));
}

Linear polynomial_of_monomial(Arena *arena, const Term *monomial)
{
    Linear sum = polynomial_number(arena, monomial ? 0 : 1);
    if (monomial)
        PUSH(arena, sum.summands, ((Summand){monomial, rational_of(arena, 1)}));
    return sum;
}

static int by_leaf(const void *a, const void *b)
{
    const uint32_t left = ((const Summand *)a)->leaf->id;
    const uint32_t right = ((const Summand *)b)->leaf->id;
    return (left > right) - (left < right);
}

static Linear gathered(Arena *arena, Linear loose)
{
    Linear sum = linear_constant(loose.constant);
    if (loose.summands.count > 0)
        qsort(loose.summands.at, loose.summands.count, sizeof(Summand), by_leaf);
    for (size_t i = 0; i < loose.summands.count;) {
        Summand total = loose.summands.at[i++];
        for (; i < loose.summands.count && loose.summands.at[i].leaf == total.leaf; i++)
            total.factor = op_evaluate(arena, OP_ADD, total.factor, loose.summands.at[i].factor);
        if (mpq_sgn(total.factor) != 0)
            PUSH(arena, sum.summands, total);
    }
    return sum;
}

Linear polynomial_product(TermStore *store, Linear a, Linear b)
{
    Arena *arena = store->arena;
    Linear loose = linear_scale(arena, a.constant, b);
    EACH (i, a.summands) {
        const Summand left = a.summands.at[i];
        if (mpq_sgn(b.constant) != 0)
            PUSH(arena, loose.summands,
                 ((Summand){left.leaf, op_evaluate(arena, OP_MULTIPLY, left.factor, b.constant)}));
        EACH (j, b.summands) {
            const Summand product = {monomial_product(store, left.leaf, b.summands.at[j].leaf),
                                     op_evaluate(arena, OP_MULTIPLY, left.factor, b.summands.at[j].factor)};
            PUSH(arena, loose.summands, product);
        }
    }
    return gathered(arena, loose);
}

Linear polynomial_difference(Arena *arena, Linear a, Linear b)
{
    return linear_add(arena, a, rational_of(arena, -1), b);
}

Linear polynomial_negated(Arena *arena, Linear a)
{
    return linear_scale(arena, rational_of(arena, -1), a);
}

bool polynomial_is_zero(Linear a)
{
    return a.summands.count == 0 && mpq_sgn(a.constant) == 0;
}

static size_t degree_of(const Term *monomial)
{
    return is_product(monomial) ? degree_of(monomial->operands[0]) + degree_of(monomial->operands[1]) : 1;
}

size_t polynomial_degree(Linear a)
{
    size_t most = 0;
    EACH (i, a.summands)
        most = degree_of(a.summands.at[i].leaf) > most ? degree_of(a.summands.at[i].leaf) : most;
    return most;
}

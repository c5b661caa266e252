#include "plant/equations.h"

/* Of a function of one argument, by that argument. */
static const Term *slope_of(TermStore *store, const Term *use)
{
    const Term *x = use->operands[0];
    const Term *one = term_number(store, SORT_REAL, 1);
    switch (use->op) {
    case OP_SIN: return term_apply(store, OP_COS, x, NULL);
    case OP_COS: return term_apply(store, OP_NEGATE, term_apply(store, OP_SIN, x, NULL), NULL);
    case OP_EXP: return use;
    case OP_LOG: return term_apply(store, OP_DIVIDE, one, x);
    case OP_SQRT: return term_apply(store, OP_DIVIDE, one, term_apply(store, OP_ADD, use, use));
    case OP_ATAN:
        return term_apply(store, OP_DIVIDE, one, term_apply(store, OP_ADD, one, term_product(store, x, x)));
    default: return term_apply(store, OP_SUBTRACT, one, term_product(store, use, use));
    }
}

static const Term *change_of(TermStore *store, Map *known, const Term *term, const Term *variable)
{
    if (term->count == 0)
        return term_number(store, SORT_REAL, term == variable);
    const Term *result = map_get_pair(known, term, 0);
    if (result)
        return result;
    const Term *const *x = term->operands + (term->op == OP_IF);
    const Term *zero = term_number(store, SORT_REAL, 0);
    const Term *first = x[0]->sort == SORT_REAL ? change_of(store, known, x[0], variable) : zero;
    const Term *second = term->count > 1 ? change_of(store, known, x[1], variable) : zero;
    if (first == zero && second == zero)
        result = zero;
    else if (term->op == OP_IF)
        result = term_if(store, term->operands[0], first, second);
    else if (term->op == OP_ADD)
        result = term_apply(store, OP_ADD, first, second);
    else if (term->op == OP_MULTIPLY)
        result =
            term_apply(store, OP_ADD, term_product(store, first, x[1]), term_product(store, x[0], second));
    else if (term->op == OP_DIVIDE)
        result = term_product(store, term_apply(store, OP_SUBTRACT, first, term_product(store, term, second)),
                              term_apply(store, OP_DIVIDE, term_number(store, SORT_REAL, 1), x[1]));
    else
        result = term_product(store, slope_of(store, term), first);
    map_put_pair(store->arena, known, term, 0, result);
    return result;
}

const Term *derivative(Normaliser *normaliser, const Term *term, const Term *variable)
{
    return normal(normaliser, change_of(normaliser->store, &(Map){0}, term, variable));
}

Terms jacobian(const Equations *equations, bool by_disturbances)
{
    Normaliser normaliser = {.store = equations->store};
    const size_t columns = by_disturbances ? equations->disturbances.count : equations->states.count;
    Terms entries = {0};
    for (size_t i = 0; i < equations->rates.count * columns; i++) {
        const Term *variable = by_disturbances ? equations->disturbances.at[i % columns].variable
                                               : equations->states.at[i % columns];
        PUSH(equations->store->arena, entries,
             derivative(&normaliser, equations->rates.at[i / columns], variable));
    }
    return entries;
}

Terms rates_of_change(const Equations *equations, Terms values)
{
    TermStore *store = equations->store;
    Normaliser normaliser = {.store = store};
    Terms results = {0};
    EACH (i, values) {
        const Term *sum = term_number(store, SORT_REAL, 0);
        EACH (j, equations->states)
            sum =
                term_apply(store, OP_ADD, sum,
                           term_product(store, derivative(&normaliser, values.at[i], equations->states.at[j]),
                                        equations->rates.at[j]));
        PUSH(store->arena, results, normal(&normaliser, sum));
    }
    return results;
}

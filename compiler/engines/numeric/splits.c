#include "engines/numeric/splits.h"

static Terms terms_under(TermStore *store, Terms roots)
{
    Terms terms = {0};
    visit_begin(store);
    EACH (i, roots)
        visit(store, roots.at[i], &terms);
    return terms;
}

/* Of those among `terms`, which have their operands first. */
static const Term *first_condition(Arena *arena, Terms terms)
{
    Map is_discrete = {0};
    EACH (i, terms) {
        const Term *term = terms.at[i];
        bool discrete = term->op == OP_VARIABLE && term->sort != SORT_REAL;
        for (size_t j = 0; term->sort != SORT_REAL && !compares_reals(term) && j < term->count; j++)
            discrete |= map_get_pair(&is_discrete, term->operands[j], 0) != NULL;
        if (discrete)
            map_put_pair(arena, &is_discrete, term, 0, term);
        if (term->op != OP_IF || term->sort != SORT_REAL)
            continue;
        if (map_get_pair(&is_discrete, term->operands[0], 0))
            return term->operands[0];
    }
    return NULL;
}

const Term *discrete_condition(const Case *whole)
{
    const Terms terms = terms_under(whole->store, whole->conjuncts);
    Terms inside = {0};
    EACH (i, terms)
        if (is_product(terms.at[i]) || terms.at[i]->op == OP_SQRT || terms.at[i]->op == OP_DIVIDE ||
            op_is_transcendental(terms.at[i]->op))
            PUSH(whole->store->arena, inside, terms.at[i]);
    return first_condition(whole->store->arena, terms_under(whole->store, inside));
}

const Term *any_discrete_condition(const Case *whole)
{
    return first_condition(whole->store->arena, terms_under(whole->store, whole->conjuncts));
}

static const Term *first_choice(TermStore *store, const Term *choice)
{
    const Terms terms = terms_under(store, (Terms){&choice, 1, 1});
    size_t i = 0;
    while (terms.at[i]->op != OP_IF)
        i++;
    return terms.at[i];
}

const Term *buried_condition(const Case *whole)
{
    Arena *arena = whole->store->arena;
    const Terms terms = terms_under(whole->store, whole->conjuncts);
    EACH (i, terms) {
        for (size_t side = 1; terms.at[i]->op == OP_IF && terms.at[i]->sort == SORT_REAL && side <= 2;
             side++) {
            const Linear sum = linear_of(arena, terms.at[i]->operands[side]);
            const Term *choice = NULL;
            bool has_variable = false;
            EACH (j, sum.summands) {
                choice = sum.summands.at[j].leaf->op == OP_IF ? sum.summands.at[j].leaf : choice;
                has_variable |= sum.summands.at[j].leaf->op == OP_VARIABLE;
            }
            if (choice && has_variable)
                return first_choice(whole->store, choice)->operands[0];
        }
    }
    return NULL;
}

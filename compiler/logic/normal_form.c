#include "logic/normal_form.h"

/* A larger product stays one atom, and so does one of a very high degree. */
enum { MOST_PAIRS = 2500, MOST_DEGREE = 24 };

void normaliser_replace(Normaliser *normaliser, const Term *from, const Term *to)
{
    map_put_pair(normaliser->store->arena, &normaliser->images, from, 0, to);
}

static bool leads_negatively(Linear sum)
{
    return mpq_sgn(sum.summands.count > 0 ? sum.summands.at[0].factor : sum.constant) < 0;
}

static const Term *term_of(Normaliser *normaliser, Linear sum)
{
    return linear_term(normaliser->store, sum, SORT_REAL);
}

/* `term` has normal operands. */
static Linear polynomial_around(Normaliser *normaliser, const Term *term)
{
    Arena *arena = normaliser->store->arena;
    const Linear sum = linear_of(arena, term);
    Linear result = linear_constant(sum.constant);
    EACH (i, sum.summands) {
        const Term *leaf = sum.summands.at[i].leaf;
        leaf = leaf->sort == SORT_INT ? term_apply(normaliser->store, OP_TO_REAL, leaf, NULL) : leaf;
        result = linear_add(arena, result, sum.summands.at[i].factor, polynomial_of_monomial(arena, leaf));
    }
    return result;
}

static const Term *with_normal_operands(Normaliser *normaliser, const Term *term)
{
    TermStore *store = normaliser->store;
    const Term **operands = NEW_ARRAY(store->arena, const Term *, term->count);
    for (size_t i = 0; i < term->count; i++) {
        operands[i] = normal(normaliser, term->operands[i]);
        if (term->op == OP_IF && operands[0]->op == OP_CONSTANT)
            return normal(normaliser, term->operands[operands[0] == store->yes ? 1 : 2]);
    }
    return term_rebuild(store, term, operands);
}

static Linear of_symmetric_function(Normaliser *normaliser, const Term *term)
{
    Arena *arena = normaliser->store->arena;
    const Linear argument = polynomial_of(normaliser, term->operands[0]);
    const bool mirrored = leads_negatively(argument);
    const Term *upright = term_of(normaliser, mirrored ? polynomial_negated(arena, argument) : argument);
    const Linear value =
        polynomial_around(normaliser, term_apply(normaliser->store, term->op, upright, NULL));
    return mirrored && term->op != OP_COS ? polynomial_negated(arena, value) : value;
}

static Linear of_product(Normaliser *normaliser, Linear a, Linear b)
{
    TermStore *store = normaliser->store;
    if (a.summands.count == 0 || b.summands.count == 0 ||
        (a.summands.count * b.summands.count <= MOST_PAIRS &&
         polynomial_degree(a) + polynomial_degree(b) <= MOST_DEGREE))
        return polynomial_product(store, a, b);
    const Term *factors[] = {term_of(normaliser, a), term_of(normaliser, b)};
    return polynomial_of_monomial(store->arena, term_product(store, factors[0], factors[1]));
}

static Linear expand(Normaliser *normaliser, const Term *real)
{
    Arena *arena = normaliser->store->arena;
    const Term *image = map_get_pair(&normaliser->images, real, 0);
    if (image)
        return polynomial_of(normaliser, image);
    switch (real->op) {
    case OP_ADD:
    case OP_MULTIPLY: {
        const Linear a = polynomial_of(normaliser, real->operands[0]);
        const Linear b = polynomial_of(normaliser, real->operands[1]);
        return real->op == OP_ADD ? linear_add(arena, a, rational_of(arena, 1), b)
                                  : of_product(normaliser, a, b);
    }
    case OP_SIN:
    case OP_COS:
    case OP_ATAN:
    case OP_TANH: return of_symmetric_function(normaliser, real);
    default: return polynomial_around(normaliser, with_normal_operands(normaliser, real));
    }
}

Linear polynomial_of(Normaliser *normaliser, const Term *real)
{
    Arena *arena = normaliser->store->arena;
    const Linear *known = map_get_pair(&normaliser->polynomials, real, 0);
    if (known)
        return *known;
    Linear sum = expand(normaliser, real);
    /* Whoever adds to it must get a copy. */
    sum.summands.capacity = sum.summands.count;
    map_put_pair(arena, &normaliser->polynomials, real, 0, arena_copy(arena, &sum, sizeof sum));
    return sum;
}

bool compares_reals(const Term *formula)
{
    return op_is_comparison(formula->op) && formula->operands[0]->sort == SORT_REAL;
}

Constraint literal_constraint(Normaliser *normaliser, const Term *literal)
{
    const bool negated = literal->op == OP_NOT;
    const Term *atom = negated ? literal->operands[0] : literal;
    const Linear left = polynomial_of(normaliser, atom->operands[negated]);
    const Linear sum = polynomial_difference(normaliser->store->arena, left,
                                             polynomial_of(normaliser, atom->operands[!negated]));
    return (Constraint){sum,
                        atom->op == OP_EQ                ? IS_ZERO
                        : (atom->op == OP_LT) != negated ? BELOW_ZERO
                                                         : AT_MOST_ZERO,
                        NULL};
}

const Term *constraint_literal(TermStore *store, Constraint constraint)
{
    Arena *arena = store->arena;
    const bool mirrored = leads_negatively(constraint.sum);
    Linear sum = mirrored ? polynomial_negated(arena, constraint.sum) : constraint.sum;
    const Term *limit = term_constant(store, SORT_REAL, op_evaluate(arena, OP_NEGATE, sum.constant, NULL));
    sum.constant = rational_of(arena, 0);
    const Term *left = linear_term(store, sum, SORT_REAL);
    if (constraint.relation == IS_ZERO)
        return term_apply(store, OP_EQ, left, limit);
    const Term *atom =
        term_apply(store, (constraint.relation == BELOW_ZERO) != mirrored ? OP_LT : OP_LE, left, limit);
    return mirrored ? term_not(store, atom) : atom;
}

const Term *normal_inside(Normaliser *normaliser, const Term *formula)
{
    if (formula->op == OP_NOT)
        return term_not(normaliser->store, normal_inside(normaliser, formula->operands[0]));
    return compares_reals(formula)
               ? constraint_literal(normaliser->store, literal_constraint(normaliser, formula))
               : with_normal_operands(normaliser, formula);
}

const Term *normal(Normaliser *normaliser, const Term *term)
{
    const Term *result = map_get_pair(&normaliser->terms, term, 0);
    if (result)
        return result;
    const Term *image = map_get_pair(&normaliser->images, term, 0);
    result = image                     ? normal(normaliser, image)
             : term->sort == SORT_REAL ? term_of(normaliser, polynomial_of(normaliser, term))
             : term->op == OP_NOT      ? with_normal_operands(normaliser, term)
                                       : normal_inside(normaliser, term);
    map_put_pair(normaliser->store->arena, &normaliser->terms, term, 0, result);
    return result;
}

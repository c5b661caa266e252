#include "logic/linear.h"

Linear linear_constant(Rational value)
{
    return (Linear){.constant = value};
}

static Rational add_multiple(Arena *arena, Rational a, Rational factor, Rational b)
{
    mpq_ptr result = rational_new(arena);
    mpq_mul(result, factor, b);
    if (a)
        mpq_add(result, result, a);
    return result;
}

Linear linear_add(Arena *arena, Linear a, Rational factor, Linear b)
{
    Linear sum = linear_constant(add_multiple(arena, a.constant, factor, b.constant));
    size_t next = 0;
    EACH (i, b.summands) {
        const Term *leaf = b.summands.at[i].leaf;
        for (; next < a.summands.count && a.summands.at[next].leaf->id < leaf->id; next++)
            PUSH(arena, sum.summands, a.summands.at[next]);
        const bool shared = next < a.summands.count && a.summands.at[next].leaf == leaf;
        const Rational total = add_multiple(arena, shared ? a.summands.at[next++].factor : NULL, factor,
                                            b.summands.at[i].factor);
        if (mpq_sgn(total) != 0)
            PUSH(arena, sum.summands, ((Summand){leaf, total}));
    }
    for (; next < a.summands.count; next++)
        PUSH(arena, sum.summands, a.summands.at[next]);
    return sum;
}

Linear linear_scale(Arena *arena, Rational factor, Linear a)
{
    return linear_add(arena, linear_constant(NULL), factor, a);
}

Linear linear_of(Arena *arena, const Term *term)
{
    const Term *const *operands = term->operands;
    if (term->op == OP_CONSTANT)
        return linear_constant(term->value);
    if (term->op == OP_TO_REAL)
        return linear_of(arena, operands[0]);
    if (term->op == OP_ADD)
        return linear_add(arena, linear_of(arena, operands[0]), rational_of(arena, 1),
                          linear_of(arena, operands[1]));
    if (term->op == OP_MULTIPLY && operands[0]->op == OP_CONSTANT)
        return linear_scale(arena, operands[0]->value, linear_of(arena, operands[1]));
    Linear leaf = linear_constant(rational_of(arena, 0));
    PUSH(arena, leaf.summands, ((Summand){term, rational_of(arena, 1)}));
    return leaf;
}

Rational linear_factor(Linear sum, const Term *leaf)
{
    EACH (i, sum.summands)
        if (sum.summands.at[i].leaf == leaf)
            return sum.summands.at[i].factor;
    return NULL;
}

bool linear_is_over_integers(Linear sum)
{
    EACH (i, sum.summands)
        if (sum.summands.at[i].leaf->sort != SORT_INT)
            return false;
    return true;
}

Rational linear_whole_scale(Arena *arena, Linear sum)
{
    if (sum.summands.count == 0)
        return rational_of(arena, 1);
    mpq_ptr scale = rational_new(arena);
    EACH (i, sum.summands) {
        mpz_gcd(mpq_numref(scale), mpq_numref(scale), mpq_numref(sum.summands.at[i].factor));
        mpz_lcm(mpq_denref(scale), mpq_denref(scale), mpq_denref(sum.summands.at[i].factor));
    }
    mpq_inv(scale, scale);
    return scale;
}

const Term *linear_term(TermStore *store, Linear sum, Sort sort)
{
    const Term *total = term_number(store, sort, 0);
    EACH (i, sum.summands) {
        const Summand summand = sum.summands.at[i];
        const Term *leaf =
            summand.leaf->sort == sort ? summand.leaf : term_apply(store, OP_TO_REAL, summand.leaf, NULL);
        total = term_apply(store, OP_ADD, total,
                           term_apply(store, OP_MULTIPLY, term_constant(store, sort, summand.factor), leaf));
    }
    return term_apply(store, OP_ADD, total, term_constant(store, sort, sum.constant));
}

bool is_constraint(const Term *literal)
{
    const Term *atom = literal->op == OP_NOT ? literal->operands[0] : literal;
    return atom->op == OP_LE || atom->op == OP_LT ||
           (literal->op == OP_EQ && literal->operands[0]->sort != SORT_BOOL);
}

Constraint constraint_of(Arena *arena, const Term *literal)
{
    const bool negated = literal->op == OP_NOT;
    const Term *atom = negated ? literal->operands[0] : literal;
    const Linear sum = linear_add(arena, linear_of(arena, atom->operands[negated]), rational_of(arena, -1),
                                  linear_of(arena, atom->operands[!negated]));
    const bool strict = (atom->op == OP_LT) != negated;
    return (Constraint){sum, atom->op == OP_EQ ? IS_ZERO : strict ? BELOW_ZERO : AT_MOST_ZERO, NULL};
}

static Constraint reduce_multiple(Arena *arena, Constraint constraint)
{
    Linear all = linear_scale(arena, rational_of(arena, 1), constraint.sum);
    PUSH(arena, all.summands, ((Summand){NULL, constraint.modulus}));
    PUSH(arena, all.summands, ((Summand){NULL, constraint.sum.constant}));
    const Rational scale = linear_whole_scale(arena, all);
    const Linear whole = linear_scale(arena, scale, constraint.sum);
    const Rational modulus = op_evaluate(arena, OP_MULTIPLY, scale, constraint.modulus);
    Linear sum = linear_constant(op_evaluate(arena, OP_MOD, whole.constant, modulus));
    EACH (i, whole.summands) {
        const Rational factor = op_evaluate(arena, OP_MOD, whole.summands.at[i].factor, modulus);
        if (mpq_sgn(factor) != 0)
            PUSH(arena, sum.summands, ((Summand){whole.summands.at[i].leaf, factor}));
    }
    return (Constraint){sum, IS_MULTIPLE, modulus};
}

Constraint constraint_reduce(Arena *arena, Constraint constraint)
{
    if (constraint.relation == IS_MULTIPLE)
        return reduce_multiple(arena, constraint);
    Linear sum = linear_scale(arena, linear_whole_scale(arena, constraint.sum), constraint.sum);
    if (constraint.relation == IS_ZERO && sum.summands.count > 0 && mpq_sgn(sum.summands.at[0].factor) < 0)
        sum = linear_scale(arena, rational_of(arena, -1), sum);
    if (constraint.relation == IS_ZERO || !linear_is_over_integers(sum))
        return (Constraint){sum, constraint.relation, NULL};
    if (constraint.relation == BELOW_ZERO || !rational_is_whole(sum.constant))
        sum.constant = op_evaluate(arena, OP_ADD, op_evaluate(arena, OP_FLOOR, sum.constant, NULL),
                                   rational_of(arena, 1));
    return (Constraint){sum, AT_MOST_ZERO, NULL};
}

const Term *constraint_term(TermStore *store, Constraint constraint)
{
    static const Op comparisons[] = {
        [AT_MOST_ZERO] = OP_LE, [BELOW_ZERO] = OP_LT, [IS_ZERO] = OP_EQ, [IS_MULTIPLE] = OP_EQ};
    Arena *arena = store->arena;
    Constraint reduced = constraint_reduce(arena, constraint);
    const Rational bound = op_evaluate(arena, OP_NEGATE, reduced.sum.constant, NULL);
    const Sort sort = linear_is_over_integers(reduced.sum) && rational_is_whole(bound) ? SORT_INT : SORT_REAL;
    reduced.sum.constant = rational_of(arena, 0);
    const Term *left = linear_term(store, reduced.sum, sort);
    const Term *right = term_constant(store, sort, bound);
    if (reduced.relation == IS_MULTIPLE) {
        left = term_apply(store, OP_MOD, left, term_constant(store, sort, reduced.modulus));
        right = term_apply(store, OP_MOD, right, term_constant(store, sort, reduced.modulus));
    }
    return term_apply(store, comparisons[reduced.relation], left, right);
}

/* Making terms. Every rule here is an identity over the integers and the reals. */
#include "logic/term_store.h"

#include <string.h>

/* Repeated squaring must not eat all memory. */
enum { MOST_FOLDED_BITS = 1 << 16 };

static const Term *make(TermStore *store, Op op, Sort sort, const Term *a, const Term *b)
{
    const Term *const operands[] = {a, b};
    return term_intern(store, (Term){.op = op, .sort = sort, .operands = operands, .count = b ? 2 : 1});
}

static bool is_number(const Term *term, long value)
{
    return term->op == OP_CONSTANT && mpq_cmp_si(term->value, value, 1) == 0;
}

static bool opposite(const Term *a, const Term *b)
{
    return (a->op == OP_NOT && a->operands[0] == b) || (b->op == OP_NOT && b->operands[0] == a);
}

const Term *term_not(TermStore *store, const Term *a)
{
    if (a->op == OP_CONSTANT)
        return a == store->yes ? store->no : store->yes;
    return a->op == OP_NOT ? a->operands[0] : make(store, OP_NOT, SORT_BOOL, a, NULL);
}

static const Term *connect(TermStore *store, Op op, const Term *a, const Term *b)
{
    const Term *decisive = op == OP_AND ? store->no : store->yes;
    if (a == decisive || b == decisive || opposite(a, b))
        return decisive;
    if (a->op == OP_CONSTANT || a == b)
        return b;
    return b->op == OP_CONSTANT ? a : make(store, op, SORT_BOOL, a, b);
}

const Term *term_and(TermStore *store, const Term *a, const Term *b)
{
    return connect(store, OP_AND, a, b);
}

const Term *term_or(TermStore *store, const Term *a, const Term *b)
{
    return connect(store, OP_OR, a, b);
}

const Term *term_implies(TermStore *store, const Term *a, const Term *b)
{
    return term_or(store, term_not(store, a), b);
}

static const Term *connect_all(TermStore *store, Op op, const Term *const *terms, size_t count)
{
    if (count <= 1)
        return count == 1 ? terms[0] : op == OP_AND ? store->yes : store->no;
    const Term *left = connect_all(store, op, terms, count / 2);
    return connect(store, op, left, connect_all(store, op, terms + count / 2, count - count / 2));
}

const Term *term_all(TermStore *store, Terms terms)
{
    return connect_all(store, OP_AND, terms.at, terms.count);
}

const Term *term_any(TermStore *store, Terms terms)
{
    return connect_all(store, OP_OR, terms.at, terms.count);
}

const Term *term_if(TermStore *store, const Term *condition, const Term *yes, const Term *no)
{
    if (condition->op == OP_CONSTANT || yes == no)
        return condition == store->no ? no : yes;
    if (condition->op == OP_NOT)
        return term_if(store, condition->operands[0], no, yes);
    if (yes->op == OP_IF && yes->operands[0] == condition)
        return term_if(store, condition, yes->operands[1], no);
    if (no->op == OP_IF && no->operands[0] == condition)
        return term_if(store, condition, yes, no->operands[2]);
    if (yes->sort == SORT_BOOL && yes->op == OP_CONSTANT)
        return yes == store->yes ? term_or(store, condition, no)
                                 : term_and(store, term_not(store, condition), no);
    if (no->sort == SORT_BOOL && no->op == OP_CONSTANT)
        return no == store->yes ? term_implies(store, condition, yes) : term_and(store, condition, yes);
    const Term *const operands[] = {condition, yes, no};
    return term_intern(store, (Term){.op = OP_IF, .sort = yes->sort, .operands = operands, .count = 3});
}

/* Moves an operation inside a choice among constants. */
static const Term *distribute(TermStore *store, Op op, const Term *a, const Term *b, bool over_a)
{
    const Term *choice = over_a ? a : b;
    const Term *sides[2];
    for (size_t i = 0; i < 2; i++)
        sides[i] =
            term_apply(store, op, over_a ? choice->operands[i + 1] : a, over_a ? b : choice->operands[i + 1]);
    return term_if(store, choice->operands[0], sides[0], sides[1]);
}

static const Term *compare(TermStore *store, Op op, const Term *a, const Term *b)
{
    if (a == b)
        return op == OP_LT ? store->no : store->yes;
    if (op == OP_EQ && (a->op == OP_CONSTANT || (b->op != OP_CONSTANT && a->id > b->id)))
        return compare(store, op, b, a);
    if (a->sort == SORT_BOOL && b->op == OP_CONSTANT)
        return b == store->yes ? a : term_not(store, a);
    if ((a->choices && b->op == OP_CONSTANT) || (b->choices && a->op == OP_CONSTANT))
        return distribute(store, op, a, b, b->op == OP_CONSTANT);
    return make(store, op, SORT_BOOL, a, b);
}

/* A constant stands first in a sum or a product. */
static const Term *commutative(TermStore *store, Op op, const Term *a, const Term *b)
{
    if (a->op != OP_CONSTANT && (b->op == OP_CONSTANT || a->id > b->id))
        return commutative(store, op, b, a);
    if (is_number(a, op == OP_ADD ? 0 : 1))
        return b;
    if (op == OP_MULTIPLY && is_number(a, 0))
        return a;
    if (a->op == OP_CONSTANT && b->op == op && b->operands[0]->op == OP_CONSTANT &&
        b->operands[1]->op != OP_CONSTANT &&
        rational_bits(a->value) + rational_bits(b->operands[0]->value) <= MOST_FOLDED_BITS)
        return term_apply(store, op, term_apply(store, op, a, b->operands[0]), b->operands[1]);
    if (op == OP_MULTIPLY && a == b && a->op == OP_SQRT)
        return term_apply(store, OP_MAX, a->operands[0], term_number(store, SORT_REAL, 0));
    /* A factor that is one of a few constants keeps the product linear. */
    if (op == OP_MULTIPLY && a->op != OP_CONSTANT && (a->choices || b->choices))
        return distribute(store, op, a, b, a->choices > 0);
    return make(store, op, a->sort, a, b);
}

static const Term *divide(TermStore *store, Op op, const Term *a, const Term *b)
{
    const Term *zero = term_number(store, a->sort, 0);
    if (b == zero || a == zero)
        return zero;
    if (b->choices > 1)
        return distribute(store, op, a, b, false);
    if (op == OP_DIVIDE && b->op == OP_CONSTANT) {
        const Rational inverse = op_evaluate(store->arena, OP_DIVIDE, rational_of(store->arena, 1), b->value);
        return term_apply(store, OP_MULTIPLY, term_constant(store, SORT_REAL, inverse), a);
    }
    return make(store, op, a->sort, a, b);
}

static Sort result_sort(Op op, const Term *a)
{
    return op_is_comparison(op) ? SORT_BOOL
           : op == OP_TO_REAL   ? SORT_REAL
           : op == OP_FLOOR     ? SORT_INT
                                : a->sort;
}

static const Term *fold(TermStore *store, Op op, const Term *a, const Term *b)
{
    if (a->op != OP_CONSTANT || (b && b->op != OP_CONSTANT))
        return NULL;
    if ((op == OP_SQRT || op == OP_LOG) && mpq_sgn(a->value) <= 0)
        return term_number(store, SORT_REAL, 0);
    if (op == OP_MULTIPLY && rational_bits(a->value) + rational_bits(b->value) > MOST_FOLDED_BITS)
        return make(store, op, a->sort, a, b);
    const Rational value = op_evaluate(store->arena, op, a->value, b ? b->value : NULL);
    return value ? term_constant(store, result_sort(op, a), value) : NULL;
}

const Term *term_product(TermStore *store, const Term *a, const Term *b)
{
    if (a->op == OP_CONSTANT || b->op == OP_CONSTANT)
        return term_apply(store, OP_MULTIPLY, a, b);
    return a->id <= b->id ? make(store, OP_MULTIPLY, a->sort, a, b) : make(store, OP_MULTIPLY, a->sort, b, a);
}

const Term *term_pi(TermStore *store)
{
    return term_apply(store, OP_MULTIPLY, term_number(store, SORT_REAL, 4),
                      term_apply(store, OP_ATAN, term_number(store, SORT_REAL, 1), NULL));
}

static const Term *angle_of(TermStore *store, const Term *y, const Term *x)
{
    const Term *zero = term_number(store, SORT_REAL, 0);
    const Term *is_below = term_apply(store, OP_LT, y, zero);
    const Term *half_turn =
        term_if(store, is_below, term_apply(store, OP_NEGATE, term_pi(store), NULL), term_pi(store));
    const Term *slope = term_apply(store, OP_ATAN, term_apply(store, OP_DIVIDE, y, x), NULL);
    const Term *upright = term_if(store, term_apply(store, OP_EQ, y, zero), zero,
                                  term_apply(store, OP_DIVIDE, half_turn, term_number(store, SORT_REAL, 2)));
    return term_if(store, term_apply(store, OP_LT, zero, x), slope,
                   term_if(store, term_apply(store, OP_LT, x, zero),
                           term_apply(store, OP_ADD, slope, half_turn), upright));
}

static const Term *power_of(TermStore *store, const Term *base, const Term *exponent)
{
    const Term *zero = term_number(store, SORT_REAL, 0);
    const Term *logarithm = term_apply(store, OP_MULTIPLY, exponent, term_apply(store, OP_LOG, base, NULL));
    return term_if(store, term_apply(store, OP_LT, zero, base), term_apply(store, OP_EXP, logarithm, NULL),
                   zero);
}

const Term *term_apply(TermStore *store, Op op, const Term *a, const Term *b)
{
    if (op == OP_AND || op == OP_OR || op == OP_NOT)
        return op == OP_NOT ? term_not(store, a) : connect(store, op, a, b);
    const Term *folded = fold(store, op, a, b);
    if (folded)
        return folded;
    switch (op) {
    case OP_EQ:
    case OP_LT:
    case OP_LE: return compare(store, op, a, b);
    case OP_NE: return term_not(store, compare(store, OP_EQ, a, b));
    case OP_GT: return compare(store, OP_LT, b, a);
    case OP_GE: return compare(store, OP_LE, b, a);
    case OP_ADD:
    case OP_MULTIPLY: return commutative(store, op, a, b);
    case OP_NEGATE: return term_apply(store, OP_MULTIPLY, term_number(store, a->sort, -1), a);
    case OP_SUBTRACT:
        return a == b ? term_number(store, a->sort, 0)
                      : term_apply(store, OP_ADD, a, term_apply(store, OP_NEGATE, b, NULL));
    case OP_DIVIDE:
    case OP_DIV:
    case OP_MOD: return divide(store, op, a, b);
    case OP_ABS: {
        const Term *is_negative = term_apply(store, OP_LT, a, term_number(store, a->sort, 0));
        return term_if(store, is_negative, term_apply(store, OP_NEGATE, a, NULL), a);
    }
    case OP_TAN:
        return term_apply(store, OP_DIVIDE, term_apply(store, OP_SIN, a, NULL),
                          term_apply(store, OP_COS, a, NULL));
    case OP_ATAN2: return angle_of(store, a, b);
    case OP_POW: return power_of(store, a, b);
    case OP_MIN: return term_if(store, term_apply(store, OP_LE, a, b), a, b);
    case OP_MAX: return term_if(store, term_apply(store, OP_LE, a, b), b, a);
    default:
        return a->choices > 1 ? distribute(store, op, a, NULL, true)
                              : make(store, op, result_sort(op, a), a, NULL);
    }
}

const Term *term_rebuild(TermStore *store, const Term *term, const Term *const *operands)
{
    if (term->count == 0 || memcmp(operands, term->operands, term->count * sizeof(Term *)) == 0)
        return term;
    if (term->op == OP_CALL)
        return term_call(store, term->sort, term->name, operands, term->count);
    if (term->op == OP_IF)
        return term_if(store, operands[0], operands[1], operands[2]);
    return term_apply(store, term->op, operands[0], term->count > 1 ? operands[1] : NULL);
}

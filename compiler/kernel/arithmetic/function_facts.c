/* Every formula here holds for all values of its variables. */
#include "kernel/arithmetic/abstraction.h"

#include "base/text.h"
#include "logic/purify.h"

static const Term *number(TermStore *store, const char *decimal)
{
    return term_constant(store, SORT_REAL, rational_parse_decimal(store->arena, decimal));
}

static const Term *minus(TermStore *store, const Term *a, const Term *b)
{
    return term_apply(store, OP_SUBTRACT, a, b);
}

static const Term *equal(TermStore *store, const Term *a, const Term *b)
{
    return term_apply(store, OP_EQ, a, b);
}

static const Term *at_most(TermStore *store, const Term *a, const Term *b)
{
    return term_apply(store, OP_LE, a, b);
}

static const Term *size_of(TermStore *store, const Term *a)
{
    return term_apply(store, OP_ABS, a, NULL);
}

static bool is_even_power(Arena *arena, const Term *product)
{
    const Terms factors = factors_of(arena, product);
    for (size_t i = 0; i < factors.count; i += 2)
        if (i + 1 == factors.count || factors.at[i] != factors.at[i + 1])
            return false;
    return true;
}

void describe_atom(TermStore *store, const Term *atom, Terms *facts)
{
    Arena *arena = store->arena;
    const Term *zero = term_number(store, atom->sort, 0);
    const Term *const *x = atom->operands;
    if (atom->op == OP_IF)
        PUSH(arena, *facts, term_if(store, x[0], equal(store, atom, x[1]), equal(store, atom, x[2])));
    if (atom->op == OP_EQ)
        PUSH(arena, *facts,
             equal(store, atom, term_and(store, at_most(store, x[0], x[1]), at_most(store, x[1], x[0]))));
    if (is_product(atom) && is_even_power(arena, atom))
        PUSH(arena, *facts, at_most(store, zero, atom));
    if (atom->op == OP_DIVIDE)
        PUSH(arena, *facts,
             term_if(store, equal(store, x[1], zero), equal(store, atom, zero),
                     equal(store, term_product(store, atom, x[1]), x[0])));
    if (atom->op == OP_DIVIDE) {
        const Term *has_no_sign = term_or(store, equal(store, x[0], zero), equal(store, x[1], zero));
        PUSH(arena, *facts,
             term_if(store, has_no_sign, equal(store, atom, zero),
                     term_if(store, equal(store, at_most(store, zero, x[0]), at_most(store, zero, x[1])),
                             term_apply(store, OP_GT, atom, zero), term_apply(store, OP_LT, atom, zero))));
    }
    if (atom->op == OP_SQRT) {
        PUSH(arena, *facts, at_most(store, zero, atom));
        PUSH(arena, *facts, equal(store, at_most(store, x[0], zero), at_most(store, atom, zero)));
        PUSH(arena, *facts,
             term_implies(store, at_most(store, zero, x[0]),
                          equal(store, term_product(store, atom, atom), x[0])));
    }
    if (op_is_transcendental(atom->op))
        describe_function(&(Purifier){.store = store, .known = facts, .nonlinear = true},
                          (StandIn){atom, atom});
}

/* Where the function is strictly monotone, as a condition on its argument. */
static const Term *monotone_at(TermStore *store, Op op, const Term *x)
{
    const Term *zero = number(store, "0");
    switch (op) {
    case OP_SIN: return at_most(store, size_of(store, x), number(store, "1.570796"));
    case OP_COS: return at_most(store, size_of(store, x), number(store, "3.141592"));
    case OP_SQRT: return at_most(store, zero, x);
    case OP_LOG: return term_apply(store, OP_LT, zero, x);
    default: return store->yes;
    }
}

static void relate_pair(TermStore *store, const Term *a, const Term *b, Terms *facts)
{
    Terms same_arguments = {0};
    for (size_t i = 0; i < a->count; i++)
        PUSH(store->arena, same_arguments, equal(store, a->operands[i], b->operands[i]));
    PUSH(store->arena, *facts, term_implies(store, term_all(store, same_arguments), equal(store, a, b)));
    const Op op = a->op;
    if (op == OP_CALL)
        return;
    const Term *x = a->operands[0];
    const Term *y = b->operands[0];
    if (op != OP_SQRT && op != OP_EXP && op != OP_LOG)
        PUSH(store->arena, *facts,
             at_most(store, size_of(store, minus(store, a, b)), size_of(store, minus(store, x, y))));
    const Term *is_monotone = term_and(store, monotone_at(store, op, x), monotone_at(store, op, y));
    for (Op order = OP_LT; order <= OP_LE; order++) {
        const Term *before = op == OP_COS ? term_apply(store, order, size_of(store, y), size_of(store, x))
                                          : term_apply(store, order, x, y);
        PUSH(store->arena, *facts,
             term_implies(store, is_monotone, equal(store, before, term_apply(store, order, a, b))));
    }
}

static const Term *apply(TermStore *store, Op op, const Term *x)
{
    return term_apply(store, op, x, NULL);
}

static void add_sum_rules(TermStore *store, Op kind, const Term *x, const Term *y, Terms *facts)
{
    const Term *sum = term_apply(store, OP_ADD, x, y);
    if (kind == OP_EXP) {
        PUSH(store->arena, *facts,
             equal(store, apply(store, OP_EXP, sum),
                   term_product(store, apply(store, OP_EXP, x), apply(store, OP_EXP, y))));
        return;
    }
    const Term *sines[] = {apply(store, OP_SIN, x), apply(store, OP_SIN, y)};
    const Term *cosines[] = {apply(store, OP_COS, x), apply(store, OP_COS, y)};
    PUSH(store->arena, *facts,
         equal(store, apply(store, OP_SIN, sum),
               term_apply(store, OP_ADD, term_product(store, sines[0], cosines[1]),
                          term_product(store, cosines[0], sines[1]))));
    PUSH(store->arena, *facts,
         equal(store, apply(store, OP_COS, sum),
               minus(store, term_product(store, cosines[0], cosines[1]),
                     term_product(store, sines[0], sines[1]))));
}

/* `kind` is OP_SIN for both waves, or OP_EXP. A rule is given wherever one argument is the sum of two others,
 * or 0 is. */
static void relate_sums(Normaliser *normaliser, Op kind, Terms uses, Terms *facts)
{
    TermStore *store = normaliser->store;
    Terms arguments = {0};
    Map is_argument = {0};
    EACH (i, uses) {
        if ((uses.at[i]->op == OP_COS ? OP_SIN : uses.at[i]->op) != kind ||
            map_get_pair(&is_argument, uses.at[i]->operands[0], 0))
            continue;
        map_put_pair(store->arena, &is_argument, uses.at[i]->operands[0], 0, store);
        PUSH(store->arena, arguments, uses.at[i]->operands[0]);
    }
    EACH (i, arguments) {
        const Term *x = arguments.at[i];
        if (kind == OP_SIN)
            add_sum_rules(store, kind, x, term_apply(store, OP_NEGATE, x, NULL), facts);
        EACH (j, arguments) {
            const Term *y = arguments.at[j];
            const Term *sum = normal(normaliser, term_apply(store, OP_ADD, x, y));
            if (i <= j && (sum == number(store, "0") || map_get_pair(&is_argument, sum, 0)))
                add_sum_rules(store, kind, x, y, facts);
            if (kind == OP_SIN && map_get_pair(&is_argument, normal(normaliser, minus(store, x, y)), 0))
                add_sum_rules(store, kind, x, term_apply(store, OP_NEGATE, y, NULL), facts);
        }
    }
}

static void undo_inverse(TermStore *store, const Term *use, Terms *facts)
{
    const Term *inner = use->count == 1 ? use->operands[0] : use;
    if (use->op == OP_LOG && inner->op == OP_EXP)
        PUSH(store->arena, *facts, equal(store, use, inner->operands[0]));
    if (use->op == OP_EXP && inner->op == OP_LOG)
        PUSH(store->arena, *facts,
             term_implies(store, monotone_at(store, OP_LOG, inner->operands[0]),
                          equal(store, use, inner->operands[0])));
}

/* `term_pi` is 4 atan(1), so these are the quarter turns. */
static void know_quarter_turns(Normaliser *normaliser, const Term *use, Terms *facts)
{
    static const int64_t sines[] = {0, 1, 0, -1};
    TermStore *store = normaliser->store;
    if (use->op != OP_SIN && use->op != OP_COS)
        return;
    const Linear angle = polynomial_of(normaliser, use->operands[0]);
    const Rational eighths = linear_factor(angle, apply(store, OP_ATAN, number(store, "1")));
    if (!eighths || angle.summands.count != 1 || mpq_sgn(angle.constant) != 0 || !rational_is_whole(eighths))
        return;
    const unsigned long turned = mpz_fdiv_ui(mpq_numref(eighths), 8);
    if (turned % 2 == 0)
        PUSH(store->arena, *facts,
             equal(store, use, term_number(store, SORT_REAL, sines[(turned / 2 + (use->op == OP_COS)) % 4])));
}

void relate_functions(Normaliser *normaliser, Terms uses, Terms *facts)
{
    TermStore *store = normaliser->store;
    EACH (i, uses) {
        const Term *use = uses.at[i];
        undo_inverse(store, use, facts);
        know_quarter_turns(normaliser, use, facts);
        if (use->op == OP_ATAN && use->operands[0]->op != OP_CONSTANT)
            PUSH(store->arena, *facts,
                 term_apply(store, OP_LT,
                            term_apply(store, OP_MULTIPLY, number(store, "2"), size_of(store, use)),
                            term_pi(store)));
        for (size_t j = 0; j < i; j++)
            if (uses.at[j]->op == use->op && (use->op != OP_CALL || (same(uses.at[j]->name, use->name) &&
                                                                     uses.at[j]->count == use->count)))
                relate_pair(store, uses.at[j], use, facts);
    }
    relate_sums(normaliser, OP_SIN, uses, facts);
    relate_sums(normaliser, OP_EXP, uses, facts);
}

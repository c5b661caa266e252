#include "plant/equations.h"

enum { MOVES = 1, IS_HELD = 2 };

typedef struct Separator {
    Equations *equations;
    Normaliser normaliser;
    Map kinds, results;
    const char *problem;
    bool takes_jumps;
} Separator;

static void set_kind(Separator *separator, const Term *term, unsigned kind)
{
    Arena *arena = separator->equations->store->arena;
    map_put_pair(arena, &separator->kinds, term, 0, arena_copy(arena, &kind, sizeof kind));
}

static unsigned kind_of(Separator *separator, const Term *term)
{
    const unsigned *known = map_get_pair(&separator->kinds, term, 0);
    if (known)
        return *known;
    unsigned kind = term->op == OP_VARIABLE ? IS_HELD : 0;
    for (size_t i = 0; i < term->count; i++)
        kind |= kind_of(separator, term->operands[i]);
    if (term->op == OP_FLOOR || term->op == OP_DIV || term->op == OP_MOD)
        separator->problem = "cbsa cannot enclose equations with 'floor', 'div' or 'mod'";
    set_kind(separator, term, kind);
    return kind;
}

static const Term *hold(Equations *equations, const Term *meaning)
{
    EACH (i, equations->meanings)
        if (equations->meanings.at[i] == meaning)
            return equations->held.at[i];
    PUSH(equations->store->arena, equations->meanings, meaning);
    PUSH(equations->store->arena, equations->held, term_variable(equations->store, SORT_REAL, "held"));
    return LAST(equations->held);
}

static const Term *held_truth(Equations *equations, const Term *formula)
{
    TermStore *store = equations->store;
    return hold(equations,
                term_if(store, formula, term_number(store, SORT_REAL, 1), term_number(store, SORT_REAL, 0)));
}

/* Its two sides are equal where its condition turns. That is seen only if a variable can be solved for there.
 */
static bool is_continuous(Normaliser *normaliser, const Term *choice)
{
    TermStore *store = normaliser->store;
    Arena *arena = store->arena;
    const Term *test = normal(normaliser, choice->operands[0]);
    test = test->op == OP_NOT ? test->operands[0] : test;
    if (!compares_reals(test) || test->op == OP_EQ)
        return false;
    const Linear sum = literal_constraint(normaliser, test).sum;
    EACH (i, sum.summands)
        if (sum.summands.at[i].leaf->op != OP_VARIABLE)
            return false;
    if (sum.summands.count == 0)
        return false;
    const Summand first = sum.summands.at[0];
    const Rational scale = op_evaluate(arena, OP_DIVIDE, rational_of(arena, -1), first.factor);
    const Linear value = linear_add(arena, polynomial_of_monomial(arena, first.leaf), scale, sum);
    Normaliser there = {.store = store};
    normaliser_replace(&there, first.leaf, linear_term(store, value, SORT_REAL));
    return normal(&there, choice->operands[1]) == normal(&there, choice->operands[2]);
}

bool may_jump(Normaliser *normaliser, const Term *choice)
{
    return choice->sort != SORT_REAL ||
           (extreme_kind(normaliser, choice) == 0 && !is_continuous(normaliser, choice));
}

static const Term *separated(Separator *separator, const Term *term);

static const Term *separated_inside(Separator *separator, const Term *term)
{
    TermStore *store = separator->equations->store;
    const Term *const *x = term->operands;
    if (term->op == OP_IF && term->sort == SORT_REAL && kind_of(separator, x[0]) == IS_HELD) {
        const Term *share = held_truth(separator->equations, x[0]);
        const Term *otherwise = separated(separator, x[2]);
        const Term *change = term_apply(store, OP_SUBTRACT, separated(separator, x[1]), otherwise);
        return term_apply(store, OP_ADD, otherwise, term_product(store, share, change));
    }
    if (term->op == OP_IF && (kind_of(separator, x[0]) & MOVES) && !separator->takes_jumps &&
        may_jump(&separator->normaliser, term))
        separator->problem = "a rate jumps where the state or a disturbance passes a threshold, and such an "
                             "equation need have no solution; write it with min, max, abs, clamp or tanh";
    const Term **operands = NEW_ARRAY(store->arena, const Term *, term->count);
    for (size_t i = 0; i < term->count; i++)
        operands[i] = separated(separator, x[i]);
    return term->count > 0 ? term_rebuild(store, term, operands) : term;
}

static const Term *separated(Separator *separator, const Term *term)
{
    Equations *equations = separator->equations;
    TermStore *store = equations->store;
    const Term *result = map_get_pair(&separator->results, term, 0);
    if (result)
        return result;
    const unsigned kind = kind_of(separator, term);
    if (kind == IS_HELD && term->sort == SORT_REAL)
        result = hold(equations, term);
    else if (kind == IS_HELD && term->sort == SORT_BOOL)
        result = term_apply(store, OP_GT, held_truth(equations, term), term_number(store, SORT_REAL, 0));
    else if (kind != 0 && term->sort == SORT_INT)
        separator->problem = "cbsa cannot enclose equations with an int that depends on the state";
    else if (kind != 0)
        result = separated_inside(separator, term);
    result = result ? result : term;
    map_put_pair(store->arena, &separator->results, term, 0, result);
    return result;
}

const char *separate_held(Equations *equations)
{
    Separator separator = {.equations = equations, .normaliser.store = equations->store};
    EACH (i, equations->states)
        set_kind(&separator, equations->states.at[i], MOVES);
    EACH (i, equations->disturbances)
        set_kind(&separator, equations->disturbances.at[i].variable, MOVES);
    EACH (i, equations->rates)
        equations->rates.at[i] = separated(&separator, equations->rates.at[i]);
    separator.takes_jumps = true;
    size_t kept = 0;
    /* The others are obligations at the period's start. */
    EACH (i, equations->conditions)
        if (kind_of(&separator, equations->conditions.at[i]) & MOVES)
            equations->conditions.at[kept++] = separated(&separator, equations->conditions.at[i]);
    equations->conditions.count = kept;
    return separator.problem;
}

Terms all_variables(const Equations *equations)
{
    Arena *arena = equations->store->arena;
    Terms all = {0};
    terms_append(arena, &all, equations->states);
    terms_append(arena, &all, equations->held);
    EACH (i, equations->disturbances)
        PUSH(arena, all, equations->disturbances.at[i].variable);
    return all;
}

bool has_variable(TermStore *store, const Term *term)
{
    Terms terms = {0};
    visit_begin(store);
    visit(store, term, &terms);
    EACH (i, terms)
        if (terms.at[i]->op == OP_VARIABLE)
            return true;
    return false;
}

Rational middle_of(Arena *arena, Disturbance disturbance)
{
    return op_evaluate(arena, OP_DIVIDE, op_evaluate(arena, OP_ADD, disturbance.low, disturbance.high),
                       rational_of(arena, 2));
}

Rational radius_of(Arena *arena, Disturbance disturbance)
{
    return op_evaluate(arena, OP_SUBTRACT, disturbance.high, middle_of(arena, disturbance));
}

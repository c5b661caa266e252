#include "engines/numeric/shaping.h"

#include "logic/normal_form.h"

#include <math.h>

typedef struct Limit {
    const Term *guard, *value;
    Op op; /* OP_LE, OP_GE or OP_EQ */
    bool is_strict;
} Limit;

typedef struct Limits {
    VEC(Limit) list;
    bool is_being_shaped;
} Limits;

typedef struct Gatherer {
    Shaping *shaping;
    TermStore *store;
    Normaliser normaliser;
    size_t allowance;
} Gatherer;

static size_t place_of(const Transition *transition, const Term *variable)
{
    const Input *input = transition_input(transition, variable);
    return input ? (size_t)(input - transition->inputs.at) : SIZE_MAX;
}

/* The position, from 1, of the last real input under the term. */
static size_t newest_in(const Gatherer *gatherer, const Term *term)
{
    Terms terms = {0};
    size_t newest = 0;
    visit_begin(gatherer->store);
    visit(gatherer->store, term, &terms);
    EACH (i, terms) {
        const size_t place =
            terms.at[i]->sort == SORT_REAL ? place_of(gatherer->shaping->transition, terms.at[i]) + 1 : 0;
        newest = place > newest ? place : newest;
    }
    return newest;
}

static void add_comparison(Gatherer *gatherer, const Term *guard, Constraint constraint)
{
    TermStore *store = gatherer->store;
    Summand target = {0};
    bool is_unit = false;
    EACH (i, constraint.sum.summands) {
        const Summand summand = constraint.sum.summands.at[i];
        const bool stands_alone = mpz_cmpabs(mpq_numref(summand.factor), mpq_denref(summand.factor)) == 0;
        const Input *input = transition_input(gatherer->shaping->transition, summand.leaf);
        if (input && !input->nominal && (stands_alone || !is_unit)) {
            target = summand;
            is_unit = stands_alone;
        }
    }
    if (!target.leaf)
        return;
    const Rational scale = op_evaluate(store->arena, OP_DIVIDE, rational_of(store->arena, -1), target.factor);
    const Term *value = linear_term(
        store,
        linear_add(store->arena, polynomial_of_monomial(store->arena, target.leaf), scale, constraint.sum),
        SORT_REAL);
    Terms terms = {0};
    visit_begin(store);
    visit(store, value, &terms);
    visit(store, guard, &terms);
    const Op op = constraint.relation == IS_ZERO ? OP_EQ : mpq_sgn(target.factor) > 0 ? OP_LE : OP_GE;
    if (!was_visited(store, target.leaf))
        PUSH(store->arena,
             gatherer->shaping->limits[place_of(gatherer->shaping->transition, target.leaf)].list,
             ((Limit){guard, value, op, constraint.relation == BELOW_ZERO}));
}

static void gather(Gatherer *gatherer, const Term *guard, const Term *formula, bool truth)
{
    TermStore *store = gatherer->store;
    const Term *const *x = formula->operands;
    if (gatherer->allowance == 0)
        return;
    gatherer->allowance--;
    if (compares_reals(formula) && (truth || formula->op != OP_EQ)) {
        add_comparison(gatherer, guard,
                       literal_constraint(&gatherer->normaliser, truth ? formula : term_not(store, formula)));
    } else if (formula->op == OP_NOT) {
        gather(gatherer, guard, x[0], !truth);
    } else if (formula->op == OP_IF) {
        gather(gatherer, term_and(store, guard, x[0]), x[1], truth);
        gather(gatherer, term_and(store, guard, term_not(store, x[0])), x[2], truth);
    } else if (formula->op == (truth ? OP_AND : OP_OR)) {
        gather(gatherer, guard, x[0], truth);
        gather(gatherer, guard, x[1], truth);
    } else if (formula->op == OP_AND || formula->op == OP_OR) {
        const bool second = newest_in(gatherer, x[1]) >= newest_in(gatherer, x[0]);
        gather(gatherer, term_and(store, guard, truth ? term_not(store, x[!second]) : x[!second]), x[second],
               truth);
    }
}

static const Term *within_limit(Shaping *shaping, const Term *value, Limit limit)
{
    TermStore *store = shaping->transition->store;
    const Term *bound = shaped(shaping, limit.value);
    if (limit.is_strict)
        bound = term_apply(store, limit.op == OP_LE ? OP_SUBTRACT : OP_ADD, bound,
                           term_constant(store, SORT_REAL, rational_parse_decimal(store->arena, "1e-6")));
    const Term *breaks =
        limit.op == OP_EQ ? store->yes : term_not(store, term_apply(store, limit.op, value, bound));
    return term_if(store, term_and(store, shaped(shaping, limit.guard), breaks), bound, value);
}

/* Where a bound moves, the choice is the distance from it. Equations come last, and so prevail. */
static const Term *formula_for(Shaping *shaping, size_t input)
{
    TermStore *store = shaping->transition->store;
    const Limits *limits = &shaping->limits[input];
    const Term *choice = shaping->transition->inputs.at[input].variable;
    const Term *value = choice;
    const Term *nominal = shaping->transition->inputs.at[input].nominal;
    if (nominal)
        return shaping->follows_nominals ? shaped(shaping, nominal) : choice;
    Interval *range = &shaping->ranges[input];
    EACH (i, limits->list) {
        const Limit limit = limits->list.at[i];
        if (limit.op == OP_EQ || value != choice)
            continue;
        if (limit.value->op != OP_CONSTANT) {
            value = term_if(store, shaped(shaping, limit.guard),
                            term_apply(store, OP_ADD, shaped(shaping, limit.value), choice), choice);
            *range = interval_anything();
        } else if (limit.guard == store->yes) {
            const double end = rational_to_double(limit.value->value);
            *range = interval_meet(*range, limit.op == OP_LE ? (Interval){-INFINITY, end}
                                                             : (Interval){end, INFINITY});
        }
    }
    for (size_t pass = 0; pass < 2; pass++)
        EACH (i, limits->list)
            if ((limits->list.at[i].op == OP_EQ) == pass)
                value = within_limit(shaping, value, limits->list.at[i]);
    return value;
}

const Term *shaped(Shaping *shaping, const Term *term)
{
    TermStore *store = shaping->transition->store;
    const size_t input = place_of(shaping->transition, term);
    if (input != SIZE_MAX && !shaping->formulas[input] && !shaping->limits[input].is_being_shaped) {
        shaping->limits[input].is_being_shaped = true;
        shaping->formulas[input] = formula_for(shaping, input);
    }
    if (term->count == 0)
        return input != SIZE_MAX && shaping->formulas[input] ? shaping->formulas[input] : term;
    const Term *result = map_get_pair(&shaping->shaped, term, 0);
    if (result)
        return result;
    const Term **operands = NEW_ARRAY(store->arena, const Term *, term->count);
    for (size_t i = 0; i < term->count; i++)
        operands[i] = shaped(shaping, term->operands[i]);
    result = term_rebuild(store, term, operands);
    map_put_pair(store->arena, &shaping->shaped, term, 0, result);
    return result;
}

Shaping *shaping_of(const Transition *transition, Terms facts, bool follows_nominals)
{
    enum { MOST_VISITS = 20000 };
    Arena *arena = transition->store->arena;
    const size_t count = transition->inputs.count;
    Shaping *shaping = NEW(arena, Shaping);
    *shaping = (Shaping){transition, NEW_ARRAY(arena, const Term *, count), NEW_ARRAY(arena, Interval, count),
                         .limits = NEW_ARRAY(arena, Limits, count), .follows_nominals = follows_nominals};
    Gatherer gatherer = {shaping, transition->store, {.store = transition->store}, MOST_VISITS};
    Map lifted = {0};
    EACH (i, facts)
        gather(&gatherer, transition->store->yes,
               without_extremes(&gatherer.normaliser, &lifted, normal(&gatherer.normaliser, facts.at[i])),
               true);
    EACH (i, transition->inputs) {
        const Origin origin = transition->inputs.at[i].origin;
        const Type *type = origin_type(origin);
        shaping->ranges[i] = type->kind == TYPE_BOOL   ? (Interval){0, 1}
                             : type->kind == TYPE_ENUM ? (Interval){0, (double)type->members.count - 1}
                             : type->low
                                 ? (Interval){rational_to_double(type->low), rational_to_double(type->high)}
                                 : interval_anything();
        if (origin.call && origin.call->kind == CALL_ROUNDING) {
            shaping->ranges[i] = interval_point(0);
            shaping->limits[i].list.count = 0;
        }
    }
    EACH (i, transition->inputs)
        shaped(shaping, transition->inputs.at[i].variable);
    return shaping;
}

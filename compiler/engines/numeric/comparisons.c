#include "engines/numeric/argue.h"

#include "logic/enclosure.h"

typedef struct Collector {
    Abstraction *abstraction;
    TermStore *store;
    Constraints found;
    Terms variables, others; /* the atoms that a lemma cannot look into */
    Map walked, entered;
    const Term *equation; /* the first that holds in this solution only */
    bool has_transcendental, is_shallow, has_skipped;
} Collector;

static bool holds(const Collector *collector, const Term *formula)
{
    return solver_holds(collector->abstraction->solver, abstracted(collector->abstraction, formula));
}

static bool is_new(Arena *arena, Map *seen, const Term *term, bool how)
{
    const bool was_seen = map_get_pair(seen, term, how) != NULL;
    map_put_pair(arena, seen, term, how, term);
    return !was_seen;
}

static void walk(Collector *collector, const Term *formula);

static void add(Collector *collector, const Term *left, Relation relation, const Term *right)
{
    Normaliser *normaliser = &collector->abstraction->normaliser;
    const Linear sum = polynomial_difference(collector->store->arena, polynomial_of(normaliser, left),
                                             polynomial_of(normaliser, right));
    PUSH(collector->store->arena, collector->found, ((Constraint){sum, relation, NULL}));
}

/* What the abstraction knows of a function, in the form that a sum of squares can use. */
static void describe(Collector *collector, const Term *use)
{
    TermStore *store = collector->store;
    const Term *zero = term_number(store, SORT_REAL, 0);
    const Term *const *x = use->operands;
    if (use->op == OP_SQRT) {
        const bool is_defined = holds(collector, term_apply(store, OP_LE, zero, x[0]));
        add(collector, zero, is_defined ? AT_MOST_ZERO : IS_ZERO, use);
        if (is_defined)
            add(collector, term_product(store, use, use), IS_ZERO, x[0]);
    } else if (use->op == OP_DIVIDE) {
        const Term *is_zero = term_apply(store, OP_EQ, x[1], zero);
        walk(collector, is_zero);
        add(collector, holds(collector, is_zero) ? use : term_product(store, use, x[1]), IS_ZERO,
            holds(collector, is_zero) ? zero : x[0]);
    } else if (use->op == OP_EXP) {
        add(collector, zero, BELOW_ZERO, use);
    } else if (use->op != OP_LOG && use->op != OP_ATAN) {
        add(collector, use, AT_MOST_ZERO, term_number(store, SORT_REAL, 1));
        add(collector, term_number(store, SORT_REAL, -1), AT_MOST_ZERO, use);
    }
    const Term *sine = use->op == OP_COS ? term_apply(store, OP_SIN, x[0], NULL) : NULL;
    if (sine && collector->abstraction->is_detailed &&
        map_get_pair(&collector->abstraction->abstracts, sine, 0)) {
        add(collector,
            term_apply(store, OP_ADD, term_product(store, use, use), term_product(store, sine, sine)),
            IS_ZERO, term_number(store, SORT_REAL, 1));
    }
    if (op_is_transcendental(use->op) && x[0]->op == OP_CONSTANT) {
        const Enclosure value =
            enclose_function(store->arena, use->op, (Enclosure){x[0]->value, x[0]->value}, 40);
        if (value.low) {
            add(collector, term_constant(store, SORT_REAL, value.low), AT_MOST_ZERO, use);
            add(collector, use, AT_MOST_ZERO, term_constant(store, SORT_REAL, value.high));
        }
    }
}

static bool is_bounded_and_deep(const Term *term)
{
    return (term->op == OP_SIN || term->op == OP_COS || term->op == OP_TANH) && term->operands[0]->opaque;
}

static void enter(Collector *collector, const Term *term)
{
    Arena *arena = collector->store->arena;
    if (term->op == OP_CONSTANT || !is_new(arena, &collector->entered, term, false))
        return;
    if (collector->is_shallow && is_bounded_and_deep(term)) {
        collector->has_skipped = true;
        PUSH(arena, collector->others, term);
        describe(collector, term);
        return;
    }
    const bool is_function = term->op == OP_DIVIDE || term->op == OP_SQRT || op_is_transcendental(term->op);
    collector->has_transcendental |= op_is_transcendental(term->op);
    if (is_function || term->op == OP_ADD || term->op == OP_MULTIPLY) {
        for (size_t i = 0; i < term->count; i++)
            enter(collector, term->operands[i]);
        if (is_function)
            describe(collector, term);
        return;
    }
    Terms *atoms = term->op == OP_VARIABLE ? &collector->variables : &collector->others;
    PUSH(arena, *atoms, term);
    if (term->op != OP_IF)
        return;
    const Term *side = term->operands[holds(collector, term->operands[0]) ? 1 : 2];
    walk(collector, term->operands[0]);
    add(collector, term, IS_ZERO, side);
    enter(collector, side);
}

static void add_comparison(Collector *collector, const Term *comparison, bool truth)
{
    const Term *const *x = comparison->operands;
    if (comparison->op != OP_EQ)
        add(collector, x[!truth], (comparison->op == OP_LT) == truth ? BELOW_ZERO : AT_MOST_ZERO, x[truth]);
    else if (truth)
        add(collector, x[0], IS_ZERO, x[1]);
    else if (holds(collector, term_apply(collector->store, OP_LT, x[0], x[1])))
        add(collector, x[0], BELOW_ZERO, x[1]);
    else
        add(collector, x[1], BELOW_ZERO, x[0]);
    for (size_t i = 0; i < 2; i++)
        enter(collector, x[i]);
}

static bool is_dearer(const Term *a, const Term *b)
{
    return (a->nonlinear || a->opaque) && !(b->nonlinear || b->opaque);
}

static void walk(Collector *collector, const Term *formula)
{
    if (formula->count == 0 || !is_new(collector->store->arena, &collector->walked, formula, false))
        return;
    const Term *const *x = formula->operands;
    const bool truth = holds(collector, formula);
    if (compares_reals(formula)) {
        add_comparison(collector, formula, truth);
    } else if (formula->op == OP_IF) {
        walk(collector, x[0]);
        walk(collector, x[holds(collector, x[0]) ? 1 : 2]);
    } else if (formula->op == (truth ? OP_OR : OP_AND)) {
        const bool second = holds(collector, x[0]) != truth ||
                            (holds(collector, x[1]) == truth && (is_dearer(x[0], x[1]) || x[1]->count == 0));
        walk(collector, x[second]);
    } else if (formula->op != OP_CALL && x[0]->sort == SORT_BOOL) {
        for (size_t i = 0; i < formula->count; i++)
            walk(collector, x[i]);
    }
    if (truth && compares_reals(formula) && formula->op == OP_EQ && !collector->equation &&
        !map_get_pair(&collector->walked, formula, true))
        collector->equation = formula;
}

static void walk_certain(Collector *collector, const Term *formula, bool truth)
{
    for (size_t i = 0;
         (formula->op == OP_NOT || formula->op == (truth ? OP_AND : OP_OR)) && i < formula->count; i++)
        walk_certain(collector, formula->operands[i], truth != (formula->op == OP_NOT));
    if (compares_reals(formula))
        walk(collector, formula);
}

/* A comparison that shares no variable with a nonlinear one, even through others, is Z3's affair. */
static Terms connected_to_nonlinear(TermStore *store, Terms literals)
{
    Terms kept = {0};
    Map reached = {0};
    bool *is_kept = NEW_ARRAY(store->arena, bool, literals.count);
    for (size_t before = SIZE_MAX; before != kept.count;) {
        before = kept.count;
        EACH (i, literals) {
            Terms terms = {0};
            visit_begin(store);
            if (!is_kept[i])
                visit(store, literals.at[i], &terms);
            EACH (j, terms)
                is_kept[i] |=
                    terms.at[j]->nonlinear || terms.at[j]->opaque || map_get_pair(&reached, terms.at[j], 0);
            for (size_t j = 0; is_kept[i] && j < terms.count; j++)
                if (terms.at[j]->op == OP_VARIABLE)
                    map_put_pair(store->arena, &reached, terms.at[j], 0, store);
            if (is_kept[i] && terms.count > 0)
                PUSH(store->arena, kept, literals.at[i]);
        }
    }
    return kept;
}

Comparisons comparisons_of(Abstraction *abstraction, bool is_shallow)
{
    TermStore *store = abstraction->whole.store;
    Collector collector = {.abstraction = abstraction, .store = store, .is_shallow = is_shallow};
    EACH (i, abstraction->conjuncts)
        is_new(store->arena, &collector.walked, abstraction->conjuncts.at[i], true);
    EACH (i, abstraction->conjuncts)
        walk_certain(&collector, abstraction->conjuncts.at[i], true);
    const size_t certain = collector.found.count;
    EACH (i, abstraction->conjuncts)
        walk(&collector, abstraction->conjuncts.at[i]);
    /* Only once an equation is written out do the rules for sums of angles apply. */
    Comparisons comparisons = {.values = collector.variables,
                               .is_shallow = collector.has_skipped,
                               .split = collector.has_transcendental ? collector.equation : NULL};
    /* The last variables are the first that equations do away with. */
    terms_append(store->arena, &comparisons.values, collector.others);
    comparisons.point =
        abstraction->is_boolean ? NULL : NEW_ARRAY(store->arena, double, comparisons.values.count);
    Normaliser renamer = {.store = store};
    EACH (i, comparisons.values) {
        normaliser_replace(&renamer, comparisons.values.at[i],
                           term_variable(store, SORT_REAL, arena_format(store->arena, "v%zu", i)));
        if (comparisons.point)
            comparisons.point[i] = rational_to_double(
                solver_value(abstraction->solver, abstracted(abstraction, comparisons.values.at[i]))->value);
    }
    Terms literals = {0};
    Map seen = {0};
    EACH (i, collector.found) {
        const Linear sum = polynomial_of(&renamer, linear_term(store, collector.found.at[i].sum, SORT_REAL));
        const Term *literal =
            constraint_literal(store, (Constraint){sum, collector.found.at[i].relation, NULL});
        if (literal != store->yes && is_new(store->arena, &seen, literal, false))
            PUSH(store->arena, literals, literal);
        comparisons.certain = i < certain ? literals.count : comparisons.certain;
    }
    comparisons.literals = abstraction->is_boolean ? literals : connected_to_nonlinear(store, literals);
    return comparisons;
}

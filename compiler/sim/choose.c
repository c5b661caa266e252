#include "sim/choose.h"

#include "logic/enclosure.h"
#include "logic/normal_form.h"
#include "logic/purify.h"

#include <math.h>

enum { SOLVER_MILLISECONDS = 3000 };

typedef struct Search {
    Chooser *chooser;
    TermStore *store;
    Normaliser normaliser;
    Map plain, enclosures;
    Unknowns unknowns;
    const double *last;
    Terms variables; /* for each unknown */
    const Term **picks;
    const Term *const *anchors; /* or NULL: to pick near these, whatever the shares say */
} Search;

/* Either end may be NULL. */
typedef struct Bounds {
    Rational low, high;
} Bounds;

static const Term *constant_of(TermStore *store, Sort sort, double value)
{
    mpq_ptr exact = rational_new(store->arena);
    mpq_set_d(exact, isfinite(value) ? value : 0);
    return term_constant(store, sort, exact);
}

/* Into the search's store, with the images that `copies` has. A function of a constant becomes a number. */
static const Term *copied(Search *search, Map *copies, const Term *term)
{
    TermStore *store = search->store;
    const Term *copy = map_get_pair(copies, term, 0);
    if (copy || term->count == 0)
        return copy ? copy : term->value ? term_constant(store, term->sort, term->value) : term;
    const Term **operands = NEW_ARRAY(store->arena, const Term *, term->count);
    for (size_t i = 0; i < term->count; i++)
        operands[i] = copied(search, copies, term->operands[i]);
    copy = term_rebuild(store, term, operands);
    if ((copy->op == OP_SQRT || op_is_transcendental(copy->op)) && copy->operands[0]->value) {
        const Enclosure bounds = enclose(store->arena, &search->enclosures, copy);
        copy = constant_of(store, SORT_REAL, bounds.low ? rational_to_double(bounds.low) : 0);
    }
    map_put_pair(store->arena, copies, term, 0, copy);
    return copy;
}

static const Term *with_pick(Search *search, const Term *formula, size_t unknown, const Term *value)
{
    Map copies = {0};
    search->picks[unknown] = value;
    map_put_pair(search->store->arena, &copies, search->variables.at[unknown], 0, value);
    return copied(search, &copies, formula);
}

static void tighten(Search *search, const Term *literal, Bounds *bounds)
{
    Arena *arena = search->store->arena;
    const Constraint constraint = constraint_reduce(arena, constraint_of(arena, literal));
    if (constraint.sum.summands.count != 1 || constraint.relation == IS_MULTIPLE)
        return;
    const Summand only = constraint.sum.summands.at[0];
    const Rational end = op_evaluate(
        arena, OP_DIVIDE, op_evaluate(arena, OP_NEGATE, constraint.sum.constant, NULL), only.factor);
    EACH (i, search->variables) {
        if (search->variables.at[i] != (only.leaf->op == OP_TO_REAL ? only.leaf->operands[0] : only.leaf))
            continue;
        if (constraint.relation == IS_ZERO || mpq_sgn(only.factor) > 0)
            bounds[i].high = bounds[i].high ? op_evaluate(arena, OP_MIN, bounds[i].high, end) : end;
        if (constraint.relation == IS_ZERO || mpq_sgn(only.factor) < 0)
            bounds[i].low = bounds[i].low ? op_evaluate(arena, OP_MAX, bounds[i].low, end) : end;
    }
}

static void find_bounds(Search *search, const Term *formula, bool truth, Bounds *bounds)
{
    const Term *literal = truth ? formula : term_not(search->store, formula);
    if (formula->op == OP_NOT || formula->op == (truth ? OP_AND : OP_OR))
        for (size_t i = 0; i < formula->count; i++)
            find_bounds(search, formula->operands[i], truth != (formula->op == OP_NOT), bounds);
    else if (is_constraint(literal))
        tighten(search, literal, bounds);
}

static int tightness(Bounds bounds)
{
    return (bounds.low != NULL) + (bounds.high != NULL) +
           (bounds.low && bounds.high && mpq_equal(bounds.low, bounds.high));
}

/* How far an open side is taken to be from the other: as far as the last value, unless that is no way at all.
 */
static double open_width(Sort sort, double end, double last)
{
    if (sort == SORT_INT)
        return fmax(fabs(end - last), 3);
    return fabs(end - last) > 1e-6 * (1 + fabs(end)) ? fabs(end - last) : fmax(fabs(end) / 100, end == 0);
}

/* A hair inside, rounding cannot cross an end; and with a few bits to spare, sums of picks are exact. */
static const Term *pick_within(const Search *search, size_t unknown, Bounds bounds)
{
    const Sort sort = search->variables.at[unknown]->sort;
    const double share = search->unknowns.at[unknown].share;
    const double last = search->last[search->unknowns.at[unknown].slot];
    const Term *anchor = search->anchors ? search->anchors[unknown] : NULL;
    if (anchor && sort != SORT_REAL)
        return anchor;
    if (sort == SORT_BOOL)
        return share < 0.5 ? search->store->no : search->store->yes;
    if (tightness(bounds) == 3 && sort == SORT_REAL)
        return term_constant(search->store, sort, bounds.low);
    double low = bounds.low ? rational_to_double(bounds.low) : -1;
    double high = bounds.high ? rational_to_double(bounds.high) : 1;
    const double hair = 1e-12 * fmax(bounds.low ? fabs(low) : 0, bounds.high ? fabs(high) : 0) + 1e-300;
    low = !bounds.low && bounds.high ? high - open_width(sort, high, last) : low;
    high = !bounds.high && bounds.low ? low + open_width(sort, low, last) : high;
    if (sort == SORT_INT)
        return constant_of(search->store, sort,
                           fmin(floor(high), floor(ceil(low) + share * (floor(high) - ceil(low) + 1))));
    const double room = fmin(hair, high / 2 - low / 2);
    const double pick =
        anchor ? fmax(bounds.low ? low + room : -INFINITY,
                      fmin(rational_to_double(anchor->value), bounds.high ? high - room : INFINITY))
               : (1 - share) * (low + room) + share * (high - room);
    return constant_of(search->store, sort, room > 0 ? pick - remainder(pick, ldexp(1, ilogb(room))) : pick);
}

/* `history` gets what is left of the formula before each pick, and `order` the unknowns. */
static bool pick_greedily(Search *search, const Term *formula, Terms *history, Indices *order)
{
    TermStore *store = search->store;
    while (formula != store->no && order->count < search->variables.count) {
        Bounds *bounds = NEW_ARRAY(store->arena, Bounds, search->variables.count);
        find_bounds(
            search,
            without_extremes(&search->normaliser, &search->plain, normal(&search->normaliser, formula)), true,
            bounds);
        size_t best = SIZE_MAX;
        EACH (i, search->variables)
            if (!search->picks[i] && (best == SIZE_MAX || tightness(bounds[i]) > tightness(bounds[best])))
                best = i;
        PUSH(store->arena, *history, formula);
        PUSH(store->arena, *order, best);
        const Term *value = pick_within(search, best, bounds[best]);
        const Term *rest = with_pick(search, formula, best, value);
        formula = rest == store->no && value->sort == SORT_BOOL
                      ? with_pick(search, formula, best, term_not(store, value))
                      : rest;
    }
    return formula == store->yes;
}

/* Z3 knows a function only roughly. So its arguments are set first, and the rest is solved with its value. */
static Satisfiability solve(Search *search, const Term *formula)
{
    TermStore *store = search->store;
    Chooser *chooser = search->chooser;
    chooser->z3 = chooser->z3 ? chooser->z3 : z3_start(chooser->arena);
    Terms facts = {0};
    const Term *pure = purify(&(Purifier){.store = store, .prefix = "function", .known = &facts}, formula);
    Solver *solver = solver_new(chooser->z3, store);
    const Satisfiability result =
        solver_check(solver, term_and(store, pure, term_all(store, facts)), (Terms){0}, SOLVER_MILLISECONDS);
    Terms terms = {0};
    visit_begin(store);
    visit(store, formula, &terms);
    visit_begin(store);
    EACH (i, terms)
        if (terms.at[i]->op == OP_SQRT || op_is_transcendental(terms.at[i]->op))
            visit(store, terms.at[i], &(Terms){0});
    Indices settled = {0};
    EACH (i, search->variables)
        if (!search->picks[i] && (!formula->opaque || was_visited(store, search->variables.at[i])))
            PUSH(store->arena, settled, i);
    const Term *rest = formula;
    for (size_t i = 0; result == SATISFIABLE && i < settled.count; i++)
        rest =
            with_pick(search, rest, settled.at[i], solver_value(solver, search->variables.at[settled.at[i]]));
    solver_free(solver);
    if (result != SATISFIABLE || !formula->opaque)
        return result;
    return settled.count > 0 && solve(search, rest) == SATISFIABLE ? SATISFIABLE : UNDECIDED;
}

static Satisfiability find_picks(Search *search, const Term *formula)
{
    Terms history = {0};
    Indices order = {0};
    if (pick_greedily(search, formula, &history, &order))
        return SATISFIABLE;
    Satisfiability result = UNSATISFIABLE;
    for (size_t kept = order.count; kept > 0 && result != SATISFIABLE;) {
        kept /= 2;
        Arena *arena = search->store->arena;
        const Term **picks = NEW_ARRAY(arena, const Term *, search->variables.count);
        for (size_t i = 0; i < kept; i++)
            picks[order.at[i]] = search->picks[order.at[i]];
        search->picks = picks;
        result = solve(search, history.at[kept]);
    }
    /* Z3's fractions are no doubles, and rounding each by itself could break an equation between them. */
    Search rounded = *search;
    rounded.anchors = search->picks;
    rounded.picks = NEW_ARRAY(search->store->arena, const Term *, search->variables.count);
    if (result == SATISFIABLE && pick_greedily(&rounded, formula, &(Terms){0}, &(Indices){0}))
        search->picks = rounded.picks;
    return result;
}

Satisfiability choose_values(Chooser *chooser, const Term *formula, Terms variables, double *values,
                             Unknowns unknowns)
{
    Arena scratch = {0};
    TermStore *store = term_store_new(&scratch);
    Search search = {.chooser = chooser,
                     .store = store,
                     .normaliser.store = store,
                     .unknowns = unknowns,
                     .last = values,
                     .picks = NEW_ARRAY(&scratch, const Term *, unknowns.count)};
    Map copies = {0};
    EACH (i, unknowns) {
        const Term *original = variables.at[unknowns.at[i].slot];
        PUSH(&scratch, search.variables, term_variable(store, original->sort, original->name));
        map_put_pair(&scratch, &copies, original, 0, LAST(search.variables));
    }
    EACH (i, variables)
        if (!map_get_pair(&copies, variables.at[i], 0))
            map_put_pair(&scratch, &copies, variables.at[i], 0,
                         constant_of(store, variables.at[i]->sort, values[i]));
    const Satisfiability result = find_picks(&search, copied(&search, &copies, formula));
    for (size_t i = 0; result == SATISFIABLE && i < unknowns.count; i++)
        values[unknowns.at[i].slot] = rational_to_double(search.picks[i]->value);
    arena_release(&scratch);
    return result;
}

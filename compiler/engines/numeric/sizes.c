#include "engines/numeric/sizes.h"

#include "engines/numeric/argue.h"
#include "logic/enclosure.h"

#include <math.h>
#include <string.h>

static Terms real_variables(TermStore *store, Terms roots)
{
    Terms terms = {0};
    Terms variables = {0};
    visit_begin(store);
    EACH (i, roots)
        visit(store, roots.at[i], &terms);
    EACH (i, terms)
        if (terms.at[i]->op == OP_VARIABLE && terms.at[i]->sort == SORT_REAL)
            PUSH(store->arena, variables, terms.at[i]);
    return variables;
}

Terms needless_in(const Case *whole, const Term *claim)
{
    const Terms variables = real_variables(whole->store, whole->conjuncts);
    const Term *own = case_apply(whole, claim);
    real_variables(whole->store, (Terms){&own, 1, 1});
    Terms needless = {0};
    EACH (i, variables)
        if (strstr(variables.at[i]->name, "ode:moment") ||
            (strstr(variables.at[i]->name, ".solution") && !was_visited(whole->store, variables.at[i])))
            PUSH(whole->store->arena, needless, variables.at[i]);
    return needless;
}

static bool is_idle(const Case *whole, const Term *variable)
{
    size_t uses = 0;
    EACH (i, whole->conjuncts) {
        real_variables(whole->store, (Terms){&whole->conjuncts.at[i], 1, 1});
        uses += was_visited(whole->store, variable);
    }
    return uses <= 2; /* its own two bounds */
}

static void narrow(Arena *arena, Map *ranges, const Term *variable, Interval range)
{
    const Interval *known = map_get_pair(ranges, variable, 0);
    range = known ? (Interval){fmax(known->low, range.low), fmin(known->high, range.high)} : range;
    map_put_pair(arena, ranges, variable, 0, arena_copy(arena, &range, sizeof range));
}

static void note_ranges(Normaliser *normaliser, const Term *formula, bool truth, Map *ranges)
{
    Arena *arena = normaliser->store->arena;
    for (size_t i = 0;
         (formula->op == OP_NOT || formula->op == (truth ? OP_AND : OP_OR)) && i < formula->count; i++)
        note_ranges(normaliser, formula->operands[i], truth != (formula->op == OP_NOT), ranges);
    if (!compares_reals(formula) || formula->op == OP_EQ)
        return;
    const Linear sum =
        literal_constraint(normaliser, truth ? formula : term_not(normaliser->store, formula)).sum;
    if (sum.summands.count == 1 && sum.summands.at[0].leaf->op == OP_VARIABLE) {
        const double factor = mpq_get_d(sum.summands.at[0].factor);
        const double end = -mpq_get_d(sum.constant) / factor;
        narrow(arena, ranges, sum.summands.at[0].leaf,
               factor > 0 ? (Interval){-INFINITY, end} : (Interval){end, INFINITY});
        return;
    }
    Terms variables = {0};
    const Interval *sides = formula->nonlinear ? ellipsoid_box(arena, sum, &variables) : NULL;
    for (size_t i = 0; sides && i < variables.count; i++)
        narrow(arena, ranges, variables.at[i], sides[i]);
}

static Map box_of(const Case *whole, Terms variables)
{
    Arena *arena = whole->store->arena;
    Normaliser normaliser = {.store = whole->store};
    Map ranges = {0};
    Map plain = {0};
    EACH (i, whole->conjuncts)
        note_ranges(&normaliser, without_extremes(&normaliser, &plain, whole->conjuncts.at[i]), true,
                    &ranges);
    Map box = {0};
    EACH (i, variables) {
        const Interval *range = map_get_pair(&ranges, variables.at[i], 0);
        if (range && interval_size(*range) < 1e30 && range->low <= range->high)
            enclose_as(
                arena, &box, variables.at[i],
                (Enclosure){rational_near(arena, range->low, 8), rational_near(arena, range->high, 8)});
    }
    return box;
}

/* Of a conjunct that says `variable <= largest`; else NULL. */
static const Term *largest_in(TermStore *store, const Term *conjunct, const Term **variable)
{
    const Term *comparison = conjunct->op == OP_NOT ? conjunct->operands[0] : conjunct;
    if (!compares_reals(comparison) || comparison->op == OP_EQ)
        return NULL;
    const Linear sum = literal_constraint(&(Normaliser){.store = store}, conjunct).sum;
    for (size_t i = 0; sum.summands.count == 2 && i < 2; i++) {
        *variable = sum.summands.at[i].leaf;
        if ((*variable)->op == OP_VARIABLE && strstr((*variable)->name, ".slack") &&
            mpq_sgn(sum.summands.at[i].factor) > 0 && sum.summands.at[1 - i].leaf->op == OP_IF)
            return sum.summands.at[1 - i].leaf;
    }
    return NULL;
}

static bool is_conjunct(const Case *whole, const Term *formula)
{
    const Term *wanted = case_apply(whole, formula);
    EACH (i, whole->conjuncts)
        if (whole->conjuncts.at[i] == wanted)
            return true;
    return false;
}

Sizes sizes_in(const Case *whole, Terms *idle)
{
    TermStore *store = whole->store;
    const Terms variables = real_variables(store, whole->conjuncts);
    Sizes sizes = {0};
    Map box = {0};
    bool has_box = false;
    EACH (i, whole->conjuncts) {
        const Term *variable = NULL;
        Size size = {.largest = largest_in(store, whole->conjuncts.at[i], &variable)};
        if (!size.largest ||
            !is_conjunct(whole, term_apply(store, OP_GE, variable, term_number(store, SORT_REAL, 0))))
            continue;
        if (is_idle(whole, variable)) {
            PUSH(store->arena, *idle, variable);
            continue;
        }
        box = has_box ? box : box_of(whole, variables);
        has_box = true;
        const Enclosure bounds = enclose(store->arena, &box, size.largest);
        if (!bounds.low)
            continue;
        const double most = 1.2 * fmax(fabs(mpq_get_d(bounds.low)), fabs(mpq_get_d(bounds.high))) + 1e-9;
        size.is_small = term_apply(store, OP_LE, variable,
                                   term_constant(store, SORT_REAL, rational_near(store->arena, most, 2)));
        real_variables(store, (Terms){&whole->conjuncts.at[i], 1, 1});
        EACH (j, variables)
            if (!was_visited(store, variables.at[j]) && !enclose(store->arena, &box, variables.at[j]).low)
                PUSH(store->arena, size.others, variables.at[j]);
        PUSH(store->arena, sizes, size);
    }
    return sizes;
}

#include "derive/switch_share.h"

#include "logic/linear.h"
#include "regions/region.h"

#include <math.h>

enum { MOST_POINTS = 20000, ENOUGH_INSIDE = 1000, FEWEST_INSIDE = 50, DIGITS = 6 };

typedef struct Extent {
    double low, high;
} Extent;

static void widen_to_ends(const Logic *logic, Extent *extent, const Term *variable, const Term *set)
{
    TermStore *store = logic->store;
    const Region values =
        region_simplify(logic, store->yes, region_project(logic, store->yes, set, (Terms){&variable, 1, 1}));
    EACH (i, values) {
        EACH (j, values.at[i]) {
            if (!is_constraint(values.at[i].at[j]))
                continue;
            const Linear sum = constraint_of(store->arena, values.at[i].at[j]).sum;
            const Rational factor = linear_factor(sum, variable);
            if (!factor)
                continue;
            const double end = -rational_to_double(sum.constant) / rational_to_double(factor);
            *extent = isfinite(end) ? (Extent){fmin(extent->low, end), fmax(extent->high, end)} : *extent;
        }
    }
}

static Extent extent_of(const Logic *logic, const Term *variable, Terms sets)
{
    if (variable->sort == SORT_BOOL)
        return (Extent){0, 1};
    Extent extent = {INFINITY, -INFINITY};
    EACH (i, sets)
        widen_to_ends(logic, &extent, variable, sets.at[i]);
    if (extent.low > extent.high)
        return (Extent){-1, 1};
    return extent.low < extent.high ? extent : (Extent){extent.low - 1, extent.high + 1};
}

/* In [0, 1), and the same on every machine. */
static double next_fraction(uint64_t *seed)
{
    enum { KEPT_BITS = 32 };
    *seed = *seed * UINT64_C(6364136223846793005) + 1;
    return ldexp((double)(*seed >> KEPT_BITS), -KEPT_BITS);
}

static const Term *value_in(TermStore *store, Sort sort, Extent extent, double fraction)
{
    if (sort == SORT_BOOL)
        return 2 * fraction < 1 ? store->yes : store->no;
    const double high = sort == SORT_INT ? extent.high + 1 : extent.high;
    const Rational offset = rational_near(store->arena, (high - extent.low) * fraction, DIGITS);
    mpq_ptr value = rational_new(store->arena);
    mpq_set_d(value, extent.low);
    mpq_add(value, value, offset);
    if (sort == SORT_INT)
        rational_floor(value, value);
    return term_constant(store, sort, value);
}

double switch_share(const Game *game, const Term *by_require, const Term *by_switch)
{
    TermStore *store = game->logic.store;
    const Term *only_by_require = term_and(store, by_require, term_not(store, by_switch));
    if (!is_possible(&game->logic, only_by_require))
        return 1;
    const Term *sets[] = {by_require, only_by_require, term_and(store, game->start, game_early_facts(game))};
    const Terms variables = variables_of(store, only_by_require);
    Extent *box = NEW_ARRAY(store->arena, Extent, variables.count);
    EACH (i, variables)
        box[i] = extent_of(&game->logic, variables.at[i], (Terms){sets, COUNT_OF(sets), COUNT_OF(sets)});
    uint64_t seed = 1;
    unsigned inside = 0;
    unsigned kept = 0;
    for (unsigned point = 0; point < MOST_POINTS && inside < ENOUGH_INSIDE; point++) {
        rewrite_begin(store);
        EACH (i, variables)
            rewrite_set(store, variables.at[i],
                        value_in(store, variables.at[i]->sort, box[i], next_fraction(&seed)));
        if (rewrite(store, by_require) != store->yes)
            continue;
        inside++;
        kept += rewrite(store, by_switch) == store->yes;
    }
    return inside < FEWEST_INSIDE ? 0 : (double)kept / inside;
}

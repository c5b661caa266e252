#include "derive/fold.h"

#include "base/text.h"

#include <string.h>

static bool is_inequality(const Term *literal)
{
    return literal->op == OP_LE || literal->op == OP_LT;
}

static Linear named_call(Vocabulary *vocabulary, Sort sort, const char *function, const char *argument)
{
    TermStore *store = vocabulary->logic->store;
    const char *name = arena_format(store->arena, "%s(%s)", function, argument);
    const Term *variable = map_get(&vocabulary->calls, name);
    if (!variable) {
        variable = term_variable(store, sort, name);
        map_put(store->arena, &vocabulary->calls, name, variable);
        name_variable(vocabulary, variable, name);
    }
    return linear_of(store->arena, variable);
}

/* `r + d <= 0` and `r - d <= 0` are `r + abs(d) <= 0`, or with no `r` an equation, and one or the other is
   `r - abs(d) <= 0`. NULL for literals of another form. */
static const Term *mirrored(Vocabulary *vocabulary, const Term *a, const Term *b, bool both)
{
    TermStore *store = vocabulary->logic->store;
    Arena *arena = store->arena;
    if (!is_inequality(a) || a->op != b->op)
        return NULL;
    const Rational minus = rational_of(arena, -1);
    Constraint folded = constraint_of(arena, a);
    const Linear other = constraint_of(arena, b).sum;
    const Linear twice = linear_add(arena, folded.sum, minus, other);
    folded.sum = linear_add(arena, folded.sum, rational_of(arena, 1), other);
    if (both && a->op == OP_LE && folded.sum.summands.count == 0 && mpq_sgn(folded.sum.constant) == 0)
        return constraint_term(store, (Constraint){other, IS_ZERO, NULL});
    if (twice.summands.count == 0 || mpq_sgn(twice.constant) != 0)
        return NULL;
    EACH (i, twice.summands)
        if (linear_factor(folded.sum, twice.summands.at[i].leaf))
            return NULL;
    const Linear inner = phrased_sum(arena, (Constraint){twice, IS_ZERO, NULL});
    const Rational size = op_evaluate(
        arena, OP_ABS,
        op_evaluate(arena, OP_DIVIDE, twice.summands.at[0].factor, inner.summands.at[0].factor), NULL);
    const Sort sort = linear_is_over_integers(inner) ? SORT_INT : SORT_REAL;
    const Linear call =
        named_call(vocabulary, sort, "abs", phrase_term(vocabulary, linear_term(store, inner, sort)));
    folded.sum = linear_add(arena, folded.sum, both ? size : op_evaluate(arena, OP_NEGATE, size, NULL), call);
    return constraint_term(store, folded);
}

static Cube fold_cube(Vocabulary *vocabulary, Cube cube)
{
    Cube folded = {0};
    EACH (i, cube) {
        const Term *pair = NULL;
        for (size_t j = 0; !pair && j < folded.count; j++)
            if ((pair = mirrored(vocabulary, folded.at[j], cube.at[i], true)))
                folded.at[j] = pair;
        if (!pair)
            PUSH(vocabulary->logic->store->arena, folded, cube.at[i]);
    }
    return folded;
}

/* The position of the one literal of `a` that `b` lacks, or SIZE_MAX. */
static size_t sole_difference(Cube a, Cube b)
{
    size_t position = SIZE_MAX;
    size_t count = 0;
    EACH (i, a) {
        if (!terms_contain(b, a.at[i])) {
            position = i;
            count++;
        }
    }
    return count == 1 ? position : SIZE_MAX;
}

/* Makes `into` stand for both cubes, if they mirror each other. */
static bool absorb(Vocabulary *vocabulary, Cube into, Cube other)
{
    const size_t here = sole_difference(into, other);
    const size_t there = sole_difference(other, into);
    const Term *either = here != SIZE_MAX && there != SIZE_MAX
                             ? mirrored(vocabulary, into.at[here], other.at[there], false)
                             : NULL;
    if (either)
        into.at[here] = either;
    return either != NULL;
}

/* A cube that is one inequality, with its last array element replaced by the array's extreme; else NULL. */
static const Term *with_extreme(Vocabulary *vocabulary, Sights sights, Cube cube, size_t *length)
{
    Arena *arena = vocabulary->logic->store->arena;
    if (cube.count != 1 || !is_inequality(cube.at[0]))
        return NULL;
    Constraint bound = constraint_of(arena, cube.at[0]);
    for (size_t i = bound.sum.summands.count; i-- > 0;) {
        const Summand element = bound.sum.summands.at[i];
        const char *name = phrase_term(vocabulary, element.leaf);
        if (element.leaf->op != OP_VARIABLE || name[strlen(name) - 1] != ']')
            continue;
        const char *array = arena_string(arena, name, (size_t)(strrchr(name, '[') - name));
        *length = 0;
        EACH (j, sights)
            *length += starts_with(sights.at[j].name, array) && sights.at[j].name[strlen(array)] == '[';
        const Linear call =
            named_call(vocabulary, element.leaf->sort, mpq_sgn(element.factor) > 0 ? "min" : "max", array);
        bound.sum =
            linear_add(arena, bound.sum, element.factor,
                       linear_add(arena, call, rational_of(arena, -1), linear_of(arena, element.leaf)));
        return constraint_term(vocabulary->logic->store, bound);
    }
    return NULL;
}

/* One bound on each element of an array, any of which will do, is a bound on its least or its greatest. */
static Region fold_arrays(Vocabulary *vocabulary, Sights sights, Region region)
{
    Arena *arena = vocabulary->logic->store->arena;
    size_t *lengths = NEW_ARRAY(arena, size_t, region.count);
    Terms extremes = {0};
    EACH (i, region)
        PUSH(arena, extremes, with_extreme(vocabulary, sights, region.at[i], &lengths[i]));
    Region folded = {0};
    EACH (i, region) {
        size_t alike = 0;
        EACH (j, extremes)
            alike += extremes.at[j] == extremes.at[i];
        if (!extremes.at[i] || alike != lengths[i])
            PUSH(arena, folded, region.at[i]);
        else if (!terms_contain((Terms){extremes.at, i, i}, extremes.at[i]))
            PUSH(arena, folded, ((Cube){&extremes.at[i], 1, 1}));
    }
    return folded;
}

Region fold_region(Vocabulary *vocabulary, Sights sights, Region region)
{
    region = fold_arrays(vocabulary, sights, region);
    Region folded = {0};
    EACH (i, region) {
        const Cube cube = fold_cube(vocabulary, region.at[i]);
        bool absorbed = false;
        for (size_t j = 0; !absorbed && j < folded.count; j++)
            absorbed = absorb(vocabulary, folded.at[j], cube);
        if (!absorbed)
            PUSH(vocabulary->logic->store->arena, folded, cube);
    }
    return folded;
}

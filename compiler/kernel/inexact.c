#include "kernel/inexact.h"

#include "logic/normal_form.h"

enum { LEAST_PRECISION = 64 };

Inexact *inexact_new(TermStore *store, long precision)
{
    Inexact *inexact = NEW(store->arena, Inexact);
    *inexact =
        (Inexact){.store = store,
                  .precision = precision == 0 || precision > LEAST_PRECISION ? precision : LEAST_PRECISION};
    if (precision > 0)
        enclose_with_precision(store->arena, &inexact->enclosures, inexact->precision);
    return inexact;
}

const Term *settled(Inexact *inexact, const Term *term)
{
    TermStore *store = inexact->store;
    const Term *result = term->count == 0 ? term : map_get_pair(&inexact->settled, term, 0);
    if (result)
        return result;
    const Enclosure bounds =
        term->sort == SORT_REAL ? (Enclosure){0} : enclose(store->arena, &inexact->enclosures, term);
    if (bounds.low && mpq_equal(bounds.low, bounds.high)) {
        result = term_constant(store, term->sort, bounds.low);
    } else {
        const Term **operands = NEW_ARRAY(store->arena, const Term *, term->count);
        for (size_t i = 0; i < term->count; i++)
            operands[i] = settled(inexact, term->operands[i]);
        result = term_rebuild(store, term, operands);
    }
    map_put_pair(store->arena, &inexact->settled, term, 0, result);
    return result;
}

bool is_surely(Inexact *inexact, const Term *formula, bool truth)
{
    Arena *arena = inexact->store->arena;
    if (surely_is(arena, &inexact->enclosures, formula, truth))
        return true;
    if (inexact->precision == 0 || surely_is(arena, &inexact->enclosures, formula, !truth))
        return false;
    return surely_is(arena, &inexact->enclosures,
                     normal(&(Normaliser){.store = inexact->store}, settled(inexact, formula)), truth);
}

const Term *shortened(Inexact *inexact, const Term *value)
{
    TermStore *store = inexact->store;
    value = settled(inexact, value);
    if (value->op == OP_VARIABLE ||
        (value->op == OP_CONSTANT &&
         (value->sort != SORT_REAL || rational_bits(value->value) <= (size_t)(4 * inexact->precision))))
        return value;
    const Term *name = map_get_pair(&inexact->named, value, 0);
    const Enclosure bounds = enclose(store->arena, &inexact->enclosures, value);
    if (name || !bounds.low)
        return name;
    name = term_variable(store, value->sort, "value");
    enclose_as(store->arena, &inexact->enclosures, name,
               value->sort == SORT_REAL ? enclosure_shortened(store->arena, bounds, inexact->precision)
                                        : bounds);
    map_put_pair(store->arena, &inexact->named, value, 0, name);
    return name;
}

const Term *approximated(Inexact *inexact, const Term *value)
{
    const Enclosure bounds = enclose(inexact->store->arena, &inexact->enclosures, value);
    return bounds.low ? term_constant(inexact->store, value->sort, bounds.low)
                      : term_number(inexact->store, value->sort, 0);
}

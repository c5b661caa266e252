/* What is true of a plant for ever, from its initial state, if each period starts where the last one ended.
 */
#include "plant/trap.h"

#include <math.h>

enum { DIGITS = 5 };

/* Outwards, and short. */
static Rational short_end(Arena *arena, Interval side, bool is_high)
{
    const double end = is_high ? side.high : side.low;
    for (double room = 0;; room = room > 0 ? 2 * room : fmax(1e-6 * interval_size(side), 1e-30)) {
        const double share = fmin(1, (side.high - side.low) / interval_size(side) + 1e-9);
        const Rational near = rational_near(arena, is_high ? end + room * share : end - room * share,
                                            DIGITS - (int)log10(share));
        if (is_high ? interval_of(near).low >= end : interval_of(near).high <= end)
            return near;
    }
}

static const Term *lies_in(TermStore *store, const Term *value, Enclosure range)
{
    return range.low ? term_and(store, term_apply(store, OP_GE, value, real_term(store, range.low)),
                                term_apply(store, OP_LE, value, real_term(store, range.high)))
                     : store->yes;
}

static Enclosure short_range(Arena *arena, Interval side)
{
    return interval_is_bounded(side)
               ? (Enclosure){short_end(arena, side, false), short_end(arena, side, true)}
               : (Enclosure){0};
}

History history_of(const Equations *equations, bool tries_hard)
{
    TermStore *store = equations->store;
    const Trapper trapper = trapper_of(equations, conserved_quantities(equations));
    Interval *box = find_box_trap(&trapper);
    History history = {.inputs_are_usual = store->yes, .holds = store->yes};
    const Polygon polygon = tries_hard ? guess_polygon(&trapper) : (Polygon){0};
    const Interval *tighter = polygon_trap_bounds(&trapper, &polygon);
    history.box = arena_copy(store->arena, box, trapper.conditions.variables * sizeof *box);
    EACH (i, equations->states) {
        history.box = interval_is_bounded(box[i]) ? history.box : NULL;
        const Interval side = tighter ? interval_meet(box[i], tighter[i]) : box[i];
        history.holds = term_and(store, history.holds,
                                 lies_in(store, equations->states.at[i], short_range(store->arena, side)));
    }
    EACH (i, trapper.changes)
        history.holds =
            term_and(store, history.holds,
                     term_apply(store, OP_EQ, trapper.changes.at[i], term_number(store, SORT_REAL, 0)));
    EACH (i, equations->held)
        history.inputs_are_usual = term_and(store, history.inputs_are_usual,
                                            lies_in(store, equations->held.at[i], equations->held_ranges[i]));
    return history;
}

const Term *history_at(const Equations *equations, const History *history, Terms values)
{
    rewrite_begin(equations->store);
    EACH (i, values)
        rewrite_set(equations->store, equations->states.at[i], values.at[i]);
    return rewrite(equations->store, history->holds);
}

/* The trap is then all that is known of a period. */
void enclose_by_trap(const Series *series, const bool *is_watched, Flow *flow)
{
    const Equations *equations = series->equations;
    TermStore *store = equations->store;
    Arena *arena = store->arena;
    flow->widest = flow->history.box;
    flow->exists = flow->history.inputs_are_usual;
    flow->centres = flow->reaches = (Terms){0};
    EACH (i, equations->states) {
        const Enclosure range = short_range(arena, flow->widest[i]);
        const Disturbance side = {NULL, range.low, range.high};
        flow->exists = term_and(store, flow->exists, lies_in(store, equations->states.at[i], range));
        PUSH(arena, flow->centres, real_term(store, middle_of(arena, side)));
        PUSH(arena, flow->reaches, real_term(store, radius_of(arena, side)));
    }
    flow->whole = advance_by_series(series, (Regions){0}, NULL);
    if (is_watched)
        flow->part = advance_by_series(series, (Regions){0}, is_watched);
}

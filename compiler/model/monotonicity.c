/* Every fact here is true of any landmark, so the choice of landmarks only decides what can be proved. They
   are the ends of the interval that the declared ranges give a result, and whatever the result is compared
   with. */
#include "model/monotonicity.h"

#include "logic/enclosure.h"

enum { MOST_LANDMARKS = 12, DEEPEST_TRACE = 24, MOST_VISITS_OF_A_TERM = 32 };

typedef struct Site {
    const Term *exact, *rounded;
    Event *fact;
    size_t landmarks;
} Site;

typedef struct Surveyor {
    const Transition *transition;
    TermStore *store;
    Map sites; /* by the rounded result */
    Map traced, visits, doubles, intervals;
} Surveyor;

static Site *site_of(const Surveyor *surveyor, const Term *term)
{
    return map_get_pair(&surveyor->sites, term, 0);
}

static const Cell *cell_of(const Transition *transition, const Term *variable, size_t *leaf)
{
    const State *state = transition_state(transition, variable);
    const Input *input = transition_input(transition, variable);
    *leaf = state ? state->leaf : input ? input->origin.leaf : 0;
    return state ? state->cell : input ? input->origin.cell : NULL;
}

/* A ghost is any real, and so is what a clause remembers of its own exact arithmetic. */
static bool is_stored_as_double(const Transition *transition, const Term *variable)
{
    size_t leaf = 0;
    const Input *input = transition_input(transition, variable);
    const Cell *cell = cell_of(transition, variable, &leaf);
    while (cell && cell->origin)
        cell = cell->origin;
    return cell && !cell->ghost &&
           (cell_is_variable(cell) ||
            (input && input->origin.call && input->origin.call->kind == CALL_FUNCTION));
}

static bool is_negation(const Term *term)
{
    return term->op == OP_MULTIPLY && term->operands[0]->op == OP_CONSTANT &&
           mpq_cmp_si(term->operands[0]->value, -1, 1) == 0;
}

static bool is_double(Surveyor *surveyor, const Term *term)
{
    const bool *known = map_get_pair(&surveyor->doubles, term, 0);
    if (known)
        return *known;
    const Term *const *x = term->operands;
    const bool answer = term->op == OP_CONSTANT   ? rational_is_double(term->value)
                        : term->op == OP_VARIABLE ? is_stored_as_double(surveyor->transition, term)
                        : term->op == OP_IF       ? is_double(surveyor, x[1]) && is_double(surveyor, x[2])
                        : is_negation(term)       ? is_double(surveyor, x[1])
                                                  : site_of(surveyor, term) != NULL;
    map_put_pair(surveyor->store->arena, &surveyor->doubles, term, 0,
                 arena_copy(surveyor->store->arena, &answer, sizeof answer));
    return answer;
}

/* `landmark` rounds to `image`, so the result stays on the side of `image` that `op` names. */
static void keep_side(const Surveyor *surveyor, Site *site, Op op, const Term *landmark, const Term *image)
{
    TermStore *store = surveyor->store;
    site->fact->holds = term_and(store, site->fact->holds,
                                 term_implies(store, term_apply(store, op, site->exact, landmark),
                                              term_apply(store, op, site->rounded, image)));
}

static void keep_side_of_number(const Surveyor *surveyor, Site *site, Op op, Rational number)
{
    TermStore *store = surveyor->store;
    const Rational image = number ? rational_nearest_double(store->arena, number) : NULL;
    if (image)
        keep_side(surveyor, site, op, term_constant(store, SORT_REAL, number),
                  term_constant(store, SORT_REAL, image));
}

static void keep_order(const Surveyor *surveyor, Site *site, const Term *landmark)
{
    static const Op sides[] = {OP_LE, OP_GE};
    const Site *other = site_of(surveyor, landmark);
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        if (landmark->op == OP_CONSTANT)
            keep_side_of_number(surveyor, site, sides[i], landmark->value);
        else
            keep_side(surveyor, site, sides[i], landmark, landmark);
        if (other)
            keep_side(surveyor, site, sides[i], other->exact, other->rounded);
    }
}

static bool is_first_trace(Surveyor *surveyor, const Term *term, const Term *landmark)
{
    Arena *arena = surveyor->store->arena;
    size_t *visits = map_get_pair(&surveyor->visits, term, 0);
    if (!visits)
        map_put_pair(arena, &surveyor->visits, term, 0, visits = NEW(arena, size_t));
    if (map_get_pair(&surveyor->traced, term, landmark->id) || *visits == MOST_VISITS_OF_A_TERM)
        return false;
    map_put_pair(arena, &surveyor->traced, term, landmark->id, term);
    ++*visits;
    return true;
}

/* `term` is compared with `landmark`, a constant or a double. Follows it back to the results that it is made
 * of. */
static void trace(Surveyor *surveyor, const Term *term, const Term *landmark, unsigned depth)
{
    TermStore *store = surveyor->store;
    if (term == landmark || term->op == OP_CONSTANT || depth == DEEPEST_TRACE ||
        !is_first_trace(surveyor, term, landmark))
        return;
    Site *site = site_of(surveyor, term);
    const Term *const *x = term->operands;
    if (site) {
        if (site->landmarks++ < MOST_LANDMARKS)
            keep_order(surveyor, site, landmark);
        trace(surveyor, site->exact, landmark, depth + 1);
    } else if (term->op == OP_IF) {
        trace(surveyor, x[1], landmark, depth);
        trace(surveyor, x[2], landmark, depth);
    } else if (is_negation(term)) {
        trace(surveyor, x[1], term_apply(store, OP_NEGATE, landmark, NULL), depth);
    } else if (term->op == OP_ADD || term->op == OP_MULTIPLY) {
        const bool inverts = x[0]->op == OP_CONSTANT && landmark->op == OP_CONSTANT;
        trace(surveyor, x[0], landmark, depth + 1);
        trace(surveyor, x[1],
              inverts ? term_apply(store, term->op == OP_ADD ? OP_SUBTRACT : OP_DIVIDE, landmark, x[0])
                      : landmark,
              depth + 1);
    }
}

/* A state may hold the result of an earlier tick. */
static void trace_from(Surveyor *surveyor, const Term *term, const Term *landmark)
{
    const State *state = transition_state(surveyor->transition, term);
    if (landmark->op == OP_CONSTANT || is_double(surveyor, landmark))
        trace(surveyor, state && landmark->op == OP_CONSTANT ? state->next : term, landmark, 0);
}

static void trace_comparisons(Surveyor *surveyor)
{
    const Transition *transition = surveyor->transition;
    Terms terms = {0};
    visit_begin(surveyor->store);
    EACH (i, transition->events) {
        const Event *event = &transition->events.at[i];
        if (event->is_goal && event->check->kind != CHECK_OVERFLOW)
            visit_cone(transition, event->holds, &terms);
    }
    for (size_t i = terms.count; i-- > 0;) {
        const Term *const *x = terms.at[i]->operands;
        if (op_is_comparison(terms.at[i]->op) && x[0]->sort == SORT_REAL) {
            trace_from(surveyor, x[0], x[1]);
            trace_from(surveyor, x[1], x[0]);
        }
    }
}

static void note_interval(Surveyor *surveyor, const Term *term, Enclosure interval)
{
    Arena *arena = surveyor->store->arena;
    if (interval.low && interval.high)
        map_put_pair(arena, &surveyor->intervals, term, 0, arena_copy(arena, &interval, sizeof interval));
}

static void note_range(Surveyor *surveyor, const Term *variable)
{
    size_t leaf = 0;
    const Cell *cell = cell_of(surveyor->transition, variable, &leaf);
    if (cell)
        note_interval(surveyor, variable,
                      (Enclosure){type_leaf(cell->type, leaf)->low, type_leaf(cell->type, leaf)->high});
}

static void keep_interval(Surveyor *surveyor, Site *site)
{
    Arena *arena = surveyor->store->arena;
    const Enclosure exact = enclose(arena, &surveyor->intervals, site->exact);
    if (!exact.low)
        return;
    keep_side_of_number(surveyor, site, OP_GE, exact.low);
    keep_side_of_number(surveyor, site, OP_LE, exact.high);
    note_interval(
        surveyor, site->rounded,
        (Enclosure){rational_nearest_double(arena, exact.low), rational_nearest_double(arena, exact.high)});
}

void add_monotonicity(Transition *transition, Roundings roundings)
{
    TermStore *store = transition->store;
    if (roundings.count == 0)
        return;
    Surveyor surveyor = {.transition = transition, .store = store};
    EACH (i, transition->states)
        note_range(&surveyor, transition->states.at[i].variable);
    EACH (i, transition->inputs)
        note_range(&surveyor, transition->inputs.at[i].variable);
    Map facts = {0};
    EACH (i, transition->side_facts)
        map_put_pair(store->arena, &facts, transition->side_facts.at[i].result, 0,
                     &transition->events.at[transition->side_facts.at[i].event]);
    EACH (i, roundings) {
        const Rounding rounding = roundings.at[i];
        Site *site = NEW(store->arena, Site);
        *site = (Site){.exact = rounding.exact,
                       .rounded = term_apply(store, OP_ADD, rounding.exact, rounding.error),
                       .fact = map_get_pair(&facts, rounding.error, 0)};
        if (!site->fact)
            continue;
        map_put_pair(store->arena, &surveyor.sites, site->rounded, 0, site);
        keep_interval(&surveyor, site);
    }
    trace_comparisons(&surveyor);
}

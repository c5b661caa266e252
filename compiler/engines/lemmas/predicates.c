/* Finds what the clauses and the code say about the state, in two ways. A condition may mention only the
   state before a tick. Or it may be about values that the tick stores, and then it can be said of the state
   after. */
#include "engines/lemmas/guess.h"

#include "base/text.h"

enum { MOST_MODES = 8, MOST_CONSTANTS = 40, DEEPEST_PREMISE = 2, MOST_PREMISES = 4 };

/* One tick at which everything is due, after the first. */
typedef struct FullTick {
    Terms events;
    States states;
    Terms terms; /* all of them, operands first */
} FullTick;

static bool is_comparison(const Term *term)
{
    return op_is_comparison(term->op) && term->operands[0]->sort != SORT_BOOL;
}

static void add_once(Arena *arena, Map *seen, Terms *list, const Term *term)
{
    if (!map_get_pair(seen, term, 0))
        PUSH(arena, *list, term);
    map_put_pair(arena, seen, term, 0, term);
}

static FullTick full_tick(const Model *model)
{
    const Transition *transition = model->transition;
    TermStore *store = model->store;
    FullTick tick = {0};
    const States lists[] = {model->states, model->merged};
    for (size_t list = 0; list < COUNT_OF(lists); list++)
        EACH (i, lists[list])
            if (lists[list].at[i].cell)
                PUSH(store->arena, tick.states, *transition_state(transition, lists[list].at[i].variable));
    rewrite_begin(store);
    EACH (i, transition->dues)
        rewrite_set(store, transition->dues.at[i].variable, store->yes);
    EACH (i, tick.states)
        if (tick.states.at[i].initial == store->yes && same(tick.states.at[i].cell->name, "first"))
            rewrite_set(store, tick.states.at[i].variable, store->no);
    visit_begin(store);
    EACH (i, model->tick_events) {
        PUSH(store->arena, tick.events, rewrite(store, model->tick_events.at[i].holds));
        visit(store, LAST(tick.events), &tick.terms);
    }
    EACH (i, tick.states) {
        tick.states.at[i].next = rewrite(store, tick.states.at[i].next);
        visit(store, tick.states.at[i].next, &tick.terms);
    }
    return tick;
}

static size_t mode_count(const State *state)
{
    const Type *type = state->cell ? type_leaf(state->cell->type, state->leaf) : &type_int;
    return type->kind == TYPE_ENUM && type->members.count <= MOST_MODES ? type->members.count : 0;
}

/* What each stored value is called in the next state. Several states may store one: `rank` chooses. */
static Map stored_as(TermStore *store, const FullTick *tick, size_t rank)
{
    Map names = {0};
    Map counts = {0};
    EACH (i, tick->states) {
        const State *state = &tick->states.at[i];
        size_t *count = map_get_pair(&counts, state->next, 0);
        count = count ? count : NEW(store->arena, size_t);
        map_put_pair(store->arena, &counts, state->next, 0, count);
        if (state->next->op == OP_CONSTANT || (*count)++ > rank)
            continue;
        map_put_pair(store->arena, &names, state->next, 0, state->variable);
        for (size_t member = 0; member < mode_count(state); member++) {
            const Term *value = term_number(store, SORT_INT, (int64_t)member);
            const Term *test = term_apply(store, OP_EQ, state->next, value);
            const Term *stored = term_apply(store, OP_EQ, state->variable, value);
            if (test->op != OP_CONSTANT)
                map_put_pair(store->arena, &names, test->op == OP_NOT ? test->operands[0] : test, 0,
                             test->op == OP_NOT ? term_not(store, stored) : stored);
        }
    }
    return names;
}

/* Extends `names` to each term that is made only of terms in it. */
static void translate(TermStore *store, const FullTick *tick, Map *names)
{
    EACH (i, tick->terms) {
        const Term *term = tick->terms.at[i];
        if (term->op == OP_VARIABLE || term->op == OP_CALL || map_get_pair(names, term, 0))
            continue;
        const Term *operands[3] = {NULL, NULL, NULL};
        bool complete = true;
        for (size_t j = 0; j < term->count; j++)
            complete = complete && (operands[j] = map_get_pair(names, term->operands[j], 0));
        if (complete)
            map_put_pair(store->arena, names, term, 0, term_rebuild(store, term, operands));
    }
}

static void add_conjuncts(Arena *arena, const Map *names, const Term *formula, Map *seen, Terms *found)
{
    if (map_get_pair(seen, formula, 0))
        return;
    map_put_pair(arena, seen, formula, 0, formula);
    for (size_t i = 0; formula->op == OP_AND && i < 2; i++)
        add_conjuncts(arena, names, formula->operands[i], seen, found);
    if (formula->op != OP_AND && map_get_pair(names, formula, 0))
        PUSH(arena, *found, map_get_pair(names, formula, 0));
}

typedef struct Harvest {
    Terms formulas, premises, comparisons;
} Harvest;

/* In `a and b implies c`, it is often only where `a and b` that anything orderly holds. */
static void add_premises(Arena *arena, const Map *names, const Term *formula, size_t depth, Terms *found)
{
    const bool connects = formula->op == OP_AND || formula->op == OP_OR || formula->op == OP_NOT;
    const Term *translated = map_get_pair(names, formula, 0);
    if (translated && depth > 0 && (formula->op == OP_AND || formula->op == OP_OR))
        PUSH(arena, *found, translated);
    for (size_t i = 0; connects && depth < DEEPEST_PREMISE && i < formula->count; i++)
        add_premises(arena, names, formula->operands[i], depth + 1, found);
}

static void harvest(TermStore *store, const FullTick *tick, Map names, Harvest *found)
{
    translate(store, tick, &names);
    Map seen = {0};
    EACH (i, tick->events) {
        add_conjuncts(store->arena, &names, tick->events.at[i], &seen, &found->formulas);
        add_premises(store->arena, &names, tick->events.at[i], 0, &found->premises);
    }
    EACH (i, tick->terms) {
        const Term *translated =
            is_comparison(tick->terms.at[i]) ? map_get_pair(&names, tick->terms.at[i], 0) : NULL;
        if (translated)
            PUSH(store->arena, found->comparisons, translated);
    }
}

static void add_flags(Guesser *guesser, Map *seen)
{
    const Model *model = guesser->model;
    TermStore *store = guesser->store;
    EACH (i, model->states) {
        const State *state = &model->states.at[i];
        if (state->variable->sort == SORT_BOOL && state->variable != guesser->at_start)
            add_once(store->arena, seen, &guesser->predicates, state->variable);
        if (state->cell && cell_remembers(state->cell) && state->variable->sort == SORT_INT)
            add_once(store->arena, seen, &guesser->predicates,
                     term_apply(store, OP_GT, state->variable, term_number(store, SORT_INT, 0)));
        for (size_t member = mode_count(state) == 2; member < mode_count(state); member++)
            add_once(
                store->arena, seen, &guesser->predicates,
                term_apply(store, OP_EQ, state->variable, term_number(store, SORT_INT, (int64_t)member)));
    }
    EACH (i, model->phases)
        add_once(store->arena, seen, &guesser->predicates,
                 term_apply(store, OP_EQ, model->phases.at[i].variable,
                            term_number(store, SORT_INT, model->phases.at[i].steps)));
    guesser->flags = guesser->predicates.count;
}

void collect_predicates(Guesser *guesser)
{
    enum { RANKS = 3 };
    const Model *model = guesser->model;
    TermStore *store = guesser->store;
    const FullTick tick = full_tick(model);
    Harvest found = {0};
    Map unchanged = {0};
    EACH (i, tick.states)
        map_put_pair(store->arena, &unchanged, tick.states.at[i].variable, 0, tick.states.at[i].variable);
    for (size_t rank = 0; rank < RANKS; rank++)
        harvest(store, &tick, stored_as(store, &tick, rank), &found);
    harvest(store, &tick, unchanged, &found);

    Map seen = {0};
    const Terms premises = model_adopt(model, found.premises);
    for (size_t i = 0; i < premises.count && guesser->premises < MOST_PREMISES; i++) {
        add_once(store->arena, &seen, &guesser->predicates, premises.at[i]);
        guesser->premises = guesser->predicates.count;
    }
    add_flags(guesser, &seen);
    const Terms comparisons = model_adopt(model, found.comparisons);
    EACH (i, comparisons)
        if (comparisons.at[i]->op != OP_CONSTANT)
            add_once(store->arena, &seen, &guesser->predicates, comparisons.at[i]);
    guesser->formulas = model_adopt(model, found.formulas);
    for (size_t i = 0; i < tick.terms.count && guesser->constants.count < MOST_CONSTANTS; i++)
        if (tick.terms.at[i]->op == OP_CONSTANT && tick.terms.at[i]->sort != SORT_BOOL)
            add_once(store->arena, &seen, &guesser->constants, tick.terms.at[i]);
}

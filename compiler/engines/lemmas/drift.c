/* Between two instants of a slow period, a fast part moves a quantity by at most so much in each of its own
   steps. With the phase as a variable that is one linear lemma, whatever the ratio of the periods. */
#include "engines/lemmas/guess.h"

enum { MOST_RATES = 12, MOST_GUARDS = 4, MOST_QUANTITIES = 16, MOST_GUESSES = 4000 };

typedef VEC(Rational) Rates;

static const Term *as_real(TermStore *store, const Term *term)
{
    return term->sort == SORT_INT ? term_apply(store, OP_TO_REAL, term, NULL) : term;
}

static void add_new(Arena *arena, Terms *terms, const Term *term)
{
    EACH (i, *terms)
        if (terms->at[i] == term)
            return;
    if (term->op != OP_CONSTANT && terms->count < MOST_QUANTITIES)
        PUSH(arena, *terms, term);
}

static const Term *variable_of(const Transition *transition, const Cell *cell, size_t leaf)
{
    EACH (i, transition->states)
        if (transition->states.at[i].cell == cell && transition->states.at[i].leaf == leaf)
            return transition->states.at[i].variable;
    return NULL;
}

/* How far a variable is from what a memory has of it, how far a comparison is from turning, and plain sums.
 */
static Terms quantities_of(const Guesser *guesser)
{
    const Model *model = guesser->model;
    TermStore *store = guesser->store;
    Terms found = {0};
    EACH (i, model->states) {
        const State *state = &model->states.at[i];
        const Term *now =
            state->cell && state->cell->origin && type_is_number(type_leaf(state->cell->type, state->leaf))
                ? variable_of(model->transition, state->cell->origin, state->leaf)
                : NULL;
        if (now)
            add_new(store->arena, &found, term_apply(store, OP_SUBTRACT, now, state->variable));
    }
    for (size_t i = guesser->flags; i < guesser->predicates.count; i++) {
        const Term *comparison = guesser->predicates.at[i];
        if (op_is_comparison(comparison->op) && comparison->operands[0]->sort != SORT_BOOL)
            add_new(store->arena, &found,
                    term_apply(store, OP_SUBTRACT, comparison->operands[0], comparison->operands[1]));
    }
    EACH (i, model->states)
        if (model->states.at[i].cell &&
            type_is_number(type_leaf(model->states.at[i].cell->type, model->states.at[i].leaf)))
            add_new(store->arena, &found, model->states.at[i].variable);
    return model_adopt(model, found);
}

static void add_rate(Arena *arena, Rates *rates, Rational rate)
{
    rate = op_evaluate(arena, OP_ABS, rate, NULL);
    EACH (i, *rates)
        if (mpq_equal(rates->at[i], rate))
            return;
    if (rates->count < MOST_RATES)
        PUSH(arena, *rates, rate);
}

/* A rate is a constant of the spec, or one that is spread evenly over the slow period. */
static Rates rates_for(const Guesser *guesser, int64_t steps)
{
    Arena *arena = guesser->store->arena;
    Rates rates = {0};
    add_rate(arena, &rates, rational_of(arena, 0));
    EACH (i, guesser->constants) {
        add_rate(arena, &rates, guesser->constants.at[i]->value);
        add_rate(arena, &rates,
                 op_evaluate(arena, OP_DIVIDE, guesser->constants.at[i]->value, rational_of(arena, steps)));
    }
    return rates;
}

/* How many steps the fast part has taken since the slow one was due, with and without that tick's own. */
static void count_steps(TermStore *store, Phase slow, Phase fast, const Term *counts[2])
{
    const Term *apart = as_real(store, term_apply(store, OP_SUBTRACT, slow.variable, fast.variable));
    counts[0] = term_apply(store, OP_DIVIDE, apart, term_number(store, SORT_REAL, fast.steps));
    counts[1] = term_apply(store, OP_ADD, counts[0], term_number(store, SORT_REAL, 1));
}

static void guess_for(const Guesser *guesser, Terms quantities, Phase slow, Phase fast, Terms *guesses)
{
    TermStore *store = guesser->store;
    const Rates rates = rates_for(guesser, slow.steps / fast.steps);
    const Term *counts[2];
    count_steps(store, slow, fast, counts);
    EACH (q, quantities) {
        const Term *quantity = as_real(store, quantities.at[q]);
        for (size_t r = 0; r < 2 * rates.count; r++) {
            const Term *reach = term_apply(store, OP_MULTIPLY,
                                           term_constant(store, SORT_REAL, rates.at[r / 2]), counts[r % 2]);
            PUSH(store->arena, *guesses, term_apply(store, OP_LE, quantity, reach));
            PUSH(store->arena, *guesses,
                 term_apply(store, OP_GE, quantity, term_apply(store, OP_NEGATE, reach, NULL)));
            PUSH(store->arena, *guesses, term_apply(store, OP_GE, quantity, reach));
            PUSH(store->arena, *guesses,
                 term_apply(store, OP_LE, quantity, term_apply(store, OP_NEGATE, reach, NULL)));
        }
    }
}

Terms guess_drift(const Guesser *guesser)
{
    const Model *model = guesser->model;
    TermStore *store = guesser->store;
    const Terms quantities = quantities_of(guesser);
    Terms guesses = {0};
    EACH (i, model->phases) {
        const Phase slow = model->phases.at[i];
        guess_for(guesser, quantities, slow, (Phase){term_number(store, SORT_INT, 1), 1}, &guesses);
        EACH (j, model->phases)
            if (j != i && slow.steps % model->phases.at[j].steps == 0)
                guess_for(guesser, quantities, slow, model->phases.at[j], &guesses);
    }
    const size_t unguarded = guesses.count;
    const size_t flags = guesser->flags - model->phases.count;
    for (size_t flag = guesser->premises; flag < flags && flag < guesser->premises + MOST_GUARDS; flag++) {
        for (size_t i = 0; i < unguarded; i++) {
            PUSH(store->arena, guesses, term_or(store, guesser->predicates.at[flag], guesses.at[i]));
            PUSH(store->arena, guesses, term_implies(store, guesser->predicates.at[flag], guesses.at[i]));
        }
    }
    guesses = plausible(guesser, guesses);
    guesses.count = guesses.count > MOST_GUESSES ? MOST_GUESSES : guesses.count;
    return guesses;
}

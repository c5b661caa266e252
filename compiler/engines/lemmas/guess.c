#include "engines/lemmas/guess.h"

#include "logic/evaluator.h"

#include <stdlib.h>

enum {
    BOUNDS_EACH_WAY = 6,
    MOST_IMPLICATIONS = 6000,
    MOST_RELATED_NUMBERS = 16,
    MOST_PREDICATES = 160,
    SAMPLE_WORDS = 4
};

/* In which samples a predicate holds. */
typedef struct Signature {
    uint64_t bits[SAMPLE_WORDS];
} Signature;

static void guess_phases(const Model *model, Terms *guesses)
{
    TermStore *store = model->store;
    EACH (i, model->phases) {
        const Phase phase = model->phases.at[i];
        PUSH(store->arena, *guesses,
             term_apply(store, OP_GE, phase.variable, term_number(store, SORT_INT, 1)));
        PUSH(store->arena, *guesses,
             term_apply(store, OP_LE, phase.variable, term_number(store, SORT_INT, phase.steps)));
        for (size_t j = 0; j < i; j++) {
            const uint64_t shared =
                common_divisor((uint64_t)phase.steps, (uint64_t)model->phases.at[j].steps);
            const Term *apart = term_apply(store, OP_SUBTRACT, phase.variable, model->phases.at[j].variable);
            const Term *remainder =
                term_apply(store, OP_MOD, apart, term_number(store, SORT_INT, (int64_t)shared));
            if (shared > 1)
                PUSH(store->arena, *guesses,
                     term_apply(store, OP_EQ, remainder, term_number(store, SORT_INT, 0)));
        }
        PUSH(store->arena, *guesses,
             term_implies(
                 store, model->transition->at_start,
                 term_apply(store, OP_EQ, phase.variable, term_number(store, SORT_INT, phase.steps))));
    }
}

Terms guess_from_types(const Model *model)
{
    TermStore *store = model->store;
    Terms guesses = {0};
    EACH (i, model->states) {
        const State *state = &model->states.at[i];
        const Type *type = state->cell ? type_leaf(state->cell->type, state->leaf) : &type_bool;
        PUSH(store->arena, guesses, term_within(store, state->variable, type));
        PUSH(store->arena, guesses, term_well_typed(store, state->variable, type));
        if (state->cell && state->cell->should_stay_false)
            PUSH(store->arena, guesses, term_not(store, state->variable));
    }
    guess_phases(model, &guesses);
    if (model->elapsed)
        guess_growth(model, &guesses);
    return guesses;
}

const Guesser *guesser_new(const Model *model)
{
    Guesser *guesser = NEW(model->store->arena, Guesser);
    *guesser = (Guesser){.model = model, .store = model->store, .at_start = model->transition->at_start};
    collect_predicates(guesser);
    guesser->samples = simulate(model, guesser->constants);
    return guesser;
}

static Signature *signatures_of(const Guesser *guesser, Terms predicates)
{
    Signature *signatures = NEW_ARRAY(guesser->store->arena, Signature, predicates.count);
    const Evaluator *evaluator = evaluator_new(guesser->store, predicates);
    Rational *slots = NEW_ARRAY(guesser->store->arena, Rational, predicates.count);
    EACH (i, predicates)
        slots[i] = evaluator_slot(evaluator, predicates.at[i]);
    for (size_t sample = 0; sample < guesser->samples.count && sample < (size_t)64 * SAMPLE_WORDS; sample++) {
        EACH (i, guesser->model->states)
            evaluator_set(evaluator, guesser->model->states.at[i].variable, guesser->samples.at[sample][i]);
        evaluator_run(evaluator);
        EACH (i, predicates)
            signatures[i].bits[sample / 64] |= (uint64_t)(mpq_sgn(slots[i]) != 0) << (sample % 64);
    }
    return signatures;
}

static bool never_both(Signature a, Signature b)
{
    for (size_t i = 0; i < SAMPLE_WORDS; i++)
        if (a.bits[i] & b.bits[i])
            return false;
    return true;
}

Terms plausible(const Guesser *guesser, Terms candidates)
{
    TermStore *store = guesser->store;
    Terms negations = {0};
    EACH (i, candidates)
        PUSH(store->arena, negations, term_not(store, candidates.at[i]));
    const Signature *broken_in = signatures_of(guesser, negations);
    Terms kept = {0};
    EACH (i, candidates)
        if (never_both(broken_in[i], broken_in[i]))
            PUSH(store->arena, kept, term_or(store, guesser->at_start, candidates.at[i]));
    return kept;
}

static int by_value(const void *a, const void *b)
{
    return mpq_cmp(*(const Rational *)a, *(const Rational *)b);
}

/* The tightest few thresholds that no sample crosses: constants of the spec, their neighbours, and the
   sampled extreme itself. With `sign` -1, they are lower bounds. */
static void guess_bounds(const Guesser *guesser, size_t index, int sign, Terms *guesses)
{
    TermStore *store = guesser->store;
    Arena *arena = store->arena;
    const State *state = &guesser->model->states.at[index];
    const Rational factor = rational_of(arena, sign);
    const Rational *extreme = NULL;
    EACH (i, guesser->samples)
        if (!extreme || sign * mpq_cmp(guesser->samples.at[i][index], *extreme) > 0)
            extreme = &guesser->samples.at[i][index];
    VEC(Rational) thresholds = {0};
    PUSH(arena, thresholds, rational_of(arena, 0));
    if (extreme)
        PUSH(arena, thresholds, op_evaluate(arena, OP_MULTIPLY, factor, *extreme));
    if (state->initial->value)
        PUSH(arena, thresholds, op_evaluate(arena, OP_MULTIPLY, factor, state->initial->value));
    EACH (i, guesser->constants) {
        if (guesser->constants.at[i]->sort != state->variable->sort)
            continue;
        PUSH(arena, thresholds, op_evaluate(arena, OP_MULTIPLY, factor, guesser->constants.at[i]->value));
        if (state->variable->sort == SORT_INT)
            PUSH(arena, thresholds, op_evaluate(arena, OP_SUBTRACT, LAST(thresholds), rational_of(arena, 1)));
    }
    qsort(thresholds.at, thresholds.count, sizeof(Rational), by_value);
    size_t made = 0;
    EACH (i, thresholds) {
        const Rational bound = op_evaluate(arena, OP_MULTIPLY, factor, thresholds.at[i]);
        if ((extreme && sign * mpq_cmp(bound, *extreme) < 0) ||
            (i > 0 && mpq_equal(thresholds.at[i], thresholds.at[i - 1])) ||
            (extreme && made >= BOUNDS_EACH_WAY && i + 1 < thresholds.count))
            continue;
        made++;
        PUSH(arena, *guesses,
             term_apply(store, sign > 0 ? OP_LE : OP_GE, state->variable,
                        term_constant(store, state->variable->sort, bound)));
    }
}

static Terms numbers_of(const Guesser *guesser)
{
    Terms numbers = {0};
    EACH (i, guesser->model->states) {
        const State *state = &guesser->model->states.at[i];
        if (state->cell && type_is_number(type_leaf(state->cell->type, state->leaf)))
            PUSH(guesser->store->arena, numbers, state->variable);
    }
    return numbers;
}

Terms guess_simple(const Guesser *guesser)
{
    TermStore *store = guesser->store;
    Terms guesses = {0};
    EACH (i, guesser->model->states) {
        const State *state = &guesser->model->states.at[i];
        for (int sign = -1;
             state->cell && type_is_number(type_leaf(state->cell->type, state->leaf)) && sign <= 1; sign += 2)
            guess_bounds(guesser, i, sign, &guesses);
    }
    EACH (i, guesser->predicates) {
        PUSH(store->arena, guesses, guesser->predicates.at[i]);
        PUSH(store->arena, guesses, term_not(store, guesser->predicates.at[i]));
    }
    EACH (i, guesser->formulas)
        PUSH(store->arena, guesses, guesser->formulas.at[i]);
    const Terms numbers = numbers_of(guesser);
    for (size_t i = 0; numbers.count <= MOST_RELATED_NUMBERS && i < numbers.count; i++)
        EACH (j, numbers)
            if (i != j && numbers.at[i]->sort == numbers.at[j]->sort)
                PUSH(store->arena, guesses, term_apply(store, OP_LE, numbers.at[i], numbers.at[j]));
    guesses = plausible(guesser, guesses);
    /* The start is one state, and with it pinned down, every other lemma can leave it out. */
    EACH (i, guesser->model->states) {
        const State *state = &guesser->model->states.at[i];
        if (state->initial->value)
            PUSH(store->arena, guesses,
                 term_implies(store, guesser->at_start,
                              term_apply(store, OP_EQ, state->variable, state->initial)));
    }
    return guesses;
}

Terms guess_implications(const Guesser *guesser)
{
    TermStore *store = guesser->store;
    Terms literals = {0};
    Terms predicates = {0};
    const Terms numbers = numbers_of(guesser);
    EACH (i, guesser->predicates) {
        for (size_t j = 0; i == guesser->flags && j < numbers.count; j++)
            PUSH(store->arena, predicates,
                 term_apply(store, OP_GE, numbers.at[j], term_number(store, numbers.at[j]->sort, 0)));
        PUSH(store->arena, predicates, guesser->predicates.at[i]);
    }
    for (size_t i = 0; i < predicates.count && i < MOST_PREDICATES; i++) {
        PUSH(store->arena, literals, predicates.at[i]);
        PUSH(store->arena, literals, term_not(store, predicates.at[i]));
    }
    const Signature *holds_in = signatures_of(guesser, literals);
    Terms guesses = {0};
    for (size_t i = 0; i < literals.count && guesses.count < MOST_IMPLICATIONS; i++)
        for (size_t j = 0; j < i - i % 2; j++)
            if (never_both(holds_in[i], holds_in[j]))
                PUSH(store->arena, guesses,
                     term_or(store, guesser->at_start,
                             term_not(store, term_and(store, literals.at[j], literals.at[i]))));
    return guesses;
}

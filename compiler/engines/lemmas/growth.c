/* A counter has no bound but the length of the run. One that gains less than 2 in a tick still fits in 64
   bits after LONGEST_RUN ticks, and a slower one leaves room for arithmetic on it. */
#include "engines/lemmas/guess.h"

enum { NEARLY = 1 << 20 };

typedef struct Rate {
    int64_t gain, ticks;
} Rate;

static const Term *times(TermStore *store, int64_t factor, const Term *term)
{
    return term_apply(store, OP_MULTIPLY, term_number(store, SORT_INT, factor), term);
}

/* A copy of a counter, or a sum with one, needs a head start on it. */
static void guess_at_rate(const Model *model, const State *counter, const Term *ticks, Rate rate,
                          Terms *guesses)
{
    static const int64_t head_starts[] = {0, INT64_C(1) << 20, INT64_C(1) << 40};
    TermStore *store = model->store;
    const Term *moved = counter->initial->value
                            ? term_apply(store, OP_SUBTRACT, counter->variable, counter->initial)
                            : counter->variable;
    for (size_t i = 0; i < COUNT_OF(head_starts); i++) {
        for (int sign = -1; sign <= 1; sign += 2) {
            const Term *gained = term_apply(store, OP_SUBTRACT, times(store, sign, moved),
                                            term_number(store, SORT_INT, head_starts[i]));
            PUSH(store->arena, *guesses,
                 term_apply(store, OP_LE, times(store, rate.ticks, gained), times(store, rate.gain, ticks)));
        }
    }
}

/* For a counter that is written every `period` ticks, and has been credited with `ticks` of them. */
static void guess_at_period(const Model *model, const State *counter, const Term *ticks, int64_t period,
                            Terms *guesses)
{
    const Rate rates[] = {{1, 1}, {1, period}, {2 * NEARLY - 1, NEARLY}, {1, 2}, {1, 8}, {1, 128}};
    for (size_t i = 0; i < COUNT_OF(rates); i++)
        if (rates[i].gain * period >= rates[i].ticks)
            guess_at_rate(model, counter, ticks, rates[i], guesses);
}

void guess_growth(const Model *model, Terms *guesses)
{
    TermStore *store = model->store;
    const int64_t step = (int64_t)model->ticks_per_step;
    PUSH(store->arena, *guesses, term_apply(store, OP_GE, model->elapsed, term_number(store, SORT_INT, 0)));
    EACH (i, model->states) {
        const State *state = &model->states.at[i];
        const Type *type = state->cell ? type_leaf(state->cell->type, state->leaf) : &type_bool;
        if (type->kind != TYPE_INT || type->low)
            continue;
        guess_at_period(model, state, model->elapsed, step, guesses);
        EACH (j, model->phases) {
            const Phase phase = model->phases.at[j];
            const Term *steps_left =
                term_apply(store, OP_SUBTRACT, term_number(store, SORT_INT, phase.steps), phase.variable);
            guess_at_period(model, state,
                            term_apply(store, OP_ADD, model->elapsed, times(store, step, steps_left)),
                            step * phase.steps, guesses);
        }
    }
}

#include "engines/lemmas/guess.h"

#include "logic/evaluator.h"

enum { MOST_SAMPLES = 256, STEPS_IN_A_RUN = 24, TRIES_IN_A_STEP = 6, MOST_OPERATIONS = 600000 };

typedef struct Simulator {
    const Model *model;
    Terms constants;
    const Evaluator *evaluator;
    const Term *allowed;
    uint64_t random;
    unsigned *leanings; /* for each Boolean input, in how many of 16 steps it is true in this run */
    size_t operations;
    mpq_ptr *state;
} Simulator;

/* SplitMix64, from a fixed seed: guesses must not differ from one run of cbsa to the next. */
static unsigned below(Simulator *simulator, size_t bound)
{
    uint64_t z = simulator->random += UINT64_C(0x9E3779B97F4A7C15);
    z = (z ^ (z >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94D049BB133111EB);
    return (unsigned)((z ^ (z >> 31)) % bound);
}

static void choose_number(Simulator *simulator, const Type *type, mpq_ptr value)
{
    mpq_set_si(value, (long)below(simulator, 8) - 2, 1);
    if (simulator->constants.count > 0 && below(simulator, 3) == 0) {
        const Term *constant = simulator->constants.at[below(simulator, simulator->constants.count)];
        if (type->kind == TYPE_REAL || rational_is_whole(constant->value))
            mpq_set(value, constant->value);
    }
    if (type->low && (!type_admits(type, value) || below(simulator, 3) == 0))
        mpq_set(value, below(simulator, 2) ? type->low : type->high);
}

static void choose(Simulator *simulator, const Type *type, unsigned leaning, mpq_ptr value)
{
    if (type->kind == TYPE_BOOL)
        mpq_set_ui(value, below(simulator, 16) < leaning, 1);
    else if (type->kind == TYPE_ENUM)
        mpq_set_ui(value, below(simulator, type->members.count), 1);
    else
        choose_number(simulator, type, value);
}

static void start_run(Simulator *simulator)
{
    static const unsigned leanings[] = {0, 1, 1, 4, 8, 8, 15, 16};
    const Model *model = simulator->model;
    const unsigned common = below(simulator, 2 * COUNT_OF(leanings));
    EACH (i, model->inputs)
        simulator->leanings[i] =
            leanings[common < COUNT_OF(leanings) ? common : below(simulator, COUNT_OF(leanings))];
    EACH (i, model->states) {
        const State *state = &model->states.at[i];
        if (state->initial->value)
            mpq_set(simulator->state[i], state->initial->value);
        else
            choose(simulator, type_leaf(state->cell->type, state->leaf), 8, simulator->state[i]);
        for (size_t j = 0; !state->initial->value && j < i; j++)
            if (model->states.at[j].initial == state->initial)
                mpq_set(simulator->state[i], simulator->state[j]);
    }
}

static bool try_step(Simulator *simulator)
{
    const Model *model = simulator->model;
    EACH (i, model->states)
        evaluator_set(simulator->evaluator, model->states.at[i].variable, simulator->state[i]);
    EACH (i, model->inputs) {
        mpq_ptr slot = evaluator_slot(simulator->evaluator, model->inputs.at[i].variable);
        const Call *call = model->inputs.at[i].source->origin.call;
        if (slot && !(call && call->kind == CALL_ROUNDING))
            choose(simulator, origin_type(model->inputs.at[i].source->origin), simulator->leanings[i], slot);
    }
    simulator->operations += simulator->evaluator->terms.count + model->states.count;
    if (!evaluator_run(simulator->evaluator) || !evaluator_holds(simulator->evaluator, simulator->allowed))
        return false;
    EACH (i, model->states)
        mpq_set(simulator->state[i], evaluator_slot(simulator->evaluator, model->states.at[i].next));
    return true;
}

static bool take_step(Simulator *simulator)
{
    for (size_t i = 0; i < TRIES_IN_A_STEP; i++)
        if (try_step(simulator))
            return true;
    return false;
}

static const Rational *copy_state(const Simulator *simulator)
{
    Arena *arena = simulator->model->store->arena;
    Rational *copy = NEW_ARRAY(arena, Rational, simulator->model->states.count);
    EACH (i, simulator->model->states) {
        mpq_ptr value = rational_new(arena);
        mpq_set(value, simulator->state[i]);
        copy[i] = value;
    }
    return copy;
}

Samples simulate(const Model *model, Terms constants)
{
    Arena *arena = model->store->arena;
    Terms roots = {0};
    EACH (i, model->events)
        if (!model->events.at[i].is_goal)
            PUSH(arena, roots, model->events.at[i].holds);
    Simulator simulator = {.model = model,
                           .constants = constants,
                           .allowed = term_all(model->store, roots),
                           .leanings = NEW_ARRAY(arena, unsigned, model->inputs.count),
                           .state = NEW_ARRAY(arena, mpq_ptr, model->states.count)};
    PUSH(arena, roots, simulator.allowed);
    EACH (i, model->states) {
        PUSH(arena, roots, model->states.at[i].next);
        simulator.state[i] = rational_new(arena);
    }
    simulator.evaluator = evaluator_new(model->store, roots);
    Samples samples = {0};
    for (size_t run = 0; !model->opaque && run < MOST_SAMPLES && samples.count < MOST_SAMPLES &&
                         simulator.operations < MOST_OPERATIONS;
         run++) {
        start_run(&simulator);
        const size_t steps = 1 + below(&simulator, STEPS_IN_A_RUN);
        for (size_t step = 0; step < steps && samples.count < MOST_SAMPLES &&
                              simulator.operations < MOST_OPERATIONS && take_step(&simulator);
             step++)
            if (step == 0 || step + 1 == steps || below(&simulator, 3) == 0)
                PUSH(arena, samples, copy_state(&simulator));
    }
    return samples;
}

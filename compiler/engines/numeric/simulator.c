#include "engines/numeric/simulator.h"

#include <math.h>
#include <string.h>

enum { MOST_VALUES = 6000000, LONGEST = 20000, MOST_CONJUNCTS = 200, DIGITS = 9, MOST_MENDS = 8 };

/* A fact may miss by this much, through rounding alone. */
#define TOLERANCE 1e-9

typedef struct Carry {
    size_t slot, next;
    double initial;
    bool is_truth;
} Carry;

typedef struct Wiring {
    VEC(Carry) states, dues; /* the `next` of a due is its period */
    Indices choices, inputs; /* for each input that matters, the slots of its variable and its formula */
    size_t goal, facts_before, facts;
    double *derivatives, *carried, *slopes;
} Wiring;

static Rational start_value(Arena *arena, const Type *type)
{
    return type_admits(type, rational_of(arena, 0)) ? rational_of(arena, 0) : type->low;
}

static double initial_of(const Transition *transition, const State *state)
{
    const Rational value = state->initial->value ? state->initial->value
                                                 : start_value(transition->store->arena,
                                                               type_leaf(state->cell->type, state->leaf));
    return tape_value_of(state->variable->sort, value);
}

static void find_conjuncts(Simulator *simulator, const Term *formula)
{
    for (size_t i = 0; formula->op == OP_AND && i < 2; i++)
        find_conjuncts(simulator, formula->operands[i]);
    if (formula->op != OP_AND && simulator->conjuncts.count < MOST_CONJUNCTS)
        PUSH(simulator->transition->store->arena, simulator->conjuncts, tape_slot(simulator->tape, formula));
}

/* The roots are the goal, the facts before it and all the facts. This adds all that they depend on. */
static void wire(Simulator *simulator, Terms roots)
{
    const Transition *transition = simulator->transition;
    TermStore *store = transition->store;
    Wiring *wiring = simulator->wiring;
    Terms cone = {0};
    visit_begin(store);
    EACH (i, roots)
        visit_cone(transition, roots.at[i], &cone);
    for (size_t i = 0; i < cone.count; i++) {
        const Input *input = transition_input(transition, cone.at[i]);
        if (input && input->nominal)
            visit_cone(transition, input->nominal, &cone);
    }
    Indices states = {0};
    EACH (i, transition->states)
        if (was_visited(store, transition->states.at[i].variable))
            PUSH(store->arena, states, i);
    EACH (i, transition->inputs)
        if (was_visited(store, transition->inputs.at[i].variable))
            PUSH(store->arena, simulator->inputs, i);
    EACH (i, states)
        PUSH(store->arena, roots, transition->states.at[states.at[i]].next);
    EACH (i, simulator->inputs)
        PUSH(store->arena, roots, transition->inputs.at[simulator->inputs.at[i]].variable);
    EACH (i, roots)
        roots.at[i] = shaped(simulator->shaping, roots.at[i]);
    EACH (i, states)
        PUSH(store->arena, roots, transition->states.at[states.at[i]].variable);
    const Tape *tape = simulator->tape = tape_new(store, roots);
    wiring->goal = tape_slot(tape, roots.at[0]);
    wiring->facts_before = tape_slot(tape, roots.at[1]);
    wiring->facts = tape_slot(tape, roots.at[2]);
    find_conjuncts(simulator, roots.at[0]);
    EACH (i, states) {
        const State *state = &transition->states.at[states.at[i]];
        PUSH(store->arena, wiring->states,
             ((Carry){tape_slot(tape, state->variable), tape_slot(tape, roots.at[3 + i]),
                      initial_of(transition, state), state->variable->sort == SORT_BOOL}));
    }
    EACH (i, transition->dues)
        if (tape_slot(tape, transition->dues.at[i].variable) != SIZE_MAX)
            PUSH(store->arena, wiring->dues,
                 ((Carry){.slot = tape_slot(tape, transition->dues.at[i].variable),
                          .next = transition->dues.at[i].period}));
    EACH (i, simulator->inputs) {
        PUSH(store->arena, wiring->choices,
             tape_slot(tape, transition->inputs.at[simulator->inputs.at[i]].variable));
        PUSH(store->arena, wiring->inputs,
             tape_slot(tape, simulator->shaping->formulas[simulator->inputs.at[i]]));
    }
}

Simulator *simulator_new(const Transition *transition, Indices facts, size_t goal)
{
    TermStore *store = transition->store;
    Terms goals = {0};
    Terms before = {0};
    Terms all = {0};
    EACH (i, transition->events) {
        const Event *event = &transition->events.at[i];
        if (event->is_goal && event->check->index == goal)
            PUSH(store->arena, goals, event->holds);
        if (event->is_goal || event->is_enclosure || !event->check ||
            !indices_contain(facts, event->check->index))
            continue;
        PUSH(store->arena, all, event->holds);
        if (goals.count == 0)
            PUSH(store->arena, before, event->holds);
    }
    Simulator *simulator = NEW(store->arena, Simulator);
    *simulator = (Simulator){.transition = transition,
                             .shaping = shaping_of(transition, all, true),
                             .facts = all,
                             .wiring = NEW(store->arena, Wiring)};
    Terms roots = {0};
    PUSH(store->arena, roots, term_all(store, goals));
    PUSH(store->arena, roots, term_all(store, before));
    PUSH(store->arena, roots, term_all(store, all));
    wire(simulator, roots);
    const size_t slots = simulator->tape->terms.count;
    simulator->most_ticks = MOST_VALUES / slots < LONGEST ? MOST_VALUES / slots : LONGEST;
    simulator->wiring->derivatives = NEW_ARRAY(store->arena, double, slots);
    simulator->wiring->carried = NEW_ARRAY(store->arena, double, simulator->wiring->states.count);
    simulator->wiring->slopes = NEW_ARRAY(store->arena, double, simulator->inputs.count);
    return simulator->most_ticks > 0 ? simulator : NULL;
}

static double certain(bool truth)
{
    return truth ? TAPE_CERTAIN : -TAPE_CERTAIN;
}

static const double *run_tick(const Simulator *simulator, size_t tick)
{
    const Wiring *wiring = simulator->wiring;
    const size_t slots = simulator->tape->terms.count;
    double *values = simulator->values + tick * slots;
    EACH (i, wiring->states) {
        const Carry *state = &wiring->states.at[i];
        const double value = tick == 0 ? state->initial : (values - slots)[state->next];
        values[state->slot] = state->is_truth ? certain(value > 0) : value;
    }
    EACH (i, wiring->dues)
        values[wiring->dues.at[i].slot] = certain(tick % wiring->dues.at[i].next == 0);
    EACH (i, wiring->choices) {
        const size_t slot = wiring->choices.at[i];
        const double choice = simulator->choices[tick * wiring->choices.count + i];
        if (slot != SIZE_MAX)
            values[slot] = simulator->tape->terms.at[slot]->sort == SORT_BOOL ? certain(choice > 0) : choice;
    }
    tape_run(simulator->tape, values);
    return values;
}

/* One step of Newton's method on the tick's real choices, to a little inside the fact that they break most.
 */
static bool mend(Simulator *simulator, size_t tick, const double *values)
{
    const Wiring *wiring = simulator->wiring;
    double *choices = simulator->choices + tick * wiring->choices.count;
    memset(wiring->derivatives, 0, simulator->tape->terms.count * sizeof(double));
    wiring->derivatives[wiring->facts] = 1;
    tape_run_back(simulator->tape, values, wiring->derivatives);
    double steepness = 0;
    EACH (i, wiring->choices) {
        const size_t slot = wiring->choices.at[i];
        const bool is_real = slot != SIZE_MAX && simulator->tape->terms.at[slot]->sort == SORT_REAL;
        const Interval range = simulator->shaping->ranges[simulator->inputs.at[i]];
        const double slope = is_real ? wiring->derivatives[slot] : 0;
        wiring->slopes[i] = (slope > 0 ? choices[i] < range.high : choices[i] > range.low) ? slope : 0;
        steepness += wiring->slopes[i] * wiring->slopes[i];
    }
    const double length = (1e-6 - 1.05 * values[wiring->facts]) / steepness;
    for (size_t i = 0; isfinite(length) && i < wiring->choices.count; i++) {
        const Interval range = simulator->shaping->ranges[simulator->inputs.at[i]];
        if (wiring->slopes[i] != 0)
            choices[i] = fmax(range.low, fmin(choices[i] + length * wiring->slopes[i], range.high));
    }
    return isfinite(length);
}

static const double *run_mended_tick(Simulator *simulator, size_t tick)
{
    const double *values = run_tick(simulator, tick);
    for (size_t i = 0; i < MOST_MENDS && values[simulator->wiring->facts] < -TOLERANCE / 1000 &&
                       values[simulator->wiring->facts] > -TAPE_CERTAIN && mend(simulator, tick, values);
         i++) {
        run_tick(simulator, tick);
        simulator->mends++;
    }
    return values;
}

Approach simulate_run(Simulator *simulator, size_t ticks)
{
    const Wiring *wiring = simulator->wiring;
    Approach best = {.margin = INFINITY};
    simulator->mends = 0;
    for (size_t tick = 0; tick < ticks && !(best.keeps_facts && best.margin < 0); tick++) {
        const double *values = run_mended_tick(simulator, tick);
        if (!(values[wiring->facts_before] > -TOLERANCE))
            return best.keeps_facts
                       ? best
                       : (Approach){0, 1, fmax(-values[wiring->facts_before], values[wiring->goal]), false};
        if (values[wiring->goal] <= best.margin)
            best = (Approach){tick, 0, values[wiring->goal], true};
        best.ticks = tick + 1;
        if (!(values[wiring->facts] > -TOLERANCE) || isnan(values[wiring->goal]))
            break;
    }
    return best;
}

void simulate_back(const Simulator *simulator, size_t tick, size_t slot, double *derivatives)
{
    const Wiring *wiring = simulator->wiring;
    const size_t slots = simulator->tape->terms.count;
    for (size_t now = tick + 1; now-- > 0;) {
        const double *values = simulator->values + now * slots;
        memset(wiring->derivatives, 0, slots * sizeof(double));
        const bool mends_facts =
            slot == SIZE_MAX && values[wiring->facts_before] < -fmax(TOLERANCE, values[wiring->goal]);
        if (now == tick)
            wiring->derivatives[mends_facts        ? wiring->facts_before
                                : slot == SIZE_MAX ? wiring->goal
                                                   : slot] = mends_facts ? -1 : 1;
        for (size_t i = 0; now < tick && i < wiring->states.count; i++)
            wiring->derivatives[wiring->states.at[i].next] +=
                wiring->states.at[i].is_truth ? 0 : wiring->carried[i];
        tape_run_back(simulator->tape, values, wiring->derivatives);
        EACH (i, wiring->states)
            wiring->carried[i] = wiring->derivatives[wiring->states.at[i].slot];
        /* That of the input itself, so that a choice which is held at a bound still learns which way to go.
         */
        EACH (i, wiring->inputs)
            derivatives[now * wiring->inputs.count + i] = wiring->derivatives[wiring->inputs.at[i]];
    }
}

static Rational exact_choice(Arena *arena, const Input *input, double choice, bool is_shaped)
{
    const Type *type = origin_type(input->origin);
    const Rational value = input->variable->sort == SORT_REAL
                               ? rational_near(arena, choice, DIGITS)
                               : rational_of(arena, (int64_t)fmax(-1e15, fmin(choice, 1e15)));
    return type->low && !is_shaped
               ? op_evaluate(arena, OP_MIN, op_evaluate(arena, OP_MAX, value, type->low), type->high)
               : value;
}

Run *simulated_run(const Simulator *simulator, size_t ticks)
{
    const Transition *transition = simulator->transition;
    Arena *arena = transition->store->arena;
    Run *run = NEW(arena, Run);
    const Shaping *shaping = shaping_of(transition, simulator->facts, false);
    EACH (i, simulator->inputs) {
        const size_t place = simulator->inputs.at[i];
        const Input *input = &transition->inputs.at[place];
        const bool is_shaped = shaping->formulas[place] != input->variable;
        if (is_shaped)
            PUSH(arena, run->shapers, ((Shaper){place, shaping->formulas[place]}));
        for (size_t tick = 0; tick < ticks; tick++)
            PUSH(arena, run->inputs,
                 ((Choice){place, tick,
                           exact_choice(arena, input, simulator->choices[tick * simulator->inputs.count + i],
                                        is_shaped)}));
    }
    return run;
}

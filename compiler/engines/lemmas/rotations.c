/* If an angle a gains 2h in each step, then 2 sin(h) cos(a) is the step's change in sin(a - h). So where x
   gains k cos(a), 2 sin(h) x - k sin(a - h) does not change, and keeps the bounds that it has on entering the
   mode. */
#include "engines/lemmas/law.h"

#include <math.h>

enum { MOST_MODES = 16 };

typedef struct Turner {
    Z3 *z3;
    const Model *model;
    TermStore *store;
    Terms known, guesses;
    const Term *mode;
} Turner;

static bool is_wave(const Term *term)
{
    return term->op == OP_SIN || term->op == OP_COS;
}

static bool is_over_states(const Model *model, const Term *term)
{
    return model_adopt(model, (Terms){&term, 1, 1}).count == 1;
}

static const Term *real(TermStore *store, Rational value)
{
    return term_constant(store, SORT_REAL, value);
}

/* All that the state gains, if that is made of waves of one angle alone. */
static Linear waves_gained(Law *law, size_t state)
{
    Arena *arena = law->store->arena;
    const Linear gain =
        polynomial_difference(arena, law->next[state], polynomial_of_monomial(arena, law->states.at[state]));
    bool fits = mpq_sgn(gain.constant) == 0;
    EACH (i, gain.summands)
        fits = fits && is_wave(gain.summands.at[i].leaf) &&
               gain.summands.at[i].leaf->operands[0] == gain.summands.at[0].leaf->operands[0] &&
               is_over_states(law->model, gain.summands.at[i].leaf);
    return fits ? gain : polynomial_number(arena, 0);
}

static const Term *unchanging(TermStore *store, const Term *state, Linear gain, const Term *half,
                              const Term *factor)
{
    const Term *sum = term_product(store, factor, state);
    EACH (i, gain.summands) {
        const Term *wave = gain.summands.at[i].leaf;
        const Term *earlier = term_apply(store, wave->op == OP_COS ? OP_SIN : OP_COS,
                                         term_apply(store, OP_SUBTRACT, wave->operands[0], half), NULL);
        sum = term_apply(store, wave->op == OP_COS ? OP_SUBTRACT : OP_ADD, sum,
                         term_apply(store, OP_MULTIPLY, real(store, gain.summands.at[i].factor), earlier));
    }
    return sum;
}

static void guess_in_mode(Turner *turner, const Term *formula)
{
    TermStore *store = turner->store;
    PUSH(store->arena, turner->guesses,
         term_implies(store, term_and(store, is_started(turner->model), turner->mode), formula));
}

/* The most that `term` can be after the first step, or after one that enters the mode. */
static double most_on_entering(const Turner *turner, const Term *term)
{
    TermStore *store = turner->store;
    const Model *model = turner->model;
    const Term *enters = stepped(model, turner->mode);
    const Term *first = term_and(store, first_state(model), enters);
    Law laws[] = {
        law_of(turner->z3, model, (Terms){&first, 1, 1}),
        later_law(turner->z3, model, turner->known, term_and(store, term_not(store, turner->mode), enters))};
    double most = -INFINITY;
    for (size_t i = 0; i < COUNT_OF(laws); i++) {
        if (abstraction_check(laws[i].step, store->yes, NO_TIME_LIMIT) != UNSATISFIABLE) {
            const Rational bound = upper_bound(laws[i].step, stepped(model, term));
            most = bound ? fmax(most, mpq_get_d(bound)) : INFINITY;
        }
        law_free(&laws[i]);
    }
    return most;
}

static void guess_circle(Turner *turner, const Term *state, Linear gain, Rational turn)
{
    TermStore *store = turner->store;
    const Term *half = real(store, op_evaluate(store->arena, OP_DIVIDE, turn, rational_of(store->arena, 2)));
    const Term *chord = term_apply(store, OP_MULTIPLY, term_number(store, SORT_REAL, 2),
                                   term_apply(store, OP_SIN, half, NULL));
    const Term *exact = unchanging(store, state, gain, half, chord);
    const Term *near =
        unchanging(store, state, gain, half,
                   real(store, rational_near(store->arena, 2 * sin(mpq_get_d(half->value)), 12)));
    for (int sign = -1; sign <= 1; sign += 2) {
        const Term *way = term_number(store, SORT_REAL, sign);
        const double most = most_on_entering(turner, term_apply(store, OP_MULTIPLY, way, near));
        if (isfinite(most))
            guess_in_mode(
                turner,
                term_apply(store, OP_LE, term_apply(store, OP_MULTIPLY, way, exact),
                           real(store, rational_near(store->arena, most + 1e-5 * (fabs(most) + 1e-3), 8))));
    }
}

static void guess_for_mode(Turner *turner)
{
    TermStore *store = turner->store;
    Law law = later_law(turner->z3, turner->model, turner->known, turner->mode);
    EACH (i, law.states) {
        const Linear gain = waves_gained(&law, i);
        if (gain.summands.count == 0)
            continue;
        const Term *angle = gain.summands.at[0].leaf->operands[0];
        const Term *change = case_apply(&law.step->whole,
                                        term_apply(store, OP_SUBTRACT, stepped(turner->model, angle), angle));
        const Rational most = upper_bound(law.step, change);
        const Rational least = most ? lower_bound(law.step, change) : NULL;
        if (!least || !mpq_equal(least, most) || mpq_sgn(most) == 0)
            continue;
        if (change->op != OP_CONSTANT && is_over_states(turner->model, change))
            guess_in_mode(turner, term_apply(store, OP_EQ, change, real(store, most)));
        guess_circle(turner, law.states.at[i], gain, most);
    }
    law_free(&law);
}

bool has_sums_of_waves(Z3 *z3, const Model *model)
{
    if (!model->opaque)
        return false;
    Law law = later_law(z3, model, (Terms){0}, model->store->yes);
    bool has_any = false;
    EACH (i, law.states)
        has_any |= waves_gained(&law, i).summands.count > 0;
    law_free(&law);
    return has_any;
}

Terms guess_rotations(Z3 *z3, const Model *model, Terms known)
{
    TermStore *store = model->store;
    Turner turner = {.z3 = z3, .model = model, .store = store, .known = known, .mode = store->yes};

    guess_for_mode(&turner);
    for (size_t i = 0, tried = turner.guesses.count > 0 ? MOST_MODES : 0; i < model->states.count; i++) {
        const State *state = &model->states.at[i];
        const Type *type = state->cell ? type_leaf(state->cell->type, state->leaf) : &type_int;
        const size_t members = type->kind == TYPE_BOOL   ? 2
                               : type->kind == TYPE_ENUM ? type->members.count
                                                         : 0;
        for (size_t member = 0; member < members && tried < MOST_MODES; member++, tried++) {
            turner.mode = term_apply(store, OP_EQ, state->variable,
                                     term_number(store, state->variable->sort, (int64_t)member));
            guess_for_mode(&turner);
        }
    }
    return turner.guesses;
}

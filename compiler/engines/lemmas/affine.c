/* For each mode, keeps the smallest affine space that has the states seen so far, and asks the solver for a
   step that leaves one. Each answer adds a dimension, so this ends, with the strongest such invariant. */
#include "engines/lemmas/guess.h"

enum { MOST_NUMBERS = 48, MOST_MODES = 41, QUERY_MS = 1000 };

/* The sum of each coefficient times its number, plus the last coefficient, is 0. */
typedef mpq_ptr *Equation;

typedef struct Space {
    const Term *mode;
    bool inhabited;
    VEC(Equation) equations;
} Space;

typedef struct Spaces {
    const Guesser *guesser;
    Arena *arena;
    Indices numbers; /* positions among the model's states */
    VEC(Space) of_mode;
} Spaces;

static void inhabit(const Spaces *spaces, Space *space, const Rational *state)
{
    const size_t count = spaces->numbers.count;
    space->inhabited = true;
    for (size_t i = 0; i < count; i++) {
        Equation equation = NEW_ARRAY(spaces->arena, mpq_ptr, count + 1);
        for (size_t j = 0; j <= count; j++)
            equation[j] = rational_new(spaces->arena);
        mpq_set_ui(equation[i], 1, 1);
        mpq_neg(equation[count], state[spaces->numbers.at[i]]);
        PUSH(spaces->arena, space->equations, equation);
    }
}

static void measure(const Spaces *spaces, Equation equation, const Rational *state, mpq_ptr miss,
                    mpq_ptr scratch)
{
    mpq_set(miss, equation[spaces->numbers.count]);
    EACH (i, spaces->numbers) {
        if (mpq_sgn(equation[i]) != 0) {
            mpq_mul(scratch, equation[i], state[spaces->numbers.at[i]]);
            mpq_add(miss, miss, scratch);
        }
    }
}

/* The first equation that the state misses is used to mend the others, and is dropped. */
static bool widen(const Spaces *spaces, Space *space, const Rational *state)
{
    if (!space->inhabited) {
        inhabit(spaces, space, state);
        return true;
    }
    mpq_t miss, first_miss, scratch;
    mpq_inits(miss, first_miss, scratch, NULL);
    Equation dropped = NULL;
    size_t kept = 0;
    EACH (i, space->equations) {
        Equation equation = space->equations.at[i];
        measure(spaces, equation, state, miss, scratch);
        if (mpq_sgn(miss) != 0 && !dropped) {
            dropped = equation;
            mpq_set(first_miss, miss);
            continue;
        }
        for (size_t j = 0; dropped && mpq_sgn(miss) != 0 && j <= spaces->numbers.count; j++) {
            mpq_div(scratch, miss, first_miss);
            mpq_mul(scratch, scratch, dropped[j]);
            mpq_sub(equation[j], equation[j], scratch);
        }
        space->equations.at[kept++] = equation;
    }
    space->equations.count = kept;
    mpq_clears(miss, first_miss, scratch, NULL);
    return dropped != NULL;
}

static const Term *equation_term(const Spaces *spaces, Equation equation)
{
    TermStore *store = spaces->guesser->store;
    const States states = spaces->guesser->model->states;
    const size_t count = spaces->numbers.count;
    Sort sort = SORT_INT;
    mpq_ptr scale = rational_new(spaces->arena);
    mpq_set_ui(scale, 1, 1);
    for (size_t i = 0; i <= count; i++) {
        mpz_lcm(mpq_numref(scale), mpq_numref(scale), mpq_denref(equation[i]));
        if (i < count && mpq_sgn(equation[i]) != 0 &&
            states.at[spaces->numbers.at[i]].variable->sort == SORT_REAL)
            sort = SORT_REAL;
    }
    const Term *sum =
        term_constant(store, sort, op_evaluate(spaces->arena, OP_MULTIPLY, equation[count], scale));
    for (size_t i = 0; i < count; i++) {
        const Term *number = states.at[spaces->numbers.at[i]].variable;
        if (mpq_sgn(equation[i]) == 0)
            continue;
        const Term *coefficient =
            term_constant(store, sort, op_evaluate(spaces->arena, OP_MULTIPLY, equation[i], scale));
        number = number->sort == sort ? number : term_apply(store, OP_TO_REAL, number, NULL);
        sum = term_apply(store, OP_ADD, sum, term_apply(store, OP_MULTIPLY, coefficient, number));
    }
    return term_apply(store, OP_EQ, sum, term_number(store, sort, 0));
}

static Terms as_lemmas(const Spaces *spaces)
{
    TermStore *store = spaces->guesser->store;
    Terms lemmas = {0};
    Map unconditional = {0};
    EACH (i, spaces->of_mode) {
        const Space *space = &spaces->of_mode.at[i];
        if (!space->inhabited)
            PUSH(spaces->arena, lemmas, term_not(store, space->mode));
        EACH (j, space->equations) {
            const Term *equation = equation_term(spaces, space->equations.at[j]);
            if (i == 0)
                map_put_pair(spaces->arena, &unconditional, equation, 0, equation);
            if (i == 0 || !map_get_pair(&unconditional, equation, 0))
                PUSH(spaces->arena, lemmas, term_implies(store, space->mode, equation));
        }
    }
    return lemmas;
}

static bool add_state(const Spaces *spaces, const Rational *state)
{
    TermStore *store = spaces->guesser->store;
    const States states = spaces->guesser->model->states;
    rewrite_begin(store);
    EACH (i, states)
        rewrite_set(store, states.at[i].variable,
                    term_constant(store, states.at[i].variable->sort, state[i]));
    bool widened = false;
    EACH (i, spaces->of_mode)
        if (rewrite(store, spaces->of_mode.at[i].mode) == store->yes)
            widened |= widen(spaces, &spaces->of_mode.at[i], state);
    return widened;
}

static void close_under_steps(const Spaces *spaces, Unrolling *step)
{
    TermStore *store = spaces->guesser->store;
    Rational *state = NEW_ARRAY(spaces->arena, Rational, step->model->states.count);
    for (bool widened = true; widened;) {
        const Terms lemmas = as_lemmas(spaces);
        const Term *before = term_all(store, unrolling_at(step, 0, lemmas));
        const Term *leaves = term_and(store, before, term_any(store, lemmas_fail_at(step, 1, lemmas)));
        if (unrolling_check(step, leaves, (Terms){0}, QUERY_MS) != SATISFIABLE)
            return;
        EACH (i, step->model->states)
            state[i] = solver_value(step->solver, step->frames.at[1].states[i])->value;
        widened = add_state(spaces, state);
    }
}

Terms guess_equalities(const Guesser *guesser, Z3 *z3, const Proof *known)
{
    const Model *model = guesser->model;
    TermStore *store = guesser->store;
    Spaces spaces = {.guesser = guesser, .arena = store->arena};
    EACH (i, model->states) {
        const State *state = &model->states.at[i];
        if (state->variable->sort != SORT_BOOL &&
            (!state->cell || type_is_number(type_leaf(state->cell->type, state->leaf))))
            PUSH(store->arena, spaces.numbers, i);
    }
    if (spaces.numbers.count == 0 || spaces.numbers.count > MOST_NUMBERS)
        return (Terms){0};
    const Term *started = term_not(store, guesser->at_start);
    PUSH(store->arena, spaces.of_mode, ((Space){.mode = started}));
    for (size_t i = 0; i < guesser->flags && spaces.of_mode.count < MOST_MODES; i++) {
        PUSH(store->arena, spaces.of_mode,
             ((Space){.mode = term_and(store, started, guesser->predicates.at[i])}));
        PUSH(store->arena, spaces.of_mode,
             ((Space){.mode = term_and(store, started, term_not(store, guesser->predicates.at[i]))}));
    }
    EACH (i, guesser->samples)
        add_state(&spaces, guesser->samples.at[i]);
    Unrolling *step = unrolling_new(model, false, z3, "");
    const Term *facts = term_all(store, unrolling_at(step, 0, known->lemmas));
    PUSH(store->arena, step->definitions, facts);
    close_under_steps(&spaces, step);
    solver_free(step->solver);
    return as_lemmas(&spaces);
}

#include "lookahead/tape.h"

#include <math.h>

/* Until the constants have been counted, the other places are numbered from here. */
enum { FIRST_VALUE = 1 << 15, MOST_OF_A_KIND = FIRST_VALUE - 1 };

typedef struct Taper {
    Arena *arena;
    Normaliser normaliser;
    Map places;
    size_t variables;
    VEC(cbsa_span) constants;
    VEC(cbsa_operation) operations;
    const char *problem;
} Taper;

static uint16_t place_of(Taper *taper, const Term *term);

static bool has_room(Taper *taper, size_t count)
{
    if (count >= MOST_OF_A_KIND)
        taper->problem = "the equations are too large";
    return count < MOST_OF_A_KIND;
}

static uint16_t operation(Taper *taper, cbsa_operator what, uint16_t a, uint16_t b, uint16_t c)
{
    if (!has_room(taper, taper->variables + taper->operations.count))
        return 0;
    PUSH(taper->arena, taper->operations, ((cbsa_operation){what, {a, b, c}}));
    return (uint16_t)(FIRST_VALUE + taper->variables + taper->operations.count - 1);
}

static uint16_t unary(Taper *taper, cbsa_operator what, uint16_t a)
{
    return operation(taper, what, a, a, a);
}

static uint16_t binary(Taper *taper, cbsa_operator what, const Term *a, const Term *b)
{
    const uint16_t first = place_of(taper, a);
    return operation(taper, what, first, place_of(taper, b), first);
}

static uint16_t constant(Taper *taper, Rational value)
{
    const cbsa_span span = span_of_rationals(value, value);
    if (!isfinite(span.low) || !isfinite(span.high))
        taper->problem = "a constant is beyond the range of a double";
    if (!has_room(taper, taper->constants.count))
        return 0;
    PUSH(taper->arena, taper->constants, span);
    return (uint16_t)(taper->constants.count - 1);
}

/* What `term` is the negative of, if that is a multiple of something; else NULL. */
static const Term *negated(const Taper *taper, const Term *term)
{
    const bool is_negative = term->op == OP_MULTIPLY && term->operands[0]->op == OP_CONSTANT &&
                             term->operands[1]->op != OP_CONSTANT && mpq_sgn(term->operands[0]->value) < 0;
    TermStore *store = taper->normaliser.store;
    return is_negative ? term_apply(store, OP_MULTIPLY, term_apply(store, OP_NEGATE, term->operands[0], NULL),
                                    term->operands[1])
                       : NULL;
}

static uint16_t sum(Taper *taper, const Term *a, const Term *b)
{
    if (negated(taper, b))
        return binary(taper, CBSA_SUBTRACT, a, negated(taper, b));
    return negated(taper, a) ? binary(taper, CBSA_SUBTRACT, b, negated(taper, a))
                             : binary(taper, CBSA_ADD, a, b);
}

static uint16_t product(Taper *taper, const Term *term)
{
    const Term *const *x = term->operands;
    if (negated(taper, term))
        return unary(taper, CBSA_NEGATE, place_of(taper, negated(taper, term)));
    if (x[0]->op == OP_CONSTANT && span_of_rationals(x[0]->value, x[0]->value).low > 0)
        return binary(taper, CBSA_SCALE, x[0], x[1]);
    return x[0] == x[1] ? unary(taper, CBSA_SQUARE, place_of(taper, x[0]))
                        : binary(taper, CBSA_MULTIPLY, x[0], x[1]);
}

/* The least or the most of two spans is narrower than their hull. */
static uint16_t choice(Taper *taper, const Term *term)
{
    const Term *const *x = term->operands;
    const int kind = term->sort == SORT_REAL ? extreme_kind(&taper->normaliser, term) : 0;
    TermStore *store = taper->normaliser.store;
    if (kind > 0 &&
        normal(&taper->normaliser, term_apply(store, OP_ADD, x[1], x[2])) == term_number(store, SORT_REAL, 0))
        return unary(taper, CBSA_SIZE, place_of(taper, x[2]));
    if (kind != 0)
        return binary(taper, kind > 0 ? CBSA_MOST : CBSA_LEAST, x[1], x[2]);
    const uint16_t condition = place_of(taper, x[0]);
    const uint16_t yes = place_of(taper, x[1]);
    return operation(taper, CBSA_CHOOSE, condition, yes, place_of(taper, x[2]));
}

static uint16_t equality(Taper *taper, const Term *a, const Term *b)
{
    const uint16_t at_most = binary(taper, CBSA_AT_MOST, a, b);
    return operation(taper, CBSA_LEAST, at_most, binary(taper, CBSA_AT_MOST, b, a), at_most);
}

static uint16_t new_place(Taper *taper, const Term *term)
{
    const Term *const *x = term->operands;
    switch (term->op) {
    case OP_CONSTANT: return constant(taper, term->value);
    case OP_TO_REAL: return place_of(taper, x[0]);
    case OP_IF: return choice(taper, term);
    case OP_AND: return binary(taper, CBSA_LEAST, x[0], x[1]);
    case OP_OR: return binary(taper, CBSA_MOST, x[0], x[1]);
    case OP_NOT: return unary(taper, CBSA_NOT, place_of(taper, x[0]));
    case OP_EQ: return equality(taper, x[0], x[1]);
    case OP_LT: return binary(taper, CBSA_BELOW, x[0], x[1]);
    case OP_LE: return binary(taper, CBSA_AT_MOST, x[0], x[1]);
    case OP_ADD: return sum(taper, x[0], x[1]);
    case OP_MULTIPLY: return product(taper, term);
    case OP_DIVIDE: return binary(taper, CBSA_DIVIDE, x[0], x[1]);
    case OP_SQRT: return unary(taper, CBSA_ROOT, place_of(taper, x[0]));
    case OP_SIN: return unary(taper, CBSA_SINE, place_of(taper, x[0]));
    case OP_COS: return unary(taper, CBSA_COSINE, place_of(taper, x[0]));
    case OP_EXP: return unary(taper, CBSA_EXPONENTIAL, place_of(taper, x[0]));
    case OP_LOG: return unary(taper, CBSA_LOGARITHM, place_of(taper, x[0]));
    case OP_ATAN: return unary(taper, CBSA_ARCTANGENT, place_of(taper, x[0]));
    case OP_TANH: return unary(taper, CBSA_TANH, place_of(taper, x[0]));
    default: taper->problem = "a look-ahead cannot follow 'floor', 'div' or 'mod'"; return 0;
    }
}

static void note_place(Taper *taper, const Term *term, uint16_t place)
{
    map_put_pair(taper->arena, &taper->places, term, 0, arena_copy(taper->arena, &place, sizeof place));
}

static uint16_t place_of(Taper *taper, const Term *term)
{
    const uint16_t *known = map_get_pair(&taper->places, term, 0);
    const uint16_t place = known ? *known : new_place(taper, term);
    if (!known)
        note_place(taper, term, place);
    return place;
}

static uint16_t final_place(const Taper *taper, uint16_t place)
{
    return place < FIRST_VALUE ? place : (uint16_t)(place + taper->constants.count - FIRST_VALUE);
}

cbsa_formulas tape_of(TermStore *store, Terms variables, Terms results, const char **problem)
{
    Taper taper = {.arena = store->arena, .normaliser.store = store, .variables = variables.count};
    EACH (i, variables)
        note_place(&taper, variables.at[i], (uint16_t)(FIRST_VALUE + i));
    uint16_t *places = NEW_ARRAY(taper.arena, uint16_t, results.count);
    EACH (i, results)
        places[i] = place_of(&taper, results.at[i]);
    EACH (i, results)
        places[i] = final_place(&taper, places[i]);
    EACH (i, taper.operations)
        for (size_t j = 0; j < COUNT_OF(taper.operations.at[i].operands); j++)
            taper.operations.at[i].operands[j] = final_place(&taper, taper.operations.at[i].operands[j]);
    *problem = *problem ? *problem : taper.problem;
    return (cbsa_formulas){
        taper.constants.count, variables.count, taper.operations.count, results.count, taper.constants.at,
        taper.operations.at,   places};
}

bool tape_reads(const cbsa_formulas *tape, size_t variable)
{
    for (size_t i = 0; i < tape->operation_count; i++)
        for (size_t j = 0; j < COUNT_OF(tape->operations[i].operands); j++)
            if (tape->operations[i].operands[j] == tape->constant_count + variable)
                return true;
    return false;
}

Terms jumps_of(TermStore *store, Terms numbers)
{
    Terms all = {0};
    visit_begin(store);
    EACH (i, numbers)
        visit(store, numbers.at[i], &all);
    Normaliser normaliser = {.store = store};
    Terms jumps = {0};
    EACH (i, all)
        if (all.at[i]->op == OP_IF && all.at[i]->sort != SORT_BOOL && may_jump(&normaliser, all.at[i]))
            PUSH(store->arena, jumps, all.at[i]->operands[0]);
    return jumps;
}

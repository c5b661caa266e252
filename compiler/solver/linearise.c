/* Each product becomes a variable. Where a solution gives one a wrong value, true linear facts about products
   near that point are added, and the question is put again. */
#include "solver/linearise.h"

#include "base/map.h"

#include <math.h>
#include <time.h>

enum { MOST_ROUNDS = 200, POINT_BITS = 12, LONGEST_PAUSE_MS = 2000 };

/* Points beyond these would bring long numbers into every later round. */
#define NEAREST 1e-9
#define FARTHEST 1e30

typedef struct Product {
    const Term *a, *b, *value;
} Product;

typedef struct Lineariser {
    TermStore *store;
    Solver *solver;
    Map done, said;
    VEC(Product) products;
    size_t facts;
} Lineariser;

static void say(Lineariser *lineariser, const Term *fact)
{
    if (map_get_pair(&lineariser->said, fact, 0))
        return;
    map_put_pair(lineariser->store->arena, &lineariser->said, fact, 0, fact);
    solver_assert(lineariser->solver, fact);
    lineariser->facts++;
}

static const Term *times(TermStore *store, const Term *a, const Term *b)
{
    return term_apply(store, OP_MULTIPLY, a, b);
}

static const Term *new_product(Lineariser *lineariser, const Term *a, const Term *b)
{
    const Product product = {a, b, term_variable(lineariser->store, a->sort, "product")};
    PUSH(lineariser->store->arena, lineariser->products, product);
    return product.value;
}

/* Of `div` and `mod` by a variable, nothing is said. */
static const Term *stand_in_for(Lineariser *lineariser, const Term *term)
{
    TermStore *store = lineariser->store;
    const Term *const *x = term->operands;
    if (term->op == OP_MULTIPLY)
        return new_product(lineariser, x[0], x[1]);
    const Term *quotient = term_variable(store, term->sort, "quotient");
    if (term->op == OP_DIVIDE)
        say(lineariser, term_or(store, term_apply(store, OP_EQ, x[1], term_number(store, SORT_REAL, 0)),
                                term_apply(store, OP_EQ, new_product(lineariser, quotient, x[1]), x[0])));
    return quotient;
}

static const Term *linear_form(Lineariser *lineariser, const Term *term)
{
    TermStore *store = lineariser->store;
    const Term *linear = term->nonlinear ? map_get_pair(&lineariser->done, term, 0) : term;
    if (linear)
        return linear;
    const Term **operands = NEW_ARRAY(store->arena, const Term *, term->count);
    bool changed = false;
    for (size_t i = 0; i < term->count; i++) {
        operands[i] = linear_form(lineariser, term->operands[i]);
        changed |= operands[i] != term->operands[i];
    }
    linear = changed ? linear_form(lineariser, term_rebuild(store, term, operands))
                     : stand_in_for(lineariser, term);
    map_put_pair(store->arena, &lineariser->done, term, 0, linear);
    return linear;
}

/* A short number near `value`. The facts are true at any point. */
static const Term *near(TermStore *store, Sort sort, double value)
{
    int exponent = 0;
    const double fraction =
        frexp(fabs(value) < NEAREST ? 0 : fmax(-FARTHEST, fmin(FARTHEST, value)), &exponent);
    const double shortened = ldexp(round(ldexp(fraction, POINT_BITS)), exponent - POINT_BITS);
    mpq_ptr point = rational_new(store->arena);
    mpq_set_d(point, sort == SORT_INT ? round(shortened) : shortened);
    return term_constant(store, sort, point);
}

static const Term *is_within(TermStore *store, const Term *value, const Term *size)
{
    return term_apply(store, OP_LE, term_apply(store, OP_ABS, value, NULL), size);
}

/* The product less its tangent plane at (p, q) is (a - p)(b - q), whose sign is known in each quadrant. */
static void say_tangent(Lineariser *lineariser, Product product, const Term *p, const Term *q)
{
    TermStore *store = lineariser->store;
    const Term *plane = term_apply(
        store, OP_SUBTRACT, term_apply(store, OP_ADD, times(store, q, product.a), times(store, p, product.b)),
        times(store, p, q));
    static const Op sides[] = {OP_LE, OP_GE};
    for (size_t i = 0; i < COUNT_OF(sides); i++)
        for (size_t j = 0; j < COUNT_OF(sides); j++)
            say(lineariser, term_implies(store,
                                         term_and(store, term_apply(store, sides[i], product.a, p),
                                                  term_apply(store, sides[j], product.b, q)),
                                         term_apply(store, i == j ? OP_GE : OP_LE, product.value, plane)));
}

/* Said only if it rules out `value`. Wide boxes get to a factor's limit in few rounds, and narrow ones are
 * tight. */
static void say_boxes(Lineariser *lineariser, Product product, double a, double b, const Term *value)
{
    static const struct {
        double scale, least;
    } boxes[] = {{1.001, 0}, {1.1, 0}, {2, 0.25}, {1024, 1}};
    TermStore *store = lineariser->store;
    for (size_t i = 0; i < COUNT_OF(boxes); i++) {
        const Term *width = near(store, value->sort, boxes[i].scale * fmax(fabs(a), boxes[i].least));
        const Term *height = near(store, value->sort, boxes[i].scale * fmax(fabs(b), boxes[i].least));
        const Term *largest = times(store, width, height);
        if (is_within(store, value, largest) == store->no)
            say(lineariser, term_implies(store,
                                         term_and(store, is_within(store, product.a, width),
                                                  is_within(store, product.b, height)),
                                         is_within(store, product.value, largest)));
    }
}

static void correct(Lineariser *lineariser, Product product)
{
    TermStore *store = lineariser->store;
    const Term *a = solver_value(lineariser->solver, product.a);
    const Term *b = solver_value(lineariser->solver, product.b);
    const Term *value = solver_value(lineariser->solver, product.value);
    if (value == times(store, a, b))
        return;
    const double x = rational_to_double(a->value);
    const double y = rational_to_double(b->value);
    say_boxes(lineariser, product, x, y, value);
    if (fmax(fabs(x), fabs(y)) < FARTHEST)
        say_tangent(lineariser, product, near(store, a->sort, x), near(store, b->sort, y));
}

bool is_linearly_impossible(Z3 *z3, TermStore *store, Terms formulas, unsigned milliseconds)
{
    /* In processor time, as a worker is often stopped for others. Z3's own limit counts those pauses. */
    const clock_t deadline = clock() + (clock_t)milliseconds * (CLOCKS_PER_SEC / 1000);
    Lineariser lineariser = {.store = store, .solver = solver_new(z3, store)};
    EACH (i, formulas)
        say(&lineariser, linear_form(&lineariser, formulas.at[i]));
    Satisfiability result = SATISFIABLE;
    size_t facts = 0;
    for (size_t round = 0;
         round < MOST_ROUNDS && result == SATISFIABLE && lineariser.facts > facts && clock() < deadline;
         round++) {
        facts = lineariser.facts;
        result = solver_check(lineariser.solver, store->yes, (Terms){0}, milliseconds + LONGEST_PAUSE_MS);
        for (size_t i = 0; result == SATISFIABLE && i < lineariser.products.count; i++)
            correct(&lineariser, lineariser.products.at[i]);
    }
    solver_free(lineariser.solver);
    return result == UNSATISFIABLE;
}

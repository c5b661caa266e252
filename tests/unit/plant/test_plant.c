#include "unit.h"

#include "plant/exponential.h"
#include "plant/sketch.h"

#include <math.h>

static Balls matrix_of(Arena *arena, const int64_t entries[4])
{
    Enclosure bounds[4];
    for (size_t i = 0; i < 4; i++)
        bounds[i] = (Enclosure){rational_of(arena, entries[i]), rational_of(arena, entries[i])};
    return balls_of(arena, 2, 2, bounds);
}

static void assert_meets(Arena *arena, Enclosure ours, Op op, int64_t argument)
{
    const Rational exact = rational_of(arena, argument);
    const Enclosure theirs = enclose_function(arena, op, (Enclosure){exact, exact}, 600);
    assert_true(mpq_cmp(ours.low, theirs.high) <= 0 && mpq_cmp(theirs.low, ours.high) <= 0);
    assert_true(mpq_get_d(op_evaluate(arena, OP_SUBTRACT, ours.high, ours.low)) < 1e-60);
}

static void the_exponential_of_a_rotation_holds_its_sine_and_cosine(void **arena)
{
    const Exponential *turn =
        exponential_of(*arena, matrix_of(*arena, (int64_t[]){0, 500, -500, 0}), rational_of(*arena, 2));
    assert_meets(*arena, ball_enclosure(*arena, turn->levels[0].growth, 0), OP_COS, 1000);
    assert_meets(*arena, ball_enclosure(*arena, turn->levels[0].growth, 1), OP_SIN, 1000);
}

static void stiffness_costs_the_slow_state_nothing(void **arena)
{
    const Balls stiff = matrix_of(*arena, (int64_t[]){-1000000000, 1, 0, -3});
    const Balls growth = exponential_of(*arena, stiff, rational_of(*arena, 1))->levels[0].growth;
    assert_meets(*arena, ball_enclosure(*arena, growth, 3), OP_EXP, -3);
    assert_true(ball_size(growth, 2) == 0);
    assert_null(
        exponential_of(*arena, matrix_of(*arena, (int64_t[]){1000, 0, 0, 0}), rational_of(*arena, 1)));
}

static void a_sketch_follows_a_solution_until_it_escapes(void **arena)
{
    TermStore *store = term_store_new(*arena);
    const Term *x = term_variable(store, SORT_REAL, "x");
    const Term *rate = term_product(store, x, x);
    const Equations equations = {store, rational_of(*arena, 2), .states = {&x, 1, 1}, .rates = {&rate, 1, 1}};
    const Sketcher *sketcher = sketcher_new(&equations);
    double *room = sketch_room(*arena, sketcher);
    double value = 1;
    for (size_t step = 1; step < SKETCH_STEPS / 2; step++) {
        assert_true(sketch_step(sketcher, &value, room));
        assert_true(fabs(value * (1 - (double)step * sketcher->step) - 1) < 1e-9);
    }
    assert_false(sketch_step(sketcher, &value, room) && sketch_step(sketcher, &value, room));
}

RUN_TESTS("plant", TEST(the_exponential_of_a_rotation_holds_its_sine_and_cosine),
          TEST(stiffness_costs_the_slow_state_nothing), TEST(a_sketch_follows_a_solution_until_it_escapes))

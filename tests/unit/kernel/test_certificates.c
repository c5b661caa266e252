/* Each kind of certificate, written by hand: once right, and then wrong in each way that could give a false
   proof. */
#include "unit.h"

#include "evidence.h"
#include "kernel/arithmetic/lemma.h"

#define X "var real v0 "

static bool is_lemma(Arena *arena, const char *literals, const char *certificate)
{
    TermStore *store = term_store_new(arena);
    Terms values = {0};
    PUSH(arena, values, term_variable(store, SORT_REAL, "x"));
    Words words = {arena, arena_format(arena, "%s %s", literals, certificate), false};
    const Term *lemma = checked_lemma(&words, store, values, the_z3(), NO_TIME_LIMIT);
    return lemma && lemma != store->yes && has_no_more_words(&words);
}

/* x^2 - 2x + c < 0 */
static const char *parabola(Arena *arena, const char *c)
{
    return arena_format(arena, "1 lt add add mul " X X "mul real -2 " X "real %s real 0", c);
}

static void squares_must_be_squares_and_add_up(void **arena)
{
    const char *const form = "squares 2 1 0 1 real 1 1 0 2 real 1 " X "%s";
    assert_true(is_lemma(*arena, parabola(*arena, "1"), arena_format(*arena, form, "1 -1 1")));
    /* The sum is 0 here too, but the matrix is not semidefinite. */
    assert_false(is_lemma(*arena, parabola(*arena, "999/1000"), arena_format(*arena, form, "999/1000 -1 1")));
    assert_false(is_lemma(*arena, parabola(*arena, "999/1000"), arena_format(*arena, form, "1 -1 1")));
    /* The square is 0 at x = 1, so only a strict comparison is impossible. */
    assert_false(is_lemma(*arena, "1 le add add mul " X X "mul real -2 " X "real 1 real 0",
                          arena_format(*arena, form, "1 -1 1")));
    assert_false(is_lemma(*arena, parabola(*arena, "0"), "squares 0"));
}

/* 0 <= x <= 2, and c <= sin(x) */
static const char *wave_above(Arena *arena, const char *c)
{
    return arena_format(arena, "3 le real 0 " X "le " X "real 2 le real %s sin " X, c);
}

static void every_box_must_fail(void **arena)
{
    assert_true(is_lemma(*arena, wave_above(*arena, "10/1"), "boxes fails 2"));
    assert_true(is_lemma(*arena, wave_above(*arena, "11/10"), "boxes halve 0 fails 2 fails 2"));
    assert_false(is_lemma(*arena, wave_above(*arena, "11/10"), "boxes halve 0 fails 2"));
    const char *const trees[] = {"fails 2",
                                 "fails 0",
                                 "fails 3",
                                 "halve 0 fails 2 fails 2",
                                 "halve 1 fails 2 fails 2",
                                 "halve 0 fails 2 halve 0 fails 2 fails 2",
                                 "sum 1 2 1",
                                 "sum 1 2 -1",
                                 "sum 1 0 -1",
                                 "sum 1 2 nan",
                                 "sum 1 2 inf",
                                 "sum 0"};
    for (size_t i = 0; i < COUNT_OF(trees); i++)
        assert_false(is_lemma(*arena, wave_above(*arena, "999999/1000000"),
                              arena_format(*arena, "boxes %s", trees[i])));
    assert_false(is_lemma(*arena, "1 le real 1/2 sin " X, "boxes halve 0 fails 0 fails 0"));
}

static void the_solver_is_really_asked(void **arena)
{
    assert_true(is_lemma(*arena, parabola(*arena, "1"), "solver"));
    assert_false(is_lemma(*arena, parabola(*arena, "999/1000"), "solver"));
}

typedef struct Forged {
    const char *limit, *steps, *a, *b, *range, *start, *bound;
} Forged;

/* x stays below 2, and comes as near as one likes. */
static bool proves_limit(Arena *arena, Forged forged)
{
    const Program *program =
        program_of(arena, arena_format(arena,
                                       "component C every 1 { input u: real in [-1, 1]; output x: real = 0;"
                                       "guarantee g: x <= %s; step { x := x / 2 + u; } }",
                                       forged.limit));
    const char *facts = indices_to_text(arena, checks_named(arena, program, "C.u.range"));
    const char *goals = indices_to_text(arena, checks_named(arena, program, "C.g"));
    const char *head =
        arena_format(arena,
                     "cbsa-proof 2\nschedule 0\ndepth 0\nfacts %s\nscope %s\ngoals %s\nlemmas\n"
                     "response %s 2 1 bool 1 1 var real x 1 var real u %s %s %s %s 1 -1 %s %s\n",
                     facts, goals, goals, forged.steps, forged.a, forged.b, forged.range, forged.start,
                     forged.bound, forged.bound);
    /* A claim that is plainly true has no entry, so each number of them is tried. */
    Text claims = {.arena = arena};
    bool is_proved = false;
    for (size_t count = 0; count <= 4; count++, text_add(&claims, "claim linear\n"))
        is_proved |=
            confirm_proof(kernel_new(arena, the_z3(), program),
                          arena_format(arena, "%s%s", head, text_string(&claims)), NO_TIME_LIMIT) != NULL;
    return is_proved;
}

static void a_response_must_be_the_models_and_give_its_bounds(void **arena)
{
    assert_true(proves_limit(*arena, (Forged){"2.01", "40", "1/2", "1", "-1 1", "0 0", "2001/1000"}));
    const Forged wrong[] = {
        {"1.99", "40", "1/2", "1", "-1 1", "0 0", "2001/1000"},   /* too weak for the goal */
        {"1.99", "40", "1/2", "1", "-1 1", "0 0", "198/100"},     /* not a bound */
        {"1.99", "2", "1/2", "1", "-1 1", "0 0", "198/100"},      /* the tail left out */
        {"1.99", "0", "1/2", "1", "-1 1", "0 0", "198/100"},      /* no step at all */
        {"1.99", "40", "2/5", "1", "-1 1", "0 0", "198/100"},     /* another law */
        {"1.99", "40", "1/2", "9/10", "-1 1", "0 0", "198/100"},  /* a weaker input */
        {"1.99", "40", "1/2", "1", "-1/2 1/2", "0 0", "198/100"}, /* a narrower input */
        {"1.99", "40", "1/2", "1", "0 0", "-3 3", "198/100"},     /* a start beyond the bound */
        {"1.99", "40", "1/2", "1", "1 -1", "0 0", "198/100"},     /* an empty range */
        {"-1", "40", "1/2", "1", "-1 1", "0 0", "-5"},            /* bounds that nothing meets */
    };
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        assert_false(proves_limit(*arena, wrong[i]));
}

RUN_TESTS("kernel", TEST(squares_must_be_squares_and_add_up), TEST(every_box_must_fail),
          TEST(the_solver_is_really_asked), TEST(a_response_must_be_the_models_and_give_its_bounds))

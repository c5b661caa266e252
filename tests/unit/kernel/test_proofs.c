#include "unit.h"

#include "evidence.h"
#include "kernel/induction.h"

#include <string.h>

static const Claimed right = {"C.small", "C.never_negative", N_IS_NATURAL, 0, NULL};

static void a_right_proof_gives_its_own_goals_and_no_other(void **arena)
{
    const Program *program = program_of(*arena, COUNTER);
    const Theorem *theorem = confirmed(*arena, program, right);
    assert_true(theorem_proves(theorem, check_named(program, "C.never_negative")));
    assert_false(theorem_refutes(theorem, check_named(program, "C.never_negative")));
    assert_false(theorem_proves(theorem, check_named(program, "C.low")));
    assert_false(theorem_proves(theorem, check_named(program_of(*arena, COUNTER), "C.never_negative")));
}

static void it_needs_its_fact_and_its_lemma(void **arena)
{
    const Program *program = program_of(*arena, COUNTER);
    assert_null(confirmed(*arena, program, (Claimed){"", right.goals, right.lemmas, 0, NULL}));
    assert_null(confirmed(*arena, program, (Claimed){right.facts, right.goals, NO_LEMMA, 0, NULL}));
}

static void no_wrong_lemma_and_no_depth_gives_a_false_goal(void **arena)
{
    const char *const lemmas[] = {
        NO_LEMMA,
        "bool 0\nlemmas 0\n",
        "var n\nint 3\nle 0 1\nlemmas 2\n",                  /* true at first, and not kept */
        "var n\nvar n\nlt 0 1\nlemmas 2\n",                  /* kept, and never true */
        "var x\nint 0\neq 0 1\nvar n\neq 3 1\nlemmas 2 4\n", /* about an input */
    };
    const Program *program = program_of(*arena, COUNTER);
    for (size_t i = 0; i < COUNT_OF(lemmas); i++)
        for (size_t depth = 0; depth <= 7; depth++)
            assert_null(confirmed(*arena, program, (Claimed){"C.small", "C.low", lemmas[i], depth, NULL}));
}

static void the_base_counts_as_well_as_the_step(void **arena)
{
    const Program *program =
        program_of(*arena, "component C every 1 { output n: int; guarantee g: n > 1; step { n := n + 1; } }");
    for (size_t depth = 0; depth <= 3; depth++)
        assert_null(confirmed(*arena, program, (Claimed){"", "C.g", NO_LEMMA, depth, NULL}));
}

static void the_depth_must_be_enough(void **arena)
{
    const Program *program = program_of(*arena, "component C every 1 { output a, b, c: int; guarantee g: a "
                                                ">= 0; step { a := b; b := c; c := a + 1; } }");
    assert_null(confirmed(*arena, program, (Claimed){"", "C.g", NO_LEMMA, 1, NULL}));
    assert_non_null(confirmed(*arena, program, (Claimed){"", "C.g", NO_LEMMA, 3, NULL}));
}

static void a_goal_that_the_model_drops_is_not_proved(void **arena)
{
    const Program *program = program_of(*arena, COUNTER);
    assert_null(confirmed(*arena, program, (Claimed){"C.small", "C.low", N_IS_NATURAL, 0, ""}));
    assert_null(
        confirmed(*arena, program,
                  (Claimed){"C.small", "C.never_negative C.low", N_IS_NATURAL, 0, "C.never_negative"}));
    const Theorem *beside = confirmed(
        *arena, program, (Claimed){"C.small", "C.never_negative", N_IS_NATURAL, 0, "C.never_negative C.low"});
    assert_true(theorem_proves(beside, check_named(program, "C.never_negative")));
    assert_false(theorem_proves(beside, check_named(program, "C.low")));
}

static void a_goal_is_no_fact_and_a_fact_is_no_goal(void **arena)
{
    const Program *program = program_of(*arena, COUNTER);
    assert_null(confirmed(*arena, program, (Claimed){"C.small C.low", "C.low", NO_LEMMA, 1, NULL}));
    assert_null(confirmed(*arena, program, (Claimed){"C.small C.low", right.goals, right.lemmas, 0, NULL}));
    assert_null(confirmed(*arena, program, (Claimed){"", "C.small", NO_LEMMA, 0, NULL}));
}

static void a_by_list_limits_the_facts(void **arena)
{
    const Program *program = program_of(
        *arena, "extern component E every 1 { output y: int; guarantee a: y > 0; guarantee b: y > 1; }"
                "system S = E { guarantee g: y > 0 by E.a; }");
    assert_non_null(confirmed(*arena, program, (Claimed){"S.E.a", "S.g", NO_LEMMA, 0, NULL}));
    assert_null(confirmed(*arena, program, (Claimed){"S.E.b", "S.g", NO_LEMMA, 0, NULL}));
}

static void no_change_to_a_proof_gives_a_false_goal(void **arena)
{
    const Program *program = program_of(*arena, COUNTER);
    Kernel *kernel = kernel_new(*arena, the_z3(), program);
    const char *text = proof_text(
        *arena, program, (Claimed){right.facts, right.goals, right.lemmas, 1, "C.never_negative C.low"});
    size_t accepted = 0;
    for (size_t i = 0; text[i]; i++) {
        for (const char *other = "0123 -n\n"; *other; other++) {
            char *changed = arena_string(*arena, text, strlen(text));
            changed[i] = *other;
            const Theorem *theorem = confirm_proof(kernel, changed, NO_TIME_LIMIT);
            assert_false(theorem_proves(theorem, check_named(program, "C.low")));
            accepted += theorem != NULL;
        }
    }
    assert_in_range(accepted, 10, 100);
}

static void a_stored_proof_is_read_only_if_it_is_well_formed(void **arena)
{
    const Transition *transition = transition_of(
        *arena,
        program_of(*arena,
                   "component C every 1 { output n: int; guarantee g: n != -1; step { n := n + 1; } }"));
    const char *const good =
        "cbsa-proof 1\nschedule 0\ndepth 0\nfacts \nscope 0\ngoals 0\nint 0\nvar n\nle 0 1\nlemmas 2\n";
    Proof proof;
    assert_true(proof_from_text(transition, good, NULL, &proof));
    assert_string_equal(proof_to_text(&proof), good);
    const char *const edits[][2] = {{"scope 0", "scope "}, {"goals 0", "goals 7"}, {"var n", "var m"},
                                    {"le 0 1", "le 0 2"},  {"le 0 1", "and 0 1"},  {"lemmas 2", "lemmas 1"},
                                    {"int 0", "int 1/0"},  {"proof 1", "proof 3"}};
    for (size_t i = 0; i < COUNT_OF(edits); i++) {
        const char *at = strstr(good, edits[i][0]);
        const char *bad =
            arena_format(*arena, "%.*s%s%s", (int)(at - good), good, edits[i][1], at + strlen(edits[i][0]));
        assert_false(proof_from_text(transition, bad, NULL, &proof));
    }
}

RUN_TESTS("kernel", TEST(a_right_proof_gives_its_own_goals_and_no_other),
          TEST(it_needs_its_fact_and_its_lemma), TEST(no_wrong_lemma_and_no_depth_gives_a_false_goal),
          TEST(the_base_counts_as_well_as_the_step), TEST(the_depth_must_be_enough),
          TEST(a_goal_that_the_model_drops_is_not_proved), TEST(a_goal_is_no_fact_and_a_fact_is_no_goal),
          TEST(a_by_list_limits_the_facts), TEST(no_change_to_a_proof_gives_a_false_goal),
          TEST(a_stored_proof_is_read_only_if_it_is_well_formed))

#include "unit.h"

#include "evidence.h"
#include "kernel/chain.h"

static const char pair[] = "component C every 1 { input x: int; output y: int; assume a: x > 0; guarantee g: "
                           "y > 0; step { y := x + 10 div x; } }"
                           "system S = C { input x: int; assume big: x > 5; guarantee top: y > 0; }";

static const Program *program_with(const ProofChain *chain, const char *id)
{
    const Programs programs = chain_programs(chain);
    return programs.at[id[0] == 'S' ? programs.count - 1 : 0];
}

static const Theorem *enter(Arena *arena, ProofChain *chain, const char *facts, const char *goal)
{
    const Program *program = program_with(chain, goal);
    const Theorem *theorem = confirmed(arena, program, (Claimed){facts, goal, NO_LEMMA, 0, NULL});
    assert_non_null(theorem);
    chain_enter(chain, check_named(program, goal), theorem);
    return theorem;
}

static Status status(const ProofChain *chain, const char *id)
{
    return verdict_status(chain_verdict(chain, check_named(program_with(chain, id), id)));
}

static const char *id_of_kind(const Program *program, CheckKind kind)
{
    EACH (i, program->checks)
        if (program->checks.at[i]->kind == kind)
            return program->checks.at[i]->id;
    return "";
}

static void a_system_is_proved_only_with_every_link(void **arena)
{
    enum { LINKS = 3 };
    for (size_t missing = 0; missing <= LINKS; missing++) {
        ProofChain *chain = chain_new(*arena, spec_of(*arena, pair), false);
        const char *const links[LINKS][2] = {
            {"C.a", "C.g"}, {"C.a", id_of_kind(program_with(chain, "C"), CHECK_DEFINED)}, {"S.big", "S.C.a"}};
        for (size_t i = 0; i < LINKS; i++)
            if (i != missing)
                enter(*arena, chain, links[i][0], links[i][1]);
        enter(*arena, chain, "S.C.g", "S.top");
        assert_int_equal(status(chain, "S.top"), STATUS_CONDITIONAL);
        chain_close(chain);
        assert_int_equal(status(chain, "S.top"), missing == LINKS ? STATUS_PROVED : STATUS_CONDITIONAL);
    }
}

static void a_theorem_of_another_goal_counts_as_none(void **arena)
{
    ProofChain *chain = chain_new(*arena, spec_of(*arena, pair), false);
    chain_enter(chain, check_named(program_with(chain, "S"), "S.top"), enter(*arena, chain, "C.a", "C.g"));
    chain_close(chain);
    assert_int_equal(status(chain, "C.g"), STATUS_PROVED);
    assert_int_equal(status(chain, "S.top"), STATUS_UNKNOWN);
}

static void nor_does_one_of_a_changed_copy_of_the_program(void **arena)
{
    ProofChain *chain = chain_new(*arena, spec_of(*arena, COUNTER), false);
    Program copy = *program_with(chain, "C");
    copy.routines.count = 0;
    const Theorem *theorem = confirmed(*arena, &copy, (Claimed){"", "C.low", NO_LEMMA, 0, NULL});
    assert_non_null(theorem);
    chain_enter(chain, check_named(&copy, "C.low"), theorem);
    chain_close(chain);
    assert_int_equal(status(chain, "C.low"), STATUS_UNKNOWN);
}

static void what_is_trusted_is_a_ground_and_is_never_proved(void **arena)
{
    ProofChain *chain = chain_new(*arena,
                                  spec_of(*arena, "extern component E every 1 { output y: int; guarantee g: "
                                                  "y > 0; } system S = E { guarantee top: y > 0; }"),
                                  false);
    enter(*arena, chain, "S.E.g", "S.top");
    chain_close(chain);
    assert_int_equal(status(chain, "E.g"), STATUS_TRUSTED);
    assert_int_equal(status(chain, "S.top"), STATUS_PROVED);
}

static void on_doubles_all_rests_on_there_being_no_overflow(void **arena)
{
    ProofChain *chain = chain_new(
        *arena,
        spec_of(
            *arena,
            "component C every 1 { input x: int; output y: int; guarantee g: y > x; step { y := x + 1; } }"),
        true);
    enter(*arena, chain, "", "C.g");
    chain_close(chain);
    assert_int_equal(status(chain, "C.g"), STATUS_CONDITIONAL);
}

RUN_TESTS("kernel", TEST(a_system_is_proved_only_with_every_link),
          TEST(a_theorem_of_another_goal_counts_as_none), TEST(nor_does_one_of_a_changed_copy_of_the_program),
          TEST(what_is_trusted_is_a_ground_and_is_never_proved),
          TEST(on_doubles_all_rests_on_there_being_no_overflow))

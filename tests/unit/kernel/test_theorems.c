#include "unit.h"

#include "evidence.h"

static const Theorem *some_theorem(Arena *arena, const Program *program)
{
    return confirmed(arena, program, (Claimed){"C.small", "C.never_negative", N_IS_NATURAL, 0, NULL});
}

static void a_sealed_theorem_opens_for_its_own_program_only(void **arena)
{
    const Program *program = program_of(*arena, COUNTER);
    const Theorem *theorem = some_theorem(*arena, program);
    const Theorem *opened = theorem_open(*arena, program, theorem_seal(*arena, theorem));
    assert_true(theorem_proves(opened, check_named(program, "C.never_negative")));
    assert_string_equal(theorem_proof(opened), theorem_proof(theorem));
    assert_int_equal(theorem_facts(*arena, opened).count, 1);
    assert_null(theorem_open(*arena, program_of(*arena, COUNTER), theorem_seal(*arena, theorem)));
}

static void a_changed_or_shortened_message_does_not_open(void **arena)
{
    const Program *program = program_of(*arena, COUNTER);
    const Theorem *theorem = some_theorem(*arena, program);
    const size_t fields = theorem_seal(*arena, theorem).count;
    for (size_t i = 0; i < fields; i++) {
        Strings message = theorem_seal(*arena, theorem);
        assert_null(theorem_open(*arena, program, (Strings){message.at, i, i}));
        message.at[i] = arena_format(*arena, "%s 2", message.at[i]);
        assert_null(theorem_open(*arena, program, message));
    }
}

static void its_lists_are_handed_out_as_copies(void **arena)
{
    const Program *program = program_of(*arena, COUNTER);
    const Theorem *theorem = some_theorem(*arena, program);
    theorem_goals(*arena, theorem).at[0] = check_named(program, "C.low")->index;
    assert_false(theorem_proves(theorem, check_named(program, "C.low")));
}

RUN_TESTS("kernel", TEST(a_sealed_theorem_opens_for_its_own_program_only),
          TEST(a_changed_or_shortened_message_does_not_open), TEST(its_lists_are_handed_out_as_copies))

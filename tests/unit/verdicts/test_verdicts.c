#include "unit.h"

#include "evidence.h"
#include "proving.h"

static void a_status_can_be_lowered_and_never_raised(void **arena)
{
    const Verdicts *verdicts = verdicts_of(*arena, COUNTER, all_engines);
    Obligation *proved = obligation_named(verdicts, "C.never_negative");
    Obligation *refuted = obligation_named(verdicts, "C.low");
    assert_int_equal(status_of(proved), STATUS_PROVED);
    refuted->theorem = proved->theorem;
    assert_int_equal(status_of(refuted), STATUS_REFUTED);
    assert_int_equal(overall_status(verdicts), STATUS_REFUTED);
    PUSH(*arena, proved->rests_on, refuted);
    assert_int_equal(status_of(proved), STATUS_CONDITIONAL);
    assert_int_equal(overall_status(&(Verdicts){.obligations = {&proved, 1, 1}}), STATUS_UNKNOWN);
}

RUN_TESTS("verdicts", TEST(a_status_can_be_lowered_and_never_raised))

#include "unit.h"

#include "engines/engines.h"
#include "evidence.h"
#include "portfolio/messages.h"
#include "proving.h"

#include <stdlib.h>
#include <unistd.h>

static Finding answer(Arena *arena, Engines engines)
{
    const Program *program = program_of(arena, COUNTER);
    Finding finding = {.goal = check_named(program, "C.low")};
    Question question = {.program = program};
    PUSH(arena, question.findings, &finding);
    const ProveOptions options = options_with(engines);
    Portfolio *portfolio = portfolio_new(arena, (Programs){&program, 1, 1}, &options);
    portfolio_answer(portfolio, (Questions){&(Question *){&question}, 1, 1}, 0);
    portfolio_close(portfolio);
    return finding;
}

static void hang(Session *session)
{
    while (session->open.count > 0)
        pause();
}

static void die(Session *session)
{
    _Exit((int)session->open.count);
}

static void a_later_stage_starts_beside_an_engine_that_hangs(void **arena)
{
    static const Engine rows[] = {{hang, STAGE_INDUCTION, .weight = 1},
                                  {run_deep_search, STAGE_SPACER, .weight = 1}};
    assert_ptr_equal(answer(*arena, (Engines){rows, COUNT_OF(rows)}).found_by, &rows[1]);
}

static void an_engine_that_dies_or_does_not_suit_decides_nothing(void **arena)
{
    static const Engine rows[] = {{die, STAGE_INDUCTION, .weight = 1},
                                  {run_deep_search, STAGE_SPACER, .weight = 1, .conditions = IF_LARGE}};
    const Finding finding = answer(*arena, (Engines){rows, COUNT_OF(rows)});
    assert_null(finding.theorem);
    assert_true(finding.lost_worker && !finding.timed_out);
}

static void a_job_arrives_as_it_was_sent(void **arena)
{
    size_t goals[] = {1, 20};
    const Job job = job_from_message(
        *arena, job_to_message(*arena, &(Job){&all_engines.at[1], 7, {goals, 2, 2}, {0}, "text"}));
    assert_ptr_equal(job.engine, &all_engines.at[1]);
    assert_int_equal(job.unit, 7);
    assert_memory_equal(job.goals.at, goals, sizeof goals);
    assert_string_equal(job.shared, "text");
}

RUN_TESTS("portfolio", TEST(a_later_stage_starts_beside_an_engine_that_hangs),
          TEST(an_engine_that_dies_or_does_not_suit_decides_nothing), TEST(a_job_arrives_as_it_was_sent))
